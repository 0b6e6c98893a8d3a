/** The host of a link's terminals: it keeps the home screen, and joins connections, terminals and the flow. */
import { toError } from "../../base/errors";
import { deferred, isBlank, type Deferred } from "../../base/util";
import { deployKey } from "../../link/deploy-state";
import type { Driver, LinkUser, ProbeAnswer, Receiver } from "../../link/driver";
import type { Job, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { StateFile } from "../../link/state-file";
import type { Wire } from "../../link/wire";
import { numberWriter } from "../../text/locale";
import { FIRST_UNIT, isUnit } from "../codec/records";
import { ScreenSource } from "../screen/source";
import { resolveModel, type F8000Settings } from "../settings";
import { ClientModelCache } from "./client-models";
import type { DispatchHost } from "./dispatch";
import { TerminalEvents, type TerminalEvent } from "./events";
import { Pages } from "./pages";
import { createScreensFile, type SavedScreen, type SavedScreens } from "./saved-screens";
import { Session } from "./session";
import { NOT_READY, type DesiredScreen, type Host, type Terminal } from "./terminal";
import { Terminals, type TerminalGroup } from "./terminals";
import type { AnswerStyles } from "./turns";

/** What a link leaves to the one that replaces it in a deploy. It is more than goes onto the disk. */
interface Handover {
  home?: SavedScreen;
  units: { unit: string; own?: SavedScreen; sessionData?: Buffer }[];
  announced: string[];
  events: TerminalEvent[];
}

const HANDOVER = deployKey<Handover>("terminals");
const HOME = "home";

const writeNumber = numberWriter({});

/** Whether a node's form has been given another job, so that a screen which it once sent has to go. */
function drawsNoScreen(form: LinkUser["form"]): boolean {
  const has = (names: string[]): boolean => names.some((name) => !isBlank(form[name]) && form[name] !== false);
  const hasScreen = has(["text", "template", "fields", "table", "record", "rules"]);
  return form.clear === true || (!hasScreen && has(["refuse", "notice", "hangUp", "listTerminals"]));
}

export class F8000Driver implements Driver, Host, DispatchHost {
  readonly clients: ClientModelCache;
  readonly events: TerminalEvents;
  readonly terminals: Terminals;
  readonly pages: Pages;
  readonly answerStyles: AnswerStyles = new Map();
  home: DesiredScreen | undefined;
  private readonly file: StateFile<SavedScreens>;
  /** The terminals whose `connect` has reached the flow, and whose `disconnect` has not. */
  private announced = new Set<string>();
  /** The connections of clients that have dialled in, ready or not. */
  private inboundCount = 0;
  /** The message of a home screen that no terminal has had. */
  private homeUnseen: Deferred<Outcome> | undefined;

  constructor(
    readonly link: Link,
    private readonly settings: F8000Settings,
  ) {
    this.clients = new ClientModelCache(resolveModel(settings), { hasFixedCodePage: settings.codePage !== undefined });
    this.events = new TerminalEvents((event, outcome) => {
      this.delivered(event, outcome);
    });
    this.terminals = new Terminals(this);
    this.pages = new Pages(this);
    this.file = createScreensFile(link, () => {
      const { home, units, announced } = this.describe();
      // A screen that relies on a session must not come back without it.
      return { home, announced, units: units.map((each) => (each.sessionData ? { unit: each.unit } : each)) };
    });
    const { home, units = [], announced = [] } = this.file.load() ?? {};
    // After a restart, the flow has yet to hear that those terminals have gone.
    const events = announced.map((terminal): TerminalEvent => ({ event: "disconnect", terminal, payload: {} }));
    this.takeOver(link.deployState.get(HANDOVER) ?? { home, units, announced, events });
  }

  get unlockAfter(): number {
    return this.settings.unlockAfter ?? this.settings.timeout;
  }

  get decimalComma(): boolean {
    const { locale } = this.settings;
    return locale !== undefined && writeNumber(0.5, { locale }).includes(",");
  }

  get maxPeers(): number {
    return this.settings.maxClients - this.pages.count + (this.link.virtual ? 1 : 0);
  }

  get hasRoom(): boolean {
    return this.inboundCount + this.pages.count < this.settings.maxClients;
  }

  attach(wire: Wire): Receiver {
    const { link, terminals, clients } = this;
    const fixed = !link.virtual || wire.peer === "virtual" ? terminals.fixed : undefined;
    let group: TerminalGroup | undefined;
    const session: Session = new Session(wire, clients, {
      ready: () => {
        group = fixed ?? terminals.addInbound(wire.peer, clients.link);
        group.connect(session);
      },
      key: (named, press) => {
        const unit = named ?? (clients.link.hasUnits ? "" : FIRST_UNIT);
        // Noise must not add terminals to the line.
        const terminal = press ? group?.terminal(unit) : group?.units.get(unit);
        if (terminal) terminal.receive(press);
        else if (press) link.log.add("note", `Ignored ${unit}: the line has all its terminals already.`);
      },
    });
    if (!fixed) this.inboundCount++;
    session.start(this.settings.timeout);
    return {
      data: (bytes) => {
        session.receive(bytes);
      },
      closed: () => {
        if (!fixed) this.inboundCount--;
        session.close();
        if (group) terminals.disconnect(group);
      },
    };
  }

  retain(mayWrite: (owner: string) => boolean, users: readonly LinkUser[]): void {
    const screenless = new Set(users.filter(({ form }) => drawsNoScreen(form)).map(({ owner }) => owner));
    const exists = (owner: string): boolean => mayWrite(owner) && !screenless.has(owner);
    const hasLostHome = this.home !== undefined && !exists(this.home.owner);
    if (hasLostHome) this.setHome(undefined);
    for (const terminal of this.terminals.all) {
      const hasLostOwn = terminal.own !== undefined && !exists(terminal.own.owner);
      if (hasLostOwn) terminal.setOwn(undefined);
      if (hasLostOwn || (hasLostHome && !terminal.own)) terminal.redraw({ reset: true, redraw: true });
    }
    this.events.resume();
    this.pages.refresh();
  }

  close(): Promise<void> {
    this.pages.close();
    const events = this.events.close();
    this.link.deployState.set(HANDOVER, { ...this.describe(), events });
    return this.file.close();
  }

  async probe(): Promise<ProbeAnswer> {
    const run: Job["run"] = async () => {
      const session = this.terminals.all.map(({ connection }) => connection).find((each) => each instanceof Session);
      return session ? { delivery: "confirmed", payload: await session.describe() } : NOT_READY;
    };
    const job = { label: "Test", size: 0, repeatable: true, maxWait: this.settings.timeout, run };
    return { message: (await this.link.submit(job)).payload as string };
  }

  setHome(home: DesiredScreen | undefined): void {
    this.home = home;
    this.file.changed(HOME);
    this.homeUnseen = undefined;
    this.link.queue.withdraw(HOME);
  }

  screenChanged({ fixed, unit }: Terminal): void {
    if (fixed) this.file.changed(unit);
  }

  /** The job only shows the wait in the sidebar, and ends it as `pending`: a terminal draws the screen by itself. */
  waitForTerminal(): Promise<Outcome> {
    const unseen = deferred<Outcome>();
    const job = { label: "Home screen", place: HOME, size: 0, run: () => Promise.resolve(NOT_READY) };
    this.link.submit(job).then(unseen.resolve, unseen.reject);
    this.homeUnseen = unseen;
    return unseen.promise;
  }

  homeShown(): void {
    if (!this.homeUnseen) return;
    this.homeUnseen.resolve({ delivery: "sent" });
    this.homeUnseen = undefined;
    this.link.queue.withdraw(HOME);
  }

  private delivered({ event, terminal }: TerminalEvent, { wasTaken }: { wasTaken: boolean }): void {
    if (event === "input") return;
    const { size } = this.announced;
    if (event === "disconnect") this.announced.delete(terminal);
    else if (wasTaken) this.announced.add(terminal);
    if (this.announced.size !== size) this.file.changed("announced");
    const { length } = this.terminals.connected;
    this.link.setNotice(length > 1 ? { text: `${length} terminals`, level: "info" } : undefined);
  }

  private describe(): Omit<Handover, "events"> {
    const toSaved = (screen: DesiredScreen | undefined): SavedScreen | undefined =>
      screen?.source && { owner: screen.owner, content: screen.source.content };
    const fixed = [...(this.terminals.fixed?.units.values() ?? [])];
    return {
      home: toSaved(this.home),
      units: fixed.map(({ unit, own, state }) => ({ unit, own: toSaved(own), sessionData: state.sessionData })),
      announced: [...this.announced],
    };
  }

  private takeOver({ home, units, announced, events }: Handover): void {
    this.announced = new Set(announced);
    this.home = this.layOutKept(home);
    for (const { unit, own, sessionData } of this.clients.link.hasUnits ? units : units.slice(0, 1)) {
      const terminal = isUnit(unit) ? this.terminals.fixed?.terminal(unit) : undefined;
      if (!terminal) continue;
      terminal.own = this.layOutKept(own);
      terminal.state.sessionData = sessionData;
    }
    if (events.length > 0) this.events.pause();
    for (const event of events) this.events.emit(event);
  }

  /** Lays a kept screen out again, since the link may have changed the model, the size or the code page. */
  private layOutKept(kept: SavedScreen | undefined): DesiredScreen | undefined {
    if (!kept) return undefined;
    try {
      const source = new ScreenSource(kept.content, this.clients.link);
      source.layOut(this.clients.standard);
      return { source, owner: kept.owner };
    } catch (error) {
      this.link.warn(`A screen from before was dropped: ${toError(error).message}`);
      return undefined;
    }
  }
}
