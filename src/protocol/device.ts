/** Puts one link together: its transport, its protocol's driver and, if virtual or mirrored, the simulation. */
import type { TlsOptions } from "node:tls";
import { PlacardError, toError } from "../base/errors";
import type { LinkContext } from "../link/context";
import type { Driver } from "../link/driver";
import { Link } from "../link/link";
import type { LinkSettings } from "../link/settings";
import { createTransport } from "../link/transports";
import { HandoverTransport } from "../link/transports/handover";
import { VirtualDevice } from "../link/virtual-device";
import type { Protocol } from "./protocol";

export interface DeviceOptions extends Partial<LinkContext> {
  /** Names the link in another link's error, should both ask for one port. */
  name?: string;
  tls?: TlsOptions;
  /** The virtual device of the link that this one replaces: like a real one, it outlasts a deploy. */
  virtual?: VirtualDevice;
  /** The transport of the link that this one replaces, with the connections that it has left open. */
  transport?: HandoverTransport;
  /** The driver starts only after this, since the link before it still has the port or the state. */
  after?: Promise<unknown>;
}

export class Device<D extends Driver = Driver, Settings extends LinkSettings = LinkSettings> {
  readonly link: Link;
  readonly virtual: VirtualDevice | undefined;
  readonly transport: HandoverTransport;
  /** Set while the driver has yet to start. Never rejects. */
  starting: Promise<void> | undefined;
  private started: D | undefined;
  private fault = "The link has not started yet.";

  constructor(protocol: Protocol<D, Settings>, settings: Settings, options: DeviceOptions = {}) {
    const { name = "", tls, after } = options;
    if (settings.transport === "virtual" || settings.mirror) {
      this.virtual = options.virtual ?? new VirtualDevice((events) => protocol.createSimulation(settings, events));
    }
    const callers = protocol.callerNaming?.(settings);
    this.transport =
      options.transport ??
      new HandoverTransport(createTransport(settings, { name, tls, callers, virtual: this.virtual }));
    this.link = new Link(settings, this.transport, this.virtual, options);
    const start = (): void => {
      this.starting = undefined;
      try {
        this.started = protocol.createDriver(this.link, settings);
      } catch (error) {
        this.fault = toError(error).message;
        void this.link.close();
        throw error;
      }
      this.link.start(this.started);
    };
    if (!after) start();
    this.starting = after?.then(start).catch(() => {
      this.link.warn(this.fault);
    });
  }

  get driver(): D {
    if (this.started) return this.started;
    throw new PlacardError("NO_LINK", `The link is not set up: ${this.fault}`);
  }
}
