/** Takes channels and programmes as a reader finds them, and keeps only the chosen channels and the coming days. */
import { tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { DAY } from "../codec/tables/slots";
import type { ChannelChoice } from "../schema/listings";
import { numberAndName } from "./names";

const MAX_STATIONS = 100_000;
const MAX_AIRINGS = 200_000;
const MAX_PER_CHANNEL = 10_000;
const MAX_NAME = 80;
/** Longer text would never fit a frame. */
export const MAX_TEXT = 600;

/** A channel as the listings describe it. */
export interface Station {
  id: string;
  names: string[];
  number?: string;
}

/** A programme as the listings describe it. Times are instants. */
export interface Airing {
  start: number;
  stop?: number;
  title: string;
  /** Only that of a movie is kept. */
  summary?: string;
  year?: string;
  /** One of the box's symbols. */
  rating?: string;
  movie?: boolean;
  sports?: boolean;
  captions?: boolean;
  stereo?: boolean;
}

export interface CollectedChannel extends Station {
  choice?: ChannelChoice;
  airings: Airing[];
}

interface CollectorOptions {
  choices: readonly ChannelChoice[];
  /** Channels that are not among the choices are wanted too. */
  others: boolean;
  maxChannels: number;
  from: number;
  to: number;
}

/** V8 lets a piece of a string keep the whole alive, which here would be the whole file. */
export const detach = (text: string): string =>
  Buffer.from(text.slice(0, MAX_TEXT).replace(/\s+/g, " ").trim()).toString();

/** Full-width digits become plain ones, so that they count as a number. */
const tidyName = (name: string): string => detach(name.slice(0, MAX_NAME).normalize("NFKC"));
const matchKey = (name: string): string => name.normalize("NFKC").trim().toLowerCase();

export class Collector {
  /** Set once a chosen channel is described after its programmes were passed over. Another reading finds them. */
  missed = false;
  /** The first and last start among all that was offered. */
  readonly span = { first: Infinity, last: -Infinity };
  private readonly stations = new Map<string, CollectedChannel>();
  private readonly kept = new Set<CollectedChannel>();
  private readonly leftOut = new Set<CollectedChannel>();
  private readonly choices = new Map<string, ChannelChoice>();
  /** The station that each choice has found. Where several answer to one name, it is the first. */
  private readonly claims = new Map<ChannelChoice, CollectedChannel>();
  private readonly passedOver = new Set<CollectedChannel>();
  private readonly faults = new Map<string, { count: number; example: string }>();
  private count = 0;

  constructor(private readonly options: CollectorOptions) {
    for (const choice of options.choices) {
      if (!this.choices.has(matchKey(choice.channel))) this.choices.set(matchKey(choice.channel), choice);
    }
  }

  describe({ id, names, number }: Station): void {
    const found = this.find(id);
    if (found.names.length > 0) return;
    found.names = names.map(tidyName).filter(Boolean);
    found.number = number && tidyName(number);
    if (this.choices.size === 0) return;
    const shown = numberAndName(found, Infinity);
    for (const name of [...found.names, shown.number, shown.name]) this.claim(found, name);
    this.missed ||= found.choice !== undefined && this.passedOver.has(found);
  }

  /** The channel, if its programmes are worth reading. */
  wanted(id: string): CollectedChannel | undefined {
    const found = this.find(id);
    if (found.choice ?? this.options.others) return found;
    this.passedOver.add(found);
    return undefined;
  }

  /** Whether a programme at this time is worth reading. Without a stop, it may run on for a while. */
  takes(found: CollectedChannel, start: number, stop: number | undefined): boolean {
    this.span.first = Math.min(this.span.first, start);
    this.span.last = Math.max(this.span.last, start);
    if (start >= this.options.to || (stop ?? start + DAY) <= this.options.from) return false;
    if (this.kept.has(found) || found.choice || this.kept.size < this.options.maxChannels) return true;
    this.leftOut.add(found);
    return false;
  }

  add(found: CollectedChannel, airing: Airing): void {
    if (++this.count > MAX_AIRINGS || found.airings.length >= MAX_PER_CHANNEL) {
      throw tooLarge(
        `listings has more than ${MAX_AIRINGS} programmes to keep, or ${MAX_PER_CHANNEL} on one channel. Lower days.`,
      );
    }
    this.kept.add(found);
    found.airings.push(airing);
  }

  /** `reason` completes "skipped for ...". */
  skip(reason: string, example: () => string): void {
    const fault = this.faults.get(reason) ?? { count: 0, example: example() };
    fault.count++;
    this.faults.set(reason, fault);
  }

  /** Forgets the programmes, and keeps what is known of the channels. */
  restart(): void {
    for (const found of this.kept) found.airings = [];
    this.faults.clear();
    this.kept.clear();
    this.count = 0;
  }

  get skipped(): string[] {
    return [...this.faults].map(([reason, { count, example }]) =>
      count === 1
        ? `1 entry was skipped for ${reason}: ${example}.`
        : `${count} entries were skipped for ${reason}, the first being ${example}.`,
    );
  }

  get unmatched(): string[] {
    return [...this.choices.values()].filter((choice) => !this.claims.has(choice)).map(({ channel }) => channel);
  }

  get someNames(): string[] {
    return [...this.stations.values()].slice(0, 8).map(({ id, names }) => names.at(0) ?? id);
  }

  /** The channels to show: the chosen in their order, then the others as they came. */
  finish(warn: Warn): CollectedChannel[] {
    const { others, maxChannels } = this.options;
    const chosen = [...this.choices.values()].flatMap((choice) => this.claims.get(choice) ?? []);
    // A channel whose listings failed this once keeps its row, since another lineup would wipe the box.
    const all = [...this.stations.values()].filter((found) => found.names.length > 0 || this.kept.has(found));
    const unchosen = all.length <= maxChannels ? all : [...this.kept];
    const rest = others ? unchosen : [];
    const channels = [...new Set([...chosen, ...rest])];
    const excess = this.leftOut.size + Math.max(0, channels.length - maxChannels);
    if (excess > 0) warn(`The box takes ${maxChannels} channels, so ${excess} were left out. Choose with channels.`);
    return channels.slice(0, maxChannels);
  }

  private find(id: string): CollectedChannel {
    let found = this.stations.get(id);
    if (found) return found;
    if (this.stations.size >= MAX_STATIONS) throw tooLarge(`listings has more than ${MAX_STATIONS} channels.`);
    found = { id: Buffer.from(id, "utf16le").toString("utf16le"), names: [], airings: [] };
    this.stations.set(found.id, found);
    this.claim(found, id);
    return found;
  }

  private claim(found: CollectedChannel, name: string): void {
    const choice = this.choices.get(matchKey(name));
    if (!choice || this.claims.has(choice)) return;
    this.claims.set(choice, found);
    found.choice ??= choice;
  }
}
