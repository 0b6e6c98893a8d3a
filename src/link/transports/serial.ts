import { setTimeout as sleep } from "node:timers/promises";
import { isatty } from "node:tty";
import type { SerialPort } from "serialport";
import { serialport } from "../../base/dependencies";
import { waitUpTo, ignore } from "../../base/util";
import { lineRate, type LinkSettings } from "../settings";
import { called, UNPLUG_CHECK, type Channel } from "./channel";

const CLOSE_DEADLINE = 2000;
/** A device that drops DTR still has room for a few hundred bytes, so DSR is looked at before every so many. */
const BYTES_PER_LOOK = 64;
const DSR_POLL = 20;
/** Each drain holds one of Node's four threads for as long as its device likes, and all file work needs the others. */
const MAX_DRAINS = 1;

let drains = 0;

/** Waits until the bytes have left, unless another port is doing so. Gives whether it did. */
async function drain(port: SerialPort): Promise<boolean> {
  // A port that has closed meanwhile would never call back, and no other could be drained again.
  if (drains >= MAX_DRAINS || !port.isOpen) return false;
  drains++;
  await called((done) => {
    port.drain(done);
  }).finally(() => drains--);
  return true;
}

/** No system offers DTR/DSR flow control, so each piece waits for DSR and is given its time on the line. */
async function writeWhileReady(port: SerialPort, bytes: Buffer, rate: number): Promise<void> {
  for (let at = 0; at < bytes.length; at += BYTES_PER_LOOK) {
    if (at > 0) await sleep((BYTES_PER_LOOK * 1000) / rate);
    while (port.isOpen && (await port.port?.get())?.dsr !== true) await sleep(DSR_POLL);
    await write(port, bytes.subarray(at, at + BYTES_PER_LOOK));
  }
}

function write(port: SerialPort, bytes: Buffer): Promise<void> {
  // On a closed port, write and drain never call back.
  if (!port.isOpen) return Promise.reject(new Error(`${port.path} is closed.`));
  return called((done) => port.write(bytes, done));
}

export async function openSerial(
  path: string,
  settings: LinkSettings,
  Port: typeof SerialPort = serialport().SerialPort,
): Promise<Channel> {
  const { baudRate, dataBits, parity, stopBits, flowControl, dtr, rts } = settings;
  const port = new Port({
    path,
    baudRate,
    dataBits: dataBits as 5 | 6 | 7 | 8,
    parity,
    stopBits: stopBits as 1 | 2,
    rtscts: flowControl === "rts-cts",
    // `xon` obeys the device's XOFF. `xoff` would send our own, into the middle of a frame.
    xon: flowControl === "xon-xoff",
    autoOpen: false,
  });
  // An error without a listener would end the process, even after closing.
  port.on("error", ignore);
  await called((done) => {
    port.open(done);
  });
  try {
    if (dtr !== undefined || rts !== undefined) await port.port?.set({ dtr: dtr ?? true, rts: rts ?? true });
    // A port that cannot tell its DSR must fail now, and not in the middle of a job.
    if (flowControl === "dtr-dsr") await port.port?.get();
  } catch (error) {
    await called((done) => {
      port.close(done);
    }).catch(ignore);
    throw error;
  }
  let watch: NodeJS.Timeout | undefined;
  let mayHoldBytes = false;
  return {
    peer: path,
    listen: (data, lost) => {
      const unplugged = (): void => {
        lost(new Error(`${path} was unplugged or closed.`));
      };
      // A port that nobody reads does not notice that it has been unplugged.
      port.on("data", data).on("error", lost).on("close", unplugged);
      watch = setInterval(() => {
        if (hasHungUp(port)) unplugged();
      }, UNPLUG_CHECK).unref();
    },
    write: async (bytes) => {
      mayHoldBytes = true;
      await (flowControl === "dtr-dsr" ? writeWhileReady(port, bytes, lineRate(settings)) : write(port, bytes));
      // Unless the system may hold bytes back, the baud rate says when they have left.
      mayHoldBytes = (flowControl === "rts-cts" || flowControl === "xon-xoff") && !(await drain(port));
    },
    close: async (manner) => {
      clearInterval(watch);
      if (!port.isOpen) return;
      // Bytes held back by flow control would keep the close waiting, and then reach the device out of turn.
      if (manner === "abrupt" || mayHoldBytes) {
        await waitUpTo(
          CLOSE_DEADLINE,
          called((done) => {
            port.flush(done);
          }),
        );
      }
      await waitUpTo(
        CLOSE_DEADLINE,
        called((done) => {
          port.close(done);
        }),
      );
    },
  };
}

/**
 * serialport hears of an unplug only while it waits for input. After one between two reads, each read gives no bytes
 * and no error, and it reads again for ever. Such a port has stopped being a terminal.
 */
function hasHungUp({ port }: SerialPort): boolean {
  return process.platform !== "win32" && typeof port?.fd === "number" && !isatty(port.fd);
}

/** The serial ports of this host. Listing needs `udevadm` on Linux; without it there are none to offer. */
export async function listSerialPorts(): Promise<{ path: string; maker?: string }[]> {
  try {
    const ports = await serialport().SerialPort.list();
    return ports.map(({ path, manufacturer }) => ({ path, maker: manufacturer }));
  } catch {
    return [];
  }
}
