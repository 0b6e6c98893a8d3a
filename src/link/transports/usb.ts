/**
 * A vendor's own USB port, as the BetaBrite Prism has: two bulk endpoints and no flow control. Such a device stalls when
 * its buffer of about 400 bytes overruns, so the output is paced. Untried on hardware.
 */
import { usb } from "../../base/dependencies";
import { toError } from "../../base/errors";
import { ignore, waitUpTo } from "../../base/util";
import { describeTarget, USB_RATE, type LinkSettings } from "../settings";
import { UNPLUG_CHECK, type Channel } from "./channel";
import { claimPath } from "./claims";

interface UsbEndpoint {
  endpointNumber: number;
  direction: "in" | "out";
  type: string;
}

/** What this transport uses of a device of the `usb` package. */
export interface UsbDevice {
  vendorId: number;
  productId: number;
  manufacturerName?: string | null;
  bus: string;
  ports: number[];
  /** Changes when the device is plugged in again. */
  address?: number;
  configuration?: { interfaces?: { alternate?: { endpoints: UsbEndpoint[] } }[] } | null;
  open(): Promise<void>;
  close(): Promise<void>;
  selectConfiguration(value: number): Promise<void>;
  detachKernelDriver(interfaceNumber: number): Promise<void>;
  claimInterface(interfaceNumber: number): Promise<void>;
  releaseInterface(interfaceNumber: number): Promise<void>;
  clearHalt(direction: "in" | "out", endpoint: number): Promise<void>;
  transferOut(endpoint: number, bytes: Uint8Array, timeout: number): Promise<{ status: string; bytesWritten: number }>;
  transferIn(endpoint: number, length: number, timeout: number): Promise<{ data?: DataView }>;
}

type ListDevices = () => Promise<UsbDevice[]>;

const INTERFACE = 0;
/** The Prism's, for a device whose descriptor does not say. */
const USUAL_ENDPOINT = 2;
const PACKET = 64;
/** A write that ends with this byte ends a frame, and an empty transfer follows it. */
const EOT = 0x04;
const WRITE_TIMEOUT = 2000;
const READ_TIMEOUT = 250;
const READ_PAUSE = 50;
/** The device loses a message if the port closes sooner after it. */
const CLOSE_PAUSE = 500;
/** Ids that unrelated devices have too, with the maker that is meant. */
const MAKERS: Partial<Record<string, string>> = { "8765:1234": "ADAPTIVE" };

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The socket that a device is plugged into, as Linux writes it: `1-2.3`. */
const socketName = ({ bus, ports }: UsbDevice): string => `${bus.replace(/^0+(?=.)/, "")}-${ports.join(".")}`;

async function listInstalled(): Promise<UsbDevice[]> {
  let library: { usb: { getDevices: ListDevices } };
  try {
    library = usb() as typeof library;
  } catch (error) {
    const reason = toError(error).message.split("\n")[0] ?? "";
    const remedy = "Install this pack again with its optional dependencies, or use a serial port.";
    throw new Error(`A usb link needs the usb package, which does not load here. ${remedy} (${reason})`, {
      cause: error,
    });
  }
  return library.usb.getDevices();
}

function findDevice(devices: readonly UsbDevice[], settings: LinkSettings): UsbDevice {
  const { vendorId = "", productId = "", usbPort } = settings;
  const maker = MAKERS[`${vendorId}:${productId}`.replace(/0x/gi, "")];
  const found = devices.filter(
    (device) =>
      device.vendorId === parseInt(vendorId, 16) &&
      device.productId === parseInt(productId, 16) &&
      (!maker || (device.manufacturerName ?? maker).toUpperCase().includes(maker)),
  );
  const chosen = found.filter((each) => usbPort === undefined || socketName(each) === usbPort);
  const device = chosen.at(0);
  if (device && chosen.length === 1) return device;
  const target = describeTarget(settings);
  if (found.length === 0) throw new Error(`${target} is not plugged in. Check its cable and its power.`);
  throw new Error(
    `${target} is at ${found.map(socketName).join(" and ")}. Give usbPort the one that this link is for.`,
  );
}

/** The package throws where no configuration is active. */
function activeConfiguration(device: UsbDevice): UsbDevice["configuration"] {
  try {
    return device.configuration;
  } catch {
    return undefined;
  }
}

