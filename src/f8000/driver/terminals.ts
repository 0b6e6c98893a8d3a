/** The terminals of a link, by the names that `msg.terminal` gives them. */
import { invalid, quote, tooLarge } from "../../base/errors";
import { FIRST_UNIT, isUnit } from "../codec/records";
import type { Connection } from "./connection";
import { hasLeft, Terminal, type Host } from "./terminal";

const MAX_ON_A_LINE = 32;

/** Never starts again, so that a late answer cannot reach the next client that happens to have the same port. */
let lastInbound = 0;

/** The terminals of one connection. The link's own line has no name, and its group stays while it is down. */
export class TerminalGroup {
  readonly units = new Map<string, Terminal>();
  readonly first: Terminal;
  private connection: Connection | undefined;

  constructor(
    private readonly host: Host,
    readonly name: string,
    readonly options: { hasUnits: boolean },
  ) {
    this.first = this.add(FIRST_UNIT);
  }

  /** The terminal with this CU and DEV, which joins if it is new and the line has room. */
  terminal(unit: string): Terminal | undefined {
    return this.units.get(unit) ?? (this.units.size < MAX_ON_A_LINE ? this.add(unit) : undefined);
  }

  connect(connection: Connection): void {
    this.connection = connection;
    for (const terminal of this.units.values()) terminal.connect(connection);
  }

  disconnect(): void {
    this.connection = undefined;
    for (const terminal of this.units.values()) terminal.disconnect();
  }

  private add(unit: string): Terminal {
    const id = [this.name, this.options.hasUnits || !this.name ? unit : ""].filter(Boolean).join("/");
    const terminal = new Terminal(this.host, id, unit, this.name === "");
    this.units.set(unit, terminal);
    if (this.connection) terminal.connect(this.connection);
    return terminal;
  }
}

export class Terminals {
  /** On every link but one that is only dialled in to. */
  readonly fixed: TerminalGroup | undefined;
  private readonly groups = new Map<string, TerminalGroup>();

  constructor(private readonly host: Host) {
    if (host.link.settings.transport === "tcp-server") return;
    this.fixed = new TerminalGroup(host, "", host.clients.link);
    this.groups.set("", this.fixed);
  }

  get all(): Terminal[] {
    return [...this.groups.values()].flatMap(({ units }) => [...units.values()]);
  }

  get connected(): Terminal[] {
    return this.all.filter(({ connection }) => connection);
  }

  /** The group of a client that has dialled in, or of a page. */
  addInbound(address: string, options: { hasUnits: boolean }): TerminalGroup {
    const group = new TerminalGroup(this.host, `${address}#${++lastInbound}`, options);
    this.groups.set(group.name, group);
    return group;
  }

  disconnect(group: TerminalGroup): void {
    if (group !== this.fixed) this.groups.delete(group.name);
    group.disconnect();
  }

  /** Whether no other terminal shares its connection. */
  isAlone(terminal: Terminal): boolean {
    return this.all.every((other) => other === terminal || other.connection !== terminal.connection);
  }

  /** The terminal that a message names. On a FORMAT 8000 line it need not have been heard from. */
  find(id: unknown): Terminal {
    const [, name = "", unit = FIRST_UNIT] =
      (typeof id === "string" && /^(?:(.{1,80}#\d+)\/?)?(\d+\/\d+)?$/.exec(id)) || [];
    if ((!name && id !== unit) || !isUnit(unit)) {
      const allowed = 'as f8000-input gave it, CU and DEV such as "0/17", a list of those, or "*"';
      throw invalid(`msg.terminal is ${quote(id)}, but must be ${allowed}.`);
    }
    const group = this.groups.get(name);
    if (!group || (unit !== FIRST_UNIT && !group.options.hasUnits)) throw hasLeft(id as string);
    const terminal = group.terminal(unit);
    if (!terminal) throw tooLarge(`msg.terminal is ${quote(id)}, but the line has ${MAX_ON_A_LINE} terminals already.`);
    return terminal;
  }
}
