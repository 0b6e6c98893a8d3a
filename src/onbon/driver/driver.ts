/** The driver of a line of controllers: content goes to the reconciler, and commands straight to the queue. */
import { invalid, PlacardError, toError, unsupported } from "../../base/errors";
import type { Driver, ProbeAnswer, Receiver } from "../../link/driver";
import type { AcceptedJob, Job, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { Request } from "../../protocol/request";
import { describeIdentity } from "../codec/describe";
import type { Identity } from "../codec/replies";
import { assumedScreen, likelyScreen, resolveScreen } from "../codec/screen";
import { areasToDelete, clockData, commandData } from "../content/frames";
import { testPattern } from "../content/test-pattern";
import { findCard, type Colors } from "../models";
import { answeringAddress, mayCoincide, type Address } from "../schema/address";
import type { CommandNamed, CommandPayload, DiscoveryOptions } from "../schema/command";
import type { AreaPayload } from "../schema/dynamic-area";
import type { OnbonSettings } from "../settings";
import { AreaReconciler } from "./area-reconciler";
import { discover } from "./discover";
import { AWAIT_CALLER } from "./inbound-peers";
import { Session, toOutcome } from "./session";

type Exchange = (wire: Wire) => Promise<Outcome>;

const MAX_SEARCHES = 8;
const READS = ["ping", "read-brightness", "discover"];

const confirmed = (payload: unknown): Outcome => ({ delivery: "confirmed", payload });

/** The payload that `ping` gives. */
function pingPayload(identity: Partial<Identity>): object {
  const { deviceType } = identity;
  return { online: true, ...(deviceType !== undefined && { model: findCard(deviceType).title }), ...identity };
}

export class OnbonDriver implements Driver {
  readonly maxPeers: number | undefined;
  private readonly session: Session;
  private readonly areas: AreaReconciler;
  private readonly refresher: NodeJS.Timeout | undefined;
  private readonly stopping = new AbortController();
  /** The brightness that each controller has acknowledged since the last outage. */
  private readonly brightness = new Map<Address, Buffer>();
  /** The controllers whose clocks were set to this host's, and so are wrong if that was. */
  private readonly clocks = new Set<Address>();
  private searches = 0;

  constructor(
    private readonly link: Link,
    private readonly settings: OnbonSettings,
  ) {
    this.session = new Session(link, settings, () => {
      this.restore();
    });
    this.areas = new AreaReconciler(link, settings, this.session);
    this.maxPeers = this.session.peers.maxPeers;
    link.on("answered", () => {
      this.brightness.clear();
    });
    const setClocks = link.background("Set the clock", async (wire) => {
      if (!this.session.peers.serves(wire)) return AWAIT_CALLER;
      for (const address of this.clocks) await this.setClock(wire, address);
      return undefined;
    });
    link.on("clockStep", () => {
      if (this.clocks.size > 0) setClocks.request();
    });
    const refresh = (): void => {
      this.areas.restore("all");
    };
    if (settings.refresh > 0) this.refresher = setInterval(refresh, settings.refresh).unref();
  }

  attach(wire: Wire): Receiver {
    return this.session.attach(wire);
  }

  restore(): void {
    this.session.distrust();
    this.brightness.clear();
    this.areas.restoreAfterOutage();
  }

  retain(mayWrite: (owner: string) => boolean): void {
    this.areas.retain(mayWrite);
  }

  close(): Promise<void> {
    clearInterval(this.refresher);
    this.stopping.abort();
    return this.areas.close();
  }

  async probe(): Promise<ProbeAnswer> {
    await this.submit("Test", async (wire) => confirmed(await this.session.ping(wire, "any")));
    const identity = this.session.known("any") ?? {};
    const answered = `Answered: ${describeIdentity(identity)}.`;
    try {
      return { message: `${answered} ${resolveScreen(this.settings, identity).doubt ?? ""}`.trim() };
    } catch (error) {
      throw unsupported(`${answered} ${toError(error).message}`);
    }
  }

  /** The screen as it is last known, for the editor: from the link's settings, or from a Ping. */
  inspect(): { width: number; height: number; colors: Colors } {
    const { width, height, colors } =
      likelyScreen(this.settings, this.session.known("all")) ?? assumedScreen(this.settings);
    return { width, height, colors };
  }

  show(payload: AreaPayload, request: Request): AcceptedJob | Promise<AcceptedJob> {
    return this.areas.show(payload, request);
  }

  command(payload: CommandPayload, request: Request): Promise<Outcome> {
    const { command, address } = payload;
    if (address === "all" && READS.includes(command)) {
      throw invalid(`address is "all", which no controller answers. For ${command}, use "any" or a screen number.`);
    }
    if (command === "discover") return this.discover(payload, request);
    const size = command === "raw" ? payload.bytes.length : 0;
    // Every command but a raw one is known to do no harm if it arrives twice.
    const outcome = this.submit(command, this.exchangeFor(payload, request), {
      size,
      repeatable: command !== "raw",
      address: answeringAddress(address),
    });
    if (command === "delete") this.areas.forget(address, areasToDelete(payload));
    return outcome;
  }

  private submit(label: string, talk: Exchange, options: Partial<Job> = {}): Promise<Outcome> {
    const run = async (wire: Wire): Promise<Outcome | Reschedule> =>
      this.session.peers.serves(wire) ? talk(wire) : AWAIT_CALLER;
    return this.link.submit({ label, size: 0, repeatable: true, ...options, run });
  }

  private exchangeFor(payload: Exclude<CommandPayload, { command: "discover" }>, request: Request): Exchange {
    const { address } = payload;
    if (payload.command === "test-pattern") {
      return async (wire) => {
        const screen = await this.session.screenAt(wire, address);
        return this.areas.showTestPattern(wire, address, testPattern(screen, payload.ttl), screen);
      };
    }
    const data = commandData(payload, this.settings, request);
    switch (payload.command) {
      case "ping":
        return async (wire) => confirmed(pingPayload(await this.session.ping(wire, address)));
      case "delete":
        return (wire) => this.areas.remove(wire, address, areasToDelete(payload));
      case "set-brightness":
        return (wire) => this.setBrightness(wire, payload, data);
      case "set-power":
        return async (wire) =>
          toOutcome(await this.session.ask(wire, address, data, payload.on ? "Screen on" : "Screen off"));
      case "set-clock":
        return (wire) => this.setClock(wire, address, payload.time);
      case "read-brightness":
        return async (wire) => {
          const answer = await this.session.ask(wire, address, data, "Read brightness");
          if (answer?.reply !== "brightness") throw unsupported("The controller answered, but gave no brightness.");
          return confirmed({ mode: answer.mode, level: answer.level, sensor: answer.sensor });
        };
      case "raw":
        return async (wire) => {
          this.brightness.clear();
          const answer = await this.session.ask(wire, address, data, "Raw data");
          return answer ? confirmed(answer.data) : toOutcome(answer);
        };
    }
  }

  /** The job may have waited, so the host's time is read only now. */
  private async setClock(wire: Wire, address: Address, time?: number): Promise<Outcome> {
    const answer = await this.session.ask(wire, address, clockData(time, this.settings), "Set the clock");
    if (time === undefined) this.clocks.add(address);
    else this.clocks.delete(address);
    return toOutcome(answer);
  }

  private async setBrightness(
    wire: Wire,
    { address, force }: CommandNamed<"set-brightness">,
    data: Buffer,
  ): Promise<Outcome> {
    if (!force && this.brightness.get(address)?.equals(data)) return { delivery: "skipped" };
    for (const other of this.brightness.keys()) if (mayCoincide(other, address)) this.brightness.delete(other);
    const answer = await this.session.ask(wire, address, data, "Set brightness");
    this.brightness.set(address, data);
    return toOutcome(answer);
  }

  private discover({ wait }: CommandNamed<"discover">, request: Request): Promise<Outcome> {
    const { discoverHost: host, discoverPort: port } = request.form as DiscoveryOptions;
    // A form's preview runs as it is typed, and must send nothing to the network.
    if (request.scope.isPreview ?? (host === undefined && this.link.virtual)) {
      const ask: Exchange = async (wire) =>
        confirmed([{ host: "virtual", ...pingPayload(await this.session.ping(wire, "any")) }]);
      return this.submit("discover", ask);
    }
    if (host === undefined) {
      throw invalid("discoverHost is missing: set it on the form to your network's broadcast address.");
    }
    if (this.searches >= MAX_SEARCHES) {
      throw new PlacardError("QUEUE_FULL", `${MAX_SEARCHES} searches are under way. Send more slowly.`);
    }
    this.searches++;
    return discover({ host, port, wait }, this.stopping.signal)
      .then((found) => confirmed([...found].map(([sender, identity]) => ({ host: sender, ...pingPayload(identity) }))))
      .finally(() => this.searches--);
  }
}
