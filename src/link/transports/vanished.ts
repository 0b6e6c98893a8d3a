/**
 * Finds TCP peers that have vanished with bytes on their way to them. Keepalive rests while bytes are unacknowledged,
 * Linux goes on resending them for a quarter of an hour, and Node.js cannot set `TCP_USER_TIMEOUT`. So the system's
 * table of connections is read, once for all links, and only while one has written something.
 */
import { readFile } from "node:fs/promises";
import type { Socket } from "node:net";
import { hex } from "../../base/util";

const INTERVAL = 5000;
/** The wait doubles each time, from 0.2 s on a LAN, so this is 13 s of silence there and more on a slow network. */
const MAX_TRIES = 6;
const TABLES = ["/proc/net/tcp", "/proc/net/tcp6"];
/** An established connection: its two ports, its unacknowledged bytes, and its unanswered resends and probes. */
const ROW = /:(\w{4}) \w+:(\w{4}) 01 (\w{8}):\w{8} \S+ (\w{8}) +\d+ +(\d+) /g;

const watched = new Map<Socket, () => void>();
let timer: NodeJS.Timeout | undefined;

/** To be called with each write. Calls `vanished` if the peer never acknowledges the bytes. */
export function expectAcknowledgement(socket: Socket, vanished: () => void): void {
  if (process.platform !== "linux") return;
  watched.set(socket, vanished);
  timer ??= setTimeout(() => void check(), INTERVAL).unref();
}

/** To be called when a socket has closed. */
export function stopExpecting(socket: Socket): void {
  watched.delete(socket);
  if (watched.size > 0) return;
  clearTimeout(timer);
  timer = undefined;
}

async function check(): Promise<void> {
  const sockets = [...watched];
  watched.clear();
  timer = undefined;
  const unanswered = await readUnanswered();
  for (const [socket, vanished] of sockets) {
    if (socket.destroyed) continue;
    // The table is read in pieces, and may skip a row while other connections come and go. That one is looked at again.
    const tries = unanswered.get(`${hex(socket.localPort ?? 0, 4)} ${hex(socket.remotePort ?? 0, 4)}`) ?? 0;
    if (tries >= MAX_TRIES) vanished();
    else if (tries >= 0) expectAcknowledgement(socket, vanished);
  }
}

/** For each pair of ports, the tries that have had no answer, or -1 if no bytes wait. Of namesakes, the best counts. */
async function readUnanswered(): Promise<Map<string, number>> {
  const tables = await Promise.all(TABLES.map((path) => readFile(path, "latin1").catch(() => "")));
  const unanswered = new Map<string, number>();
  for (const [, local, remote, bytes, resends, probes] of tables.join("").matchAll(ROW)) {
    const ports = `${local} ${remote}`;
    const tries = parseInt(bytes, 16) === 0 ? -1 : Math.max(parseInt(resends, 16), Number(probes));
    unanswered.set(ports, Math.min(tries, unanswered.get(ports) ?? tries));
  }
  return unanswered;
}
