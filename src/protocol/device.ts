/** Puts one link together: its transport, its protocol's driver and, if virtual or mirrored, the simulation. */
import type { TlsOptions } from "node:tls";
import type { Driver } from "../link/driver";
import { Link, type LinkContext } from "../link/link";
import type { LinkSettings } from "../link/settings";
import { createTransport } from "../link/transports";
import { VirtualDevice } from "../link/virtual-device";
import type { Protocol } from "./protocol";

export interface Device<D extends Driver = Driver> {
  link: Link;
  driver: D;
  virtual: VirtualDevice | undefined;
}

export interface DeviceOptions extends Partial<LinkContext> {
  /** Names the link in another link's error, should both ask for one port. */
  name?: string;
  tls?: TlsOptions;
  /** The virtual device of the link that this one replaces: like a real one, it outlasts a deploy. */
  virtual?: VirtualDevice;
}

export function openDevice<D extends Driver, Settings extends LinkSettings>(
  protocol: Protocol<D, Settings>,
  settings: Settings,
  options: DeviceOptions = {},
): Device<D> {
  const isSimulated = settings.transport === "virtual" || settings.mirror;
  const virtual = isSimulated
    ? (options.virtual ?? new VirtualDevice((events) => protocol.createSimulation(settings, events)))
    : undefined;
  const transport = createTransport(settings, {
    name: options.name ?? "",
    tls: options.tls,
    callers: protocol.callerNaming?.(settings),
    virtual,
  });
  const link = new Link(settings, transport, virtual, options);
  const driver = protocol.createDriver(link, settings);
  link.start(driver);
  return { link, driver, virtual };
}
