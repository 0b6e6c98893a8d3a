import { isatty } from "node:tty";
import type { SerialPort } from "serialport";
import { serialport } from "../../base/dependencies";
import { waitUpTo, ignore } from "../../base/util";
import type { LinkSettings } from "../settings";
import { called, UNPLUG_CHECK, type Channel } from "./channel";

const CLOSE_DEADLINE = 2000;

export async function openSerial(
  path: string,
  { baudRate, dataBits, parity, stopBits, flowControl }: LinkSettings,
  Port: typeof SerialPort = serialport().SerialPort,
): Promise<Channel> {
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
  let watch: NodeJS.Timeout | undefined;
  let isWriting = false;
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
      // On a closed port, write and drain never call back.
      if (!port.isOpen) throw new Error(`${path} is closed.`);
      isWriting = true;
      await called((done) => port.write(bytes, done));
      // Without flow control the baud rate says when the bytes have left, and drain would only occupy a thread.
      if (flowControl !== "none") {
        await called((done) => {
          port.drain(done);
        });
      }
      isWriting = false;
    },
    close: async (manner) => {
      clearInterval(watch);
      if (!port.isOpen) return;
      // Bytes held back by flow control would keep the close waiting, and then reach the device out of turn.
      if (manner === "abrupt" || isWriting) {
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
