import type { z } from "zod";
import { choice, duration, field, flag, integer, line, matching } from "../schema/fields";
import type { FieldHints } from "../schema/field-info";
import { localeName, timeZone } from "../schema/time-fields";

const TRANSPORTS = ["virtual", "serial", "tcp", "udp", "tcp-server", "file", "system", "usb"] as const;
export type TransportName = (typeof TRANSPORTS)[number];

const NETWORK: readonly TransportName[] = ["tcp", "udp", "tcp-server"];
const SERIAL = { transports: ["serial"], topic: "serial" };
/** These describe the line behind a serial server too. */
const FRAMING = { ...SERIAL, alsoWith: "serialServer" };
const REGION = { topic: "region" };
const USB = { transports: ["usb"] };
const usbId = matching(/^(0x)?[\dA-Fa-f]{4}$/, 'four hex digits such as "8765"');
const REAL = { transports: TRANSPORTS.filter((name) => name !== "virtual") };

/** The link fields of every protocol. A model's defaults come before the ones given here. */
export const LINK_FIELDS = {
  path: field(line().optional(), "The serial port or device file, such as `/dev/ttyUSB0`, `COM3` or `/dev/usb/lp0`.", {
    transports: ["serial", "file"],
    common: true,
  }),
  baudRate: field(integer(50, 12_000_000).default(9600), "The speed of the line.", { ...FRAMING, common: true }),
  dataBits: field(integer(5, 8).default(8), "Bits in each character.", FRAMING),
  parity: field(
    choice(["none", "even", "odd", "mark", "space"]).default("none"),
    "The parity bit. `mark` and `space` work only on Windows.",
    FRAMING,
  ),
  stopBits: field(integer(1, 2).default(1), "Stop bits after each character.", FRAMING),
  flowControl: field(
    choice(["none", "rts-cts", "xon-xoff", "dtr-dsr"]).default("none"),
    "How the device asks for a pause.",
    SERIAL,
  ),
  dtr: field(flag().optional(), "Holds the DTR line on or off. If blank, it is on.", SERIAL),
  rts: field(
    flag().optional(),
    "Holds the RTS line on or off. If blank, it is as the system leaves it: off on Windows.",
    SERIAL,
  ),
  printerName: field(line(200).optional(), "The name of the operating system's print queue.", {
    transports: ["system"],
    common: true,
  }),
  host: field(
    line(253).optional(),
    "The device. For `tcp-server` and `virtual`, the address to listen on: `127.0.0.1` if blank.",
    {
      transports: ["virtual", "tcp", "udp", "tcp-server"],
      common: true,
    },
  ),
  port: field(
    integer(1, 65_535).optional(),
    "The device's port, or the port to listen on. A `virtual` link with a port lets other software in.",
    {
      transports: ["virtual", "tcp", "udp", "tcp-server"],
      common: true,
    },
  ),
  serialServer: field(
    flag().default(false),
    "The peer is an adapter in front of a serial line of `baudRate`. Output is paced to that line, and waits count from it.",
    { transports: NETWORK, common: true },
  ),
  broadcast: field(flag().default(false), "Allows `host` to be a broadcast address.", { transports: ["udp"] }),
  vendorId: field(usbId.optional(), "The USB device's vendor id.", USB),
  productId: field(usbId.optional(), "The USB device's product id.", USB),
  usbPort: field(
    line(64).optional(),
    "Which socket, such as `1-2.3`, where several devices have the same ids. The link's error lists them.",
    USB,
  ),
  timeout: field(duration(1).default(3000), "The wait for a reply, from when the request has left the wire."),
  gap: field(duration().default(0), "The pause between frames.", REAL),
  idleClose: field(
    duration().default(0),
    "Frees the device for other clients after this long without work; 0 never does.",
    {
      transports: ["tcp"],
    },
  ),
  maxQueue: field(integer(1, 100_000).default(1000), "How many jobs may wait."),
  maxWait: field(duration(1).optional(), "How long a job may wait: 60,000 if blank, and an hour for print jobs."),
  locale: field(
    localeName().optional(),
    "How formats write numbers and dates, such as `de-DE`. If blank, as the host does.",
    REGION,
  ),
  timeZone: field(
    timeZone().optional(),
    "For formats, the device's clock and nodes that name no zone. If blank, the host's.",
    REGION,
  ),
  useVirtual: field(
    flag().default(false),
    "Uses the virtual device in place of the real one, whose settings are kept for later.",
    { ...REAL, common: true },
  ),
  mirror: field(
    flag().default(false),
    "Also feeds the bytes to the emulator, to show what the device should be showing.",
    { ...REAL, initial: true },
  ),
  webName: field(
    matching(/^[\w-]{1,64}$/, "up to 64 letters, digits, - and _").optional(),
    "Serves a page at `placard/<webName>/`: the live picture of a virtual or mirrored device, or an operator's terminal.",
  ),
};

export type LinkSettings = z.output<z.ZodObject<typeof LINK_FIELDS>> & { model: string; transport: TransportName };

/** The bytes a second that a USB device without flow control is sent: one packet every 100 ms. */
export const USB_RATE = 640;

/** How many bytes a second a serial line carries; 0 for a transport with no known rate. */
export function lineRate({ transport, serialServer, baudRate, dataBits, parity, stopBits }: LinkSettings): number {
  if (transport === "usb") return USB_RATE;
  const isSerial = transport === "serial" || (serialServer && NETWORK.includes(transport));
  return isSerial ? baudRate / (1 + dataBits + (parity === "none" ? 0 : 1) + stopBits) : 0;
}

/** The fields that pace and watch the traffic, but do not shape the connection. */
const ABOVE_THE_WIRE = ["gap", "idleClose", "mirror", "serialServer"];

/** The settings that an open connection depends on. While they stay the same, it can pass from one link to the next. */
export function wireSettings(settings: LinkSettings): unknown[] {
  const names = Object.entries(LINK_FIELDS).filter(([name, schema]) => {
    const { transports } = (schema.meta() ?? {}) as FieldHints;
    return transports?.includes(settings.transport) && !ABOVE_THE_WIRE.includes(name);
  });
  return [settings.transport, ...names.map(([name]): unknown => Reflect.get(settings, name))];
}

/** Where the link leads, for people to read. */
export function describeTarget({
  transport,
  path,
  printerName,
  host,
  port,
  vendorId,
  productId,
}: LinkSettings): string {
  if (transport === "usb") return `USB device ${vendorId ?? ""}:${productId ?? ""}`;
  if (transport === "serial" || transport === "file") return path ?? "";
  if (transport === "system") return printerName ?? "";
  return port === undefined ? transport : `${host ?? ""}:${port}`;
}