async function claim(device: UsbDevice, target: string): Promise<void> {
  try {
    await device.open();
    // Selecting the active configuration again fails on macOS.
    if (!activeConfiguration(device)) await device.selectConfiguration(1);
    // This fails where no kernel driver is bound, and on systems other than Linux.
    await device.detachKernelDriver(INTERFACE).catch(ignore);
    await device.claimInterface(INTERFACE);
  } catch (error) {
    await device.close().catch(ignore);
    const remedy = "Linux needs a udev rule for it, Windows the WinUSB driver, and no other program may be using it.";
    throw new Error(`${target} cannot be opened: ${toError(error).message}. ${remedy}`, { cause: error });
  }
}

function bulkEndpoint(device: UsbDevice, direction: "in" | "out"): number {
  const endpoints = activeConfiguration(device)?.interfaces?.[INTERFACE]?.alternate?.endpoints;
  const found = endpoints?.find((endpoint) => endpoint.type === "bulk" && endpoint.direction === direction);
  return found?.endpointNumber ?? USUAL_ENDPOINT;
}

function createChannel(device: UsbDevice, target: string, listDevices: ListDevices): Channel {
  const output = bulkEndpoint(device, "out");
  const input = bulkEndpoint(device, "in");
  let isOpen = true;
  let nextPacketAt = -Infinity;
  let reading = Promise.resolve();
  let watch: NodeJS.Timeout | undefined;

  const transfer = async (packet: Uint8Array): Promise<void> => {
    const { status, bytesWritten } = await device.transferOut(output, packet, WRITE_TIMEOUT);
    if (status !== "ok" || bytesWritten < packet.length) throw new Error("It stalled");
  };

  const sendPacket = async (packet: Uint8Array): Promise<void> => {
    if (packet.length > 0 && nextPacketAt > performance.now()) await sleep(Math.ceil(nextPacketAt - performance.now()));
    if (!isOpen) throw new Error(`${target} is closed.`);
    try {
      await transfer(packet).catch(async () => {
        await device.clearHalt("out", output);
        // A stall means a full buffer.
        await sleep((PACKET * 1000) / USB_RATE);
        await transfer(packet);
      });
    } catch (error) {
      throw new Error(`${target} takes no data: ${toError(error).message}. Check its cable and its power.`, {
        cause: error,
      });
    }
    nextPacketAt = Math.max(nextPacketAt, performance.now()) + (packet.length * 1000) / USB_RATE;
  };

  /** A device with nothing to say lets the read time out, and may never answer at all. So no failed read is a fault. */
  const read = async (receive: (bytes: Buffer) => void): Promise<void> => {
    while (isOpen) {
      const { data } = await device.transferIn(input, PACKET, READ_TIMEOUT).catch(() => ({ data: undefined }));
      if (data?.byteLength) receive(Buffer.from(new Uint8Array(data.buffer, data.byteOffset, data.byteLength)));
      if (data?.byteLength !== PACKET) await sleep(READ_PAUSE);
    }
  };

  /** The package's own unplug events end the process where the system has no hot-plug service, so this looks instead. */
  const checkPresent = async (): Promise<void> => {
    const isSame = (other: UsbDevice): boolean =>
      socketName(other) === socketName(device) && other.address === device.address;
    if (!(await listDevices()).some(isSame)) throw new Error(`${target} was unplugged.`);
  };

  return {
    peer: target,
    listen: (receive, lost) => {
      const failed = (error: unknown): void => {
        lost(toError(error));
      };
      reading = read(receive).catch(failed);
      watch = setInterval(() => void checkPresent().catch(failed), UNPLUG_CHECK).unref();
    },
    write: async (bytes) => {
      for (let at = 0; at < bytes.length; at += PACKET) await sendPacket(bytes.subarray(at, at + PACKET));
      if (bytes.at(-1) === EOT) await sendPacket(new Uint8Array(0));
    },
    close: async (manner) => {
      isOpen = false;
      clearInterval(watch);
      const wait = manner === "graceful" ? nextPacketAt + CLOSE_PAUSE - performance.now() : 0;
      await Promise.all([wait > 0 && sleep(wait), waitUpTo(2 * READ_TIMEOUT, reading)]);
      await device.releaseInterface(INTERFACE).catch(ignore);
      await device.close().catch(ignore);
    },
  };
}

/** Opens the device that the settings name, for the link `name` alone. */
export async function openUsb(settings: LinkSettings, name: string, listDevices = listInstalled): Promise<Channel> {
  const device = findDevice(await listDevices(), settings);
  const target = describeTarget(settings);
  return claimPath(`USB port ${socketName(device)}`, name, async () => {
    await claim(device, target);
    return createChannel(device, target, listDevices);
  });
}
