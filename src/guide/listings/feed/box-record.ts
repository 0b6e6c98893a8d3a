/** What a box has been told. It never answers, so this is all that is known of it. Plain data: it outlasts a deploy. */
import type { Frame } from "../../codec/frame";
import { DEFAULT_CONFIGURATION, DEFAULT_NEW_LOOK, type Configuration, type NewLook } from "../../schema/configuration";

/** The entries of one channel and day, by slot: each is an attribute byte and a text. */
export type SlotEntries = (string | undefined)[];

/** Stands in a row where something else has written, and equals no entry. */
export const UNKNOWN_ENTRY = "";

export interface HeldDay {
  lineup: Buffer;
  /** By source. A row that is missing may hold anything; without any, the box may have lost the lineup too. */
  rows?: Map<string, SlotEntries>;
}

export interface BoxRecord {
  /** The latest of each that a command gave. */
  configuration: Configuration;
  newLook: NewLook;
  ads: Map<number, Frame>;
  hasConfiguration?: boolean;
  hasNewLook?: boolean;
  /** Ads sent since the last ad reset, if there has been one. */
  adsTaken?: number;
  /** What the clock was last set for, when, and how far ahead of the real time. */
  clock?: { key: string; at: number; shift: number };
  /** A command has set the clock or daylight saving since then. The next feed sets them back. */
  isClockOverridden?: boolean;
  days: Map<number, HeldDay>;
}

export const createRecord = (): BoxRecord => ({
  configuration: DEFAULT_CONFIGURATION,
  newLook: DEFAULT_NEW_LOOK,
  ads: new Map(),
  days: new Map(),
});

/** Forgets what the box was told, since it may have restarted or missed frames. What it should hold is kept. */
export function invalidate(record: BoxRecord): void {
  record.hasConfiguration = false;
  record.hasNewLook = false;
  record.adsTaken = undefined;
  record.clock = undefined;
  for (const [day, { lineup }] of record.days) record.days.set(day, { lineup });
}
