import { errorCode } from "../../base/errors";
import { describeTarget, type LinkSettings } from "../settings";

type Advice = (target: string, settings: LinkSettings) => string;

/** serialport gives the system's words and no code, so each row matches either. */
const ADVICE: readonly (readonly [RegExp, Advice])[] = [
  [
    /ENOENT|ENODEV|ENXIO|No such (file|device)|File not found/,
    (target) => `There is no such port: ${target}. Check the cable and the path.`,
  ],
  [
    /EACCES|EPERM|Permission denied/,
    (target, { transport }) =>
      transport === "serial" || transport === "file"
        ? `No permission to open ${target}. Add Node-RED's user to the ${transport === "serial" ? "dialout" : "lp"} group, then log in again.`
        : `No permission to use ${target}. Ports below 1024 need privileges, and a broadcast address needs the broadcast setting.`,
  ],
  [
    /EBUSY|Cannot lock port|resource busy|Access denied/,
    (target) =>
      `${target} is in use by another program. If it stays locked after a deploy, start Node-RED with UV_USE_IO_URING=0.`,
  ],
  [
    /Inappropriate ioctl|ENOTTY/,
    (target) =>
      `${target} is no serial port, or has no DTR, DSR and RTS lines to use. For a USB printer, choose the connection "Device file".`,
  ],
  [/Invalid parity/, () => "The parities mark and space work only on Windows. Choose none, even or odd."],
  [
    /ECONNREFUSED/,
    (target) => `${target} refused the connection. Check the port, and that no other client is connected.`,
  ],
  [/ETIMEDOUT|EHOSTUNREACH|ENETUNREACH/, (target) => `No reply from ${target}. Check the address, power and network.`],
  [
    /ENOTFOUND|EAI_AGAIN/,
    (target) => `The host name in ${target} is unknown. Check its spelling, or use an IP address.`,
  ],
  [/ECONNRESET|EPIPE/, (target) => `${target} broke off the connection.`],
  [/EADDRINUSE/, (target) => `${target} is in use by another link or program. Choose another port.`],
  [
    /EADDRNOTAVAIL/,
    (target) => `${target} is not an address of this host. Use 127.0.0.1, or 0.0.0.0 for every network.`,
  ],
];

/** Says why a transport failed, and what to do about it. */
export function explain(error: Error, settings: LinkSettings): string {
  // That transport gives its own advice.
  if (settings.transport === "usb") return error.message;
  const clue = `${errorCode(error) ?? ""} ${error.message}`;
  return ADVICE.find(([pattern]) => pattern.test(clue))?.[1](describeTarget(settings), settings) ?? error.message;
}
