import type { TlsOptions } from "node:tls";
import type { LinkSettings } from "../settings";
import type { VirtualDevice } from "../virtual-device";
import type { Transport } from "./channel";
import { claimPath } from "./claims";
import { openFile } from "./file";
import { openSerial } from "./serial";
import { listenShared, type CallerNaming } from "./shared-port";
import { openPrintQueue } from "./system";
import { dialTcp, listenTcp } from "./tcp";
import { openUdp } from "./udp";
import { openUsb } from "./usb";

interface TransportOptions {
  /** The link's name, for errors. */
  name: string;
  tls?: TlsOptions;
  /** Lets a `tcp-server` link share its port. */
  callers?: CallerNaming;
  virtual?: VirtualDevice;
}

export function createTransport(settings: LinkSettings, { name, tls, callers, virtual }: TransportOptions): Transport {
  const { path = "", host = "", port = 0 } = settings;
  const listen: Transport["listen"] = (accept, failed) => listenTcp({ host, port, tls }, accept, failed);
  switch (settings.transport) {
    case "serial":
      return { dial: () => claimPath(path, name, () => openSerial(path, settings)) };
    case "file":
      return { dial: () => claimPath(path, name, () => openFile(path)) };
    case "system":
      return { dial: () => openPrintQueue(settings.printerName ?? "") };
    case "usb":
      return { dial: () => openUsb(settings, name) };
    case "tcp":
      return { dial: (signal) => dialTcp(host, port, signal) };
    case "udp":
      return { dial: (signal) => openUdp(host, port, settings.broadcast, signal) };
    case "tcp-server":
      if (!callers) return { listen };
      return { listen: (accept, failed) => listenShared({ host, port, tls }, callers, { accept, failed }) };
    case "virtual":
      if (!virtual) throw new TypeError("A virtual link needs a virtual device.");
      return { dial: () => Promise.resolve().then(() => virtual.dial()), listen: port ? listen : undefined };
  }
}
