import { constants, open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, toError } from "../../base/errors";
import { UNPLUG_CHECK, type Channel } from "./channel";

const POLL = 25;

/** Gives 0 where the device has nothing to give, or no room, just now. */
async function unlessBusy(attempt: Promise<number>): Promise<number> {
  try {
    return await attempt;
  } catch (error) {
    if (errorCode(error) === "EAGAIN") return 0;
    throw error;
  }
}

/**
 * Opens a device such as `/dev/usb/lp0`. The file is never created: that would hide an unplugged device. Reads and
 * writes poll, since a blocked one would hold one of Node's four threads for as long as the device liked.
 */
export async function openFile(path: string): Promise<Channel> {
  const handle = await open(path, constants.O_RDWR | constants.O_APPEND | constants.O_NONBLOCK | constants.O_NOCTTY);
  const stats = await handle.stat().catch(() => undefined);
  let isOpen = true;
  const read = async (data: (bytes: Buffer) => void): Promise<void> => {
    const buffer = Buffer.alloc(1024);
    while (isOpen) {
      const count = await unlessBusy(handle.read(buffer, 0, buffer.length, null).then(({ bytesRead }) => bytesRead));
      if (count > 0) data(Buffer.from(buffer.subarray(0, count)));
      else await sleep(POLL);
    }
  };
  // An unplug takes the file's name away, which neither a read nor a write need notice.
  const checkPresent = async (): Promise<void> => {
    const { nlink } = await handle.stat();
    if (nlink === 0) throw new Error(`${path} was unplugged or removed.`);
  };
  let watch: NodeJS.Timeout | undefined;
  return {
    peer: path,
    listen: (data, lost) => {
      const failed = (error: unknown): void => {
        lost(toError(error));
      };
      if (stats?.nlink) watch = setInterval(() => void checkPresent().catch(failed), UNPLUG_CHECK).unref();
      if (!stats?.isCharacterDevice()) return;
      read(data).catch((error: unknown) => {
        // Linux says this of a USB printer that has no channel back. It can still be written to.
        if (errorCode(error) !== "EINVAL") failed(error);
      });
    },
    write: async (bytes) => {
      for (let at = 0; at < bytes.length;) {
        const count = await unlessBusy(handle.write(bytes, at).then(({ bytesWritten }) => bytesWritten));
        if (count === 0) await sleep(POLL);
        at += count;
      }
    },
    close: () => {
      isOpen = false;
      clearInterval(watch);
      return handle.close();
    },
  };
}
