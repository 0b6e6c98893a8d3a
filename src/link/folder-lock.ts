/**
 * Keeps two processes out of one state folder. The lock is one that the system gives up when its process ends in any
 * way, so there is never a stale one to judge by a process id: a socket's name on Linux and Windows, and `flock` elsewhere.
 */
import { createHash } from "node:crypto";
import { closeSync, constants, existsSync, mkdirSync, openSync, realpathSync } from "node:fs";
import { createServer } from "node:net";
import { basename, dirname, join } from "node:path";
import { errorCode } from "../base/errors";
import { ignore, once } from "../base/util";

type Unlock = () => void;

/** macOS and the BSDs have this flag for `open`, but Node.js has no name for it. */
const O_EXLOCK = 0x20;

const held = new Map<string, { users: number; unlock: Unlock }>();

/** The folder itself may not exist yet. */
const realPath = (path: string): string =>
  existsSync(path) || dirname(path) === path ? realpathSync(path) : join(realPath(dirname(path)), basename(path));

function lockByName(path: string): Unlock | undefined {
  const name = `placard-${createHash("sha256").update(path).digest("hex")}`;
  const server = createServer((socket) => socket.destroy()).on("error", ignore);
  // Binding is synchronous; only its events are not.
  server.listen({ path: process.platform === "win32" ? `\\\\.\\pipe\\${name}` : `\0${name}`, exclusive: true }).unref();
  return server.listening ? () => server.close() : undefined;
}

function lockByFile(path: string): Unlock | undefined {
  try {
    mkdirSync(path, { recursive: true });
    const descriptor = openSync(join(path, "lock"), constants.O_CREAT | constants.O_NONBLOCK | O_EXLOCK, 0o600);
    return () => {
      closeSync(descriptor);
    };
  } catch (error) {
    // A file system without locks is used unlocked.
    return errorCode(error) === "EAGAIN" ? undefined : ignore;
  }
}

/** Gives the way to unlock, or undefined if another process has the folder. Users within this process share the lock. */
export function lockFolder(folder: string): Unlock | undefined {
  const path = realPath(folder);
  const lockAnew = ["linux", "android", "win32"].includes(process.platform) ? lockByName : lockByFile;
  const unlock = held.get(path)?.unlock ?? lockAnew(path);
  if (!unlock) return undefined;
  const lock = held.get(path) ?? { users: 0, unlock };
  held.set(path, lock);
  lock.users++;
  return once(() => {
    lock.users--;
    if (lock.users > 0) return;
    held.delete(path);
    unlock();
  });
}
