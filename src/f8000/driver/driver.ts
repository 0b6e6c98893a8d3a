/** The host of a link's terminals: screens go to one of them or to all that are at home, and keys go to the flow. */
import { PlacardError, toError } from "../../base/errors";
import type { Request } from "../../protocol/request";
import type { Warn } from "../../base/warnings";
import { ignore, isBlank } from "../../base/util";
import { deployKey } from "../../link/deploy-state";
import type { Driver, Receiver } from "../../link/driver";
import type { Job, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { readContent } from "../screen/content";
import { findRawRecord } from "../screen/raw-record";
import { encodeHostRecord } from "../codec/encode";
import { layOut } from "../screen/layout";
import { Session } from "./session";
import type { Model } from "../models";
import type { ScreenPayload } from "../schema/screen";
import { FIRST_UNIT, type HostRecord } from "../codec/records";
import { resolveModel, type F8000Settings } from "../settings";
import { NOT_READY, type Host, type Terminal, type TerminalEvent, type DesiredScreen } from "./terminal";
import { Terminals, type TerminalGroup } from "./terminals";
import type { DrawOptions } from "../screen/screen-state";

/** What outlasts a deploy: the home screen, and each terminal of the link's own line with its own screen. */
interface Kept {
  home?: DesiredScreen;
  units?: [unit: string, own: DesiredScreen | undefined][];
}

const SCREENS = deployKey<Kept>("screens");
const HOME = "home";

export class F8000Driver implements Driver, Host {
  readonly model: Model;
  readonly maxPeers: number;
  readonly unlockAfter: number;
  home: DesiredScreen | undefined;
  private readonly terminals: Terminals;
  private readonly listeners = new Set<(event: TerminalEvent) => void>();

  constructor(
    readonly link: Link,
    private readonly settings: F8000Settings,
  ) {
    this.model = resolveModel(settings);
    this.maxPeers = settings.maxClients + (link.virtual ? 1 : 0);
    this.unlockAfter = settings.unlockAfter ?? settings.timeout;
    this.terminals = new Terminals(this);
    const { home, units = [] } = link.deployState.get(SCREENS) ?? {};
    this.home = this.revive(home);
    for (const [unit, own] of this.model.hasUnits ? units : units.slice(0, 1)) {
      const terminal = this.terminals.fixed?.terminal(unit);
      if (terminal) terminal.own = this.revive(own);
    }
  }

  attach(wire: Wire): Receiver {
    let group: TerminalGroup | undefined;
    const line: Session = new Session(wire, this.model, {
      ready: () => {
        group = this.terminals.connect(line);
      },
      record: (record) => {
        // Noise must not add terminals to the line.
        const unit = record.unit ?? (this.model.hasUnits ? "" : FIRST_UNIT);
        const terminal = record.problem ? group?.units.get(unit) : group?.terminal(unit);
        if (terminal) terminal.receive(record);
        else if (!record.problem) this.link.log.add("note", `Ignored ${unit}: the line has all its terminals already.`);
      },
    });
    line.start(this.settings.timeout);
    return {
      data: (bytes) => {
        line.receive(bytes);
      },
      closed: () => {
        line.close();
        if (group) this.terminals.disconnect(group);
      },
    };
  }

  retain(exists: (owner: string) => boolean): void {
    if (this.home && !exists(this.home.owner)) this.home = undefined;
    for (const terminal of this.terminals.all) {
      if (terminal.own && !exists(terminal.own.owner)) terminal.own = undefined;
    }
  }

  close(): void {
    const units = [...(this.terminals.fixed?.units ?? [])];
    this.link.deployState.set(SCREENS, {
      home: this.home,
      units: units.map(([unit, { own }]): [string, DesiredScreen | undefined] => [unit, own]),
    });
  }

  async probe(): Promise<string> {
    const run: Job["run"] = async () => {
      const line = this.terminals.all.find((terminal) => terminal.session)?.session;
      return line ? { delivery: "confirmed", payload: await line.describe() } : NOT_READY;
    };
    const job = { label: "Test", size: 0, repeatable: true, maxWait: this.settings.timeout, run };
    return (await this.link.submit(job)).payload as string;
  }

  /** Tells `listener` of every key, connect and disconnect. Returns the way to stop. */
  listen(listener: (event: TerminalEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: TerminalEvent): void {
    // A link opens before its nodes have started, and they must not miss the first terminal.
    setImmediate(() => {
      for (const listener of this.listeners) listener(event);
      if (event.event === "input") return;
      const { length } = this.terminals.all.filter(({ session }) => session);
      this.link.setNotice(length > 1 ? { text: `${length} terminals`, level: "info" } : undefined);
    });
  }

  show(payload: ScreenPayload, request: Request): Promise<Outcome> {
    const { owner, warn, message } = request;
    const record = findRawRecord(payload, this.model, warn);
    const screen = (record ?? payload.clear) ? undefined : layOut(readContent(payload, request), this.model, warn);
    const terminal = isBlank(message.terminal) ? undefined : this.terminals.find(message.terminal);
    if (record) return this.command(record, payload.screen, terminal, owner);
    const wanted = screen && { screen, owner };
    const wishes = { alarm: payload.alarm, force: payload.force, reset: payload.reset === true || !screen };
    if (!terminal) return this.showHome(wanted, wishes, warn);
    return terminal.showOwn(wanted, wishes, warn);
  }

  private get atHome(): Terminal[] {
    return this.terminals.all.filter(({ own }) => !own);
  }

  private showHome(wanted: DesiredScreen | undefined, wishes: DrawOptions, warn: Warn): Promise<Outcome> {
    this.home = wanted;
    this.link.queue.withdraw(HOME);
    // The home screen is kept, so a terminal that leaves before it has it is no failure.
    const spread = (): Promise<Outcome> =>
      firstSent(this.atHome.map((terminal) => terminal.showHome(wishes, warn))).catch(() => ({
        delivery: "pending",
      }));
    if (this.terminals.all.length > 0) return spread();
    const run: Job["run"] = async () => {
      if (this.terminals.all.length === 0) return NOT_READY;
      // The first terminal has drawn it on connecting.
      const { delivery } = await spread();
      return { delivery: delivery === "skipped" ? "sent" : delivery };
    };
    return this.link.submit({ label: "Home screen", place: HOME, size: this.model.size, run });
  }

  private command(
    record: HostRecord,
    name: string | undefined,
    terminal: Terminal | undefined,
    owner: string,
  ): Promise<Outcome> {
    // One that is too large is refused now, and not when its turn comes.
    encodeHostRecord(record, this.model);
    if (terminal) return terminal.command(record, name, owner);
    return firstSent(this.atHome.map(async (each) => each.command(record, name)));
  }

  /** Lays a kept screen out again, since the deploy may have changed the model, the size or the code page. */
  private revive(wanted: DesiredScreen | undefined): DesiredScreen | undefined {
    try {
      return wanted?.screen && { ...wanted, screen: layOut(wanted.screen.content, this.model, ignore) };
    } catch (error) {
      this.link.warn(`A screen from before the deploy was dropped: ${toError(error).message}`);
      return undefined;
    }
  }
}

/** Ends with the first terminal that has taken it, so that a slow one holds nothing up. */
function firstSent(outcomes: readonly Promise<Outcome>[]): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    for (const outcome of outcomes) {
      outcome.then((result) => {
        if (result.delivery === "sent") resolve(result);
      }, ignore);
    }
    const nobody = new PlacardError("CLOSED", "No terminal is on the home screen. Nothing was sent.");
    Promise.allSettled(outcomes)
      .then(() => Promise.any(outcomes))
      .then(resolve, (failures: unknown) => {
        reject(toError((failures as AggregateError).errors[0] ?? nobody));
      });
  });
}
