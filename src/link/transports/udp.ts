import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { ignore } from "../../base/util";
import { called, type Channel } from "./channel";

export async function openUdp(host: string, port: number, broadcast: boolean, signal: AbortSignal): Promise<Channel> {
  const { address, family } = await lookup(host, { family: isIPv6(host) ? 6 : 4 });
  const socket = createSocket(family === 6 ? "udp6" : "udp4").on("error", ignore);
  const close = (): Promise<void> => called((done) => socket.close(done));
  try {
    // A link to this host has no reason to hear the network.
    const loopback = family === 6 ? "::1" : "127.0.0.1";
    await once(socket.bind(0, /^(127\.|::1$)/.test(address) ? loopback : undefined), "listening", { signal });
    if (broadcast) socket.setBroadcast(true);
  } catch (error) {
    await close().catch(ignore);
    throw error;
  }
  return {
    peer: `${address}:${port}`,
    datagram: true,
    listen: (data, lost) => {
      // Devices may answer from another port, so the socket is not connected and only the address is checked.
      socket.on("error", lost).on("message", (bytes, sender) => {
        if (broadcast || sender.address === address) data(bytes);
      });
    },
    write: (bytes) =>
      called((done) => {
        socket.send(bytes, port, address, done);
      }),
    close,
  };
}
