import { execFile } from "node:child_process";
import { write } from "node:fs";
import { constants, open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { errorCode, toError } from "../../base/errors";
import { UNPLUG_CHECK, type Channel } from "./channel";

const POLL = 25;
const LAST_TRANSFER_POLLS = 80;
/** All by which a terminal would change, echo or hold back bytes. Its speed and flow control are left as they are. */
const RAW_MODE = "-opost -echo -echonl -icanon -isig -iexten -icrnl -inlcr -igncr -istrip min 1 time 0".split(" ");

/** Gives 0 where the device has nothing to give, or no room, just now. */
async function unlessBusy(attempt: Promise<number>): Promise<number> {
  try {
    return await attempt;
  } catch (error) {
    if (errorCode(error) === "EAGAIN") return 0;
    throw error;
  }
}

/** Such as `/dev/rfcomm0`. Node's own raw mode leaves output processing on, which turns each 0A into 0D 0A. */
async function makeRaw(path: string): Promise<void> {
  try {
    await promisify(execFile)("stty", [process.platform === "linux" ? "-F" : "-f", path, ...RAW_MODE], {
      timeout: 5000,
    });
  } catch {
    throw new Error(`${path} is a terminal device, which would change the bytes. Choose the connection "Serial port".`);
  }
}

/**
 * Linux reports a write to a USB printer as done while its transfer is still under way, and closing the file cancels
 * that. Until it is over, even an empty write is refused. A `FileHandle` does not pass an empty write on.
 */
async function awaitLastTransfer(descriptor: number): Promise<void> {
  for (let polls = 0; polls < LAST_TRANSFER_POLLS; polls++) {
    const error = await new Promise((resolve) => {
      write(descriptor, Buffer.alloc(0), 0, 0, null, resolve);
    });
    if (errorCode(error) !== "EAGAIN") return;
    await sleep(POLL);
  }
}

/**
 * Opens a device such as `/dev/usb/lp0`. The file is never created: that would hide an unplugged device. Reads and
 * writes poll, since a blocked one would hold one of Node's four threads for as long as the device liked.
 */
export async function openFile(path: string): Promise<Channel> {
  const handle = await open(path, constants.O_RDWR | constants.O_APPEND | constants.O_NONBLOCK | constants.O_NOCTTY);
  const stats = await handle.stat().catch(() => undefined);
  if (isatty(handle.fd)) {
    await makeRaw(path).catch(async (error: unknown) => {
      await handle.close();
      throw error;
    });
  }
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
    close: async (manner) => {
      isOpen = false;
      clearInterval(watch);
      if (manner === "graceful" && stats?.isCharacterDevice()) await awaitLastTransfer(handle.fd);
      await handle.close();
    },
  };
}
