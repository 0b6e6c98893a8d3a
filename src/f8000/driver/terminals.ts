/** The terminals of a link, by the names that `msg.terminal` gives them. */
import { invalid, quote, tooLarge } from "../../base/errors";
import type { Session } from "./session";
import { FIRST_UNIT, isUnit } from "../codec/records";
import { hasLeft, Terminal, type Host } from "./terminal";

const MAX_ON_A_LINE = 32;

/** Never starts again, so that a late answer cannot reach the next client that happens to have the same port. */
let lastCall = 0;

/** The terminals of one connection. The link's own line has no name, and its group stays while it is down. */
export class TerminalGroup {
  readonly units = new Map<string, Terminal>();
  session: Session | undefined;

  constructor(
    private readonly host: Host,
    readonly name: string,
  ) {
    this.terminal(FIRST_UNIT);
  }

  /** The terminal with this CU and DEV, which joins if it is new and the line has room. */
  terminal(unit: string): Terminal | undefined {
    let terminal = this.units.get(unit);
    if (terminal || this.units.size >= MAX_ON_A_LINE) return terminal;
    const id = [this.name, this.host.model.hasUnits || !this.name ? unit : ""].filter(Boolean).join("/");
    terminal = new Terminal(this.host, id, unit, this.name === "");
    this.units.set(unit, terminal);
    if (this.session) terminal.connect(this.session);
    return terminal;
  }

  connect(line: Session): void {
    this.session = line;
    for (const terminal of this.units.values()) terminal.connect(line);
  }

  disconnect(): void {
    this.session = undefined;
    for (const terminal of this.units.values()) terminal.disconnect();
  }
}

export class Terminals {
  /** On every link but one that is only dialled in to. */
  readonly fixed: TerminalGroup | undefined;
  private readonly groups = new Map<string, TerminalGroup>();

  constructor(private readonly host: Host) {
    if (host.link.settings.transport !== "tcp-server") {
      this.fixed = new TerminalGroup(host, "");
      this.groups.set("", this.fixed);
    }
  }

  get all(): Terminal[] {
    return [...this.groups.values()].flatMap(({ units }) => [...units.values()]);
  }

  connect(line: Session): TerminalGroup {
    const { wire } = line;
    const isFixed = !this.host.link.virtual || wire.peer === "virtual";
    const group = (isFixed ? this.fixed : undefined) ?? new TerminalGroup(this.host, `${wire.peer}#${++lastCall}`);
    this.groups.set(group.name, group);
    group.connect(line);
    return group;
  }

  disconnect(group: TerminalGroup): void {
    if (group !== this.fixed) this.groups.delete(group.name);
    group.disconnect();
  }

  /** The terminal that a message names. On a FORMAT 8000 line it need not have been heard from. */
  find(id: unknown): Terminal {
    const [, name = "", unit = FIRST_UNIT] =
      (typeof id === "string" && /^(?:(.{1,80}#\d+)\/?)?(\d+\/\d+)?$/.exec(id)) || [];
    if ((!name && id !== unit) || !isUnit(unit)) {
      throw invalid(`msg.terminal is ${quote(id)}, but must be as f8000-input gave it, or CU and DEV such as "0/17".`);
    }
    const group = this.groups.get(name);
    if (!group || (unit !== FIRST_UNIT && !this.host.model.hasUnits)) throw hasLeft(id as string);
    const terminal = group.terminal(unit);
    if (!terminal) throw tooLarge(`msg.terminal is ${quote(id)}, but the line has ${MAX_ON_A_LINE} terminals already.`);
    return terminal;
  }
}
