import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { createServer as createTlsServer, TLSSocket, type TlsOptions } from "node:tls";
import { waitUpTo, ignore } from "../../base/util";
import { called, timedOut, type Channel, type Listener } from "./channel";
import { expectAcknowledgement, stopExpecting } from "./vanished";

/** Node.js probes ten times, a second apart, after this much silence: a half-open connection is found in 15 s. */
const KEEPALIVE = 5000;
const GOODBYE = 1000;
const HANDSHAKE = 10_000;
/** Beyond what any driver accepts, so that connections which never finish a handshake are bounded too. */
const MAX_SOCKETS = 2048;

function socketChannel(socket: Socket): Channel {
  socket.on("error", ignore).setNoDelay(true).setKeepAlive(true, KEEPALIVE);
  const closed = new Promise((resolve) => socket.once("close", resolve));
  socket.once("close", () => {
    stopExpecting(socket);
  });
  let onLost: (error: Error) => void = ignore;
  const vanished = (): void => {
    // A reset discards the unacknowledged bytes, which could otherwise reach the device after newer ones.
    if (!(socket instanceof TLSSocket)) socket.resetAndDestroy();
    onLost(timedOut());
  };
  return {
    peer: `${socket.remoteAddress ?? "unknown"}:${socket.remotePort ?? 0}`,
    listen: (data, lost) => {
      const hungUp = (): void => {
        lost(new Error("The device closed the connection."));
      };
      onLost = lost;
      socket.on("data", data).on("error", lost).on("end", hungUp).on("close", hungUp);
    },
    write: (bytes) => {
      expectAcknowledgement(socket, vanished);
      return called((done) => socket.write(bytes, done));
    },
    close: async (manner) => {
      // Closing with input unread sends a reset, and the device may then discard the end of the last job.
      if (manner === "graceful") {
        socket.end().resume();
        await waitUpTo(GOODBYE, closed);
      }
      socket.destroy();
    },
  };
}

export async function dialTcp(host: string, port: number, signal: AbortSignal): Promise<Channel> {
  const socket = connect({ host, port }).on("error", ignore);
  try {
    await once(socket, "connect", { signal });
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return socketChannel(socket);
}

export interface ListenAddress {
  host: string;
  port: number;
  tls?: TlsOptions;
}

export async function listenTcp(
  { host, port, tls }: ListenAddress,
  accept: (channel: Channel) => void,
  failed: (error: Error) => void,
): Promise<Listener> {
  const onSocket = (socket: Socket): void => {
    accept(socketChannel(socket));
  };
  const server = tls
    ? createTlsServer({ ...tls, handshakeTimeout: HANDSHAKE }, onSocket).on("tlsClientError", (_, socket) =>
        socket.destroy(),
      )
    : createServer(onSocket);
  const sockets = new Set<Socket>();
  server.maxConnections = MAX_SOCKETS;
  server.on("error", ignore).on("connection", (socket: Socket) => {
    sockets.add(socket.on("error", ignore).on("close", () => sockets.delete(socket)));
  });
  await once(server.listen(port, host), "listening");
  server.on("error", failed);
  return {
    close: async () => {
      const closed = called((done) => server.close(done));
      await waitUpTo(GOODBYE, closed);
      for (const socket of sockets) socket.destroy();
      await waitUpTo(GOODBYE, closed);
    },
  };
}
