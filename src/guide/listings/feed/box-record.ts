/** What a box has been told. It never answers, so this is all that is known of it. Plain data: it outlasts a deploy. */
import type { SlotFrame } from "../../codec/encode-listings";
import type { Frame } from "../../codec/frame";
import type { Channel } from "../../schema/command";
import { DEFAULT_CONFIGURATION, DEFAULT_NEW_LOOK, type Configuration, type NewLook } from "../../schema/configuration";

/** The entries of one channel and day, by slot: each is an attribute byte and a text. */
export type SlotEntries = (string | undefined)[];

export interface HeldDay {
  lineup: Buffer;
  /** By source. A row that is missing may hold anything; without any, the box may have lost the lineup too. */
  rows?: Map<string, SlotEntries>;
  /** By source, each slot that was ever filled. One that is empty now holds an old entry if the box missed a frame. */
  everFilled: Map<string, Set<number>>;
}

export interface BoxRecord {
  /** The latest of each that a command gave. */
  configuration: Configuration;
  newLook: NewLook;
  /** The ads that it has been sent, and that an ad reset would take from it. */
  ads: Map<number, Frame>;
  hasConfiguration?: boolean;
  hasNewLook?: boolean;
  /** Ads sent since the last ad reset, if there has been one. */
  adsTaken?: number;
  /** What the clock was last set for, to which instant, and how far ahead of the real time. */
  clock?: { key: string; at: number; shift: number };
  /** A command has set the clock or daylight saving since then. The next feed sets them back. */
  isClockOverridden?: boolean;
  /** The listings are to be wiped and sent whole. */
  mustWipe?: boolean;
  /** The channels of the last `lineup` command, by which later commands may name them. */
  commandedChannels?: readonly Channel[];
  /** How many steps of feeds it has been sent, which tells whether a message changed anything. */
  stepsSent: number;
  days: Map<number, HeldDay>;
}

const MAX_SOURCES = 400;

export const createRecord = (): BoxRecord => ({
  configuration: DEFAULT_CONFIGURATION,
  newLook: DEFAULT_NEW_LOOK,
  ads: new Map(),
  stepsSent: 0,
  days: new Map(),
});

/** Forgets what the box was told, since it may have restarted or missed frames. The configurations are kept. */
export function invalidate(record: BoxRecord): void {
  record.hasConfiguration = false;
  record.hasNewLook = false;
  record.adsTaken = undefined;
  record.ads.clear();
  invalidateListings(record);
}

export function invalidateListings(record: BoxRecord): void {
  record.clock = undefined;
  for (const [day, held] of record.days) record.days.set(day, { ...held, rows: undefined });
}

export function noteLineup(record: BoxRecord, day: number, lineup: Buffer, rows?: HeldDay["rows"]): void {
  const everFilled = record.days.get(day)?.everFilled ?? new Map<string, Set<number>>();
  // Ever-changing lineups must not make this grow without bound.
  if (everFilled.size > MAX_SOURCES) everFilled.clear();
  record.days.set(day, { lineup, rows, everFilled });
}

/** Notes a programme or an erasure in one row, if it is known what else the row holds. */
export function noteSlots(record: BoxRecord, day: number, { source, first, last, entry }: SlotFrame["slots"]): void {
  const held = record.days.get(day);
  const row = held?.rows?.get(source);
  if (!held || !row) return;
  for (let slot = first; slot <= last; slot++) row[slot] = entry;
  if (entry !== undefined) held.everFilled.set(source, (held.everFilled.get(source) ?? new Set<number>()).add(first));
}
