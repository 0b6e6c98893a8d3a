/** Finds controllers by a Ping over UDP, which needs no link to any of them. */
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { PlacardError, toError } from "../../base/errors";
import { ignore } from "../../base/util";
import { called } from "../../link/transports/channel";
import { PING, requestFrame } from "../codec/encode-requests";
import { FrameDecoder } from "../codec/frame";
import { decodeReply, type Identity } from "../codec/replies";
import { ANY } from "../codec/tables/codes";

export interface Search {
  host: string;
  port: number;
  wait: number;
}

/** The vendor's C SDK listens here, so a controller may answer to this port and not to the sender's. */
const REPLY_PORT = 5009;
const MAX_FOUND = 1024;

async function bind(port: number, host: string): Promise<Socket> {
  const socket = createSocket("udp4").on("error", ignore);
  try {
    await once(socket.bind(port, host.startsWith("127.") ? "127.0.0.1" : undefined), "listening");
    return socket;
  } catch (error) {
    socket.close();
    throw error;
  }
}

/** What each host that answered said of itself. Rejects with `TIMEOUT` if none did. */
export async function discover(
  { host, port, wait }: Search,
  signal: AbortSignal,
): Promise<Map<string, Partial<Identity>>> {
  const found = new Map<string, Partial<Identity>>();
  let socket: Socket | undefined;
  try {
    const open = await bind(REPLY_PORT, host).catch(() => bind(0, host));
    socket = open;
    open.setBroadcast(true);
    open.on("message", (bytes, sender) => {
      for (const decoded of new FrameDecoder().push(bytes)) {
        const reply = decoded.kind === "frame" ? decodeReply(decoded) : undefined;
        if (!reply || found.size >= MAX_FOUND) continue;
        found.set(sender.address, (reply.reply === "ping" ? reply.identity : found.get(sender.address)) ?? {});
      }
    });
    await called((done) => {
      open.send(requestFrame(ANY, ANY, PING), port, host, done);
    });
    await sleep(wait, undefined, { signal });
  } catch (error) {
    const reason = signal.aborted ? "The link was stopped." : `${toError(error).message}. Check discoverHost.`;
    throw new PlacardError("CLOSED", `The search at ${host} failed: ${reason}`);
  } finally {
    socket?.close();
  }
  if (found.size > 0) return found;
  throw new PlacardError("TIMEOUT", `No controller answered at ${host}:${port}. Check discoverHost and the firewall.`);
}
