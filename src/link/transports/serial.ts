import type { SerialPort } from "serialport";
import { serialport } from "../../core/dependencies";
import { atMost, ignore } from "../../core/util";
import type { LinkSettings } from "../settings";
import { called, type Channel } from "./channel";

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
  return {
    peer: path,
    listen: (data, lost) => {
      // A port that nobody reads does not notice that it has been unplugged.
      port.on("data", data).on("error", lost);
      port.on("close", () => {
        lost(new Error(`${path} was unplugged or closed.`));
      });
    },
    write: async (bytes) => {
      // On a closed port, write and drain never call back.
      if (!port.isOpen) throw new Error(`${path} is closed.`);
      await called((done) => port.write(bytes, done));
      // Without flow control the baud rate says when the bytes have left, and drain would only occupy a thread.
      if (flowControl !== "none")
        await called((done) => {
          port.drain(done);
        });
    },
    close: async (gracefully) => {
      if (!port.isOpen) return;
      // Bytes held back by flow control would keep the close waiting, and then reach the device out of turn.
      if (!gracefully)
        await atMost(
          CLOSE_DEADLINE,
          called((done) => {
            port.flush(done);
          }),
        );
      await atMost(
        CLOSE_DEADLINE,
        called((done) => {
          port.close(done);
        }),
      );
    },
  };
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
