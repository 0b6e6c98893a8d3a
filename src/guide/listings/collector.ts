/**
 * Takes channels and programmes as a reader finds them. A file may be far larger than memory, so programmes are kept
 * only for the coming days, and only for the channels that look likeliest to get a row. If that guess proves wrong,
 * as when a file describes its channels last, the file is read once more.
 */
import { tooLarge } from "../../base/errors";
import { DAY } from "../codec/tables/slots";
import type { ChannelChooser, ChosenLineup, KnownStation } from "./choose-channels";
import { tidyName } from "./kept-text";
import type { Station } from "./names";
import type { Times } from "./schedule";

const MAX_STATIONS = 100_000;
const MAX_AIRINGS = 200_000;
const MAX_PER_CHANNEL = 10_000;

/** A programme as the listings describe it. */
export interface Airing extends Times {
  /** The days on which it repeats. With them, its times are milliseconds since midnight, and otherwise instants. */
  weekdays?: number[];
  title: string;
  /** Only that of a movie is kept. */
  summary?: string;
  year?: string;
  /** One of the box's symbols. */
  rating?: string;
  /** The listings say that the rating is American. */
  isRatingSure?: boolean;
  movie?: boolean;
  sports?: boolean;
  captions?: boolean;
  stereo?: boolean;
}

export interface CollectedChannel extends KnownStation {
  airings: Airing[];
  /** The chooser's guess, once it has been asked. */
  rank?: number;
  /** Some of its programmes were not kept. */
  isIncomplete: boolean;
}

/** The instants between which programmes are kept. */
interface Period {
  from: number;
  to: number;
}

export class Collector {
  /** The first and last start among all that was offered. */
  readonly span = { first: Infinity, last: -Infinity };
  private readonly stations = new Map<string, CollectedChannel>();
  /** The channels whose programmes are kept, the likeliest first. */
  private kept: CollectedChannel[] = [];
  private readonly faults = new Map<string, { count: number; example: string }>();
  private count = 0;

  constructor(
    private readonly chooser: ChannelChooser,
    private readonly period: Period,
  ) {}

  describe({ id, names, numbers }: Station): void {
    const channel = this.find(id);
    if (channel.numbers.length === 0) channel.numbers = numbers.map(tidyName).filter(Boolean);
    if (channel.names.length > 0) return;
    channel.names = names.map(tidyName).filter(Boolean);
    // It was passed over under its id alone, and its names may yet be wanted.
    if (channel.rank === Infinity && channel.names.length > 0) channel.rank = undefined;
  }

  /** The channel, if its programmes are worth a look. */
  wanted(id: string): CollectedChannel | undefined {
    const channel = this.find(id);
    channel.rank ??= this.chooser.rank(channel);
    if (channel.rank < Infinity) return channel;
    channel.isIncomplete = true;
    return undefined;
  }

  /** Whether a programme at this time is to be read and added. Without a stop, it may run on for a while. */
  takes(channel: CollectedChannel, { start, stop = start, weekdays }: Omit<Airing, "title">): boolean {
    if (!weekdays) {
      this.span.first = Math.min(this.span.first, start);
      this.span.last = Math.max(this.span.last, start);
      if (start >= this.period.to || (stop > start ? stop : start + DAY) <= this.period.from) return false;
    }
    if (!channel.hasPrograms) this.admit(channel);
    return !channel.isIncomplete;
  }

  add(channel: CollectedChannel, airing: Airing): void {
    if (++this.count > MAX_AIRINGS || channel.airings.length >= MAX_PER_CHANNEL) {
      throw tooLarge(
        `listings has more than ${MAX_AIRINGS} programmes to keep, or ${MAX_PER_CHANNEL} on one channel. Lower days.`,
      );
    }
    channel.airings.push(airing);
  }

  /** `reason` completes "skipped for ...". */
  skip(reason: string, example: () => string): void {
    this.countFault(`skipped for ${reason}`, example);
  }

  /** Notes an entry that is kept although its stop or duration is of no use. */
  noteUselessStop(example: () => string): void {
    this.countFault("taken to run until the next, for want of a stop after the start", example);
  }

  get warnings(): string[] {
    return [...this.faults].map(([fault, { count, example }]) =>
      count === 1 ? `1 entry was ${fault}: ${example}.` : `${count} entries were ${fault}, the first being ${example}.`,
    );
  }

  /** Runs `read`, which hands everything to this collector, as often as it takes to have each row's programmes. */
  async collect(read: () => Promise<void>): Promise<ChosenLineup<CollectedChannel>> {
    await read();
    const lineup = await this.chooser.choose([...this.stations.values()]);
    const needed = new Set(lineup.rows.flatMap(({ station }) => station ?? []));
    if (![...needed].some(({ isIncomplete }) => isIncomplete)) return lineup;
    for (const channel of this.stations.values()) {
      Object.assign(channel, { airings: [], hasPrograms: false, isIncomplete: false });
      channel.rank = needed.has(channel) ? 0 : Infinity;
    }
    this.kept = [];
    this.faults.clear();
    this.count = 0;
    await read();
    return lineup;
  }

  /** Starts to keep a channel's programmes. If that makes too many channels, the least likely one's are dropped. */
  private admit(channel: CollectedChannel): void {
    const { rank = 0 } = channel;
    channel.hasPrograms = true;
    this.kept.splice(this.kept.findLastIndex((other) => (other.rank ?? 0) <= rank) + 1, 0, channel);
    for (const dropped of this.kept.splice(this.chooser.request.maxChannels)) {
      this.count -= dropped.airings.length;
      dropped.airings = [];
      dropped.isIncomplete = true;
    }
  }

  private countFault(fault: string, example: () => string): void {
    const counted = this.faults.get(fault) ?? { count: 0, example: example() };
    counted.count++;
    this.faults.set(fault, counted);
  }

  private find(id: string): CollectedChannel {
    let channel = this.stations.get(id);
    if (channel) return channel;
    if (this.stations.size >= MAX_STATIONS) throw tooLarge(`listings has more than ${MAX_STATIONS} channels.`);
    const ownId = Buffer.from(id, "utf16le").toString("utf16le");
    channel = { id: ownId, names: [], numbers: [], airings: [], hasPrograms: false, isIncomplete: false };
    this.stations.set(ownId, channel);
    return channel;
  }
}
