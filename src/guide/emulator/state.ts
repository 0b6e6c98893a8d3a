/** What an emulated box holds, and its clock. */
import type { Decoded } from "../codec/decode-commands";
import { HOUR, MINUTE } from "../codec/tables/slots";
import { knows, type Model } from "../models";
import type { Channel } from "../schema/command";
import type { Configuration, NewLook } from "../schema/configuration";

export interface BoxDay {
  /** The length and checksum by which the box tells lineups apart. */
  fingerprint: string;
  channels: Channel[];
  /** One for each channel, by slot. */
  rows: (Decoded<"program"> | undefined)[][];
  orderTexts: string[];
}

/** What a save puts on disk. */
interface SavedContent {
  /** By day byte. */
  days: Map<number, BoxDay>;
  ads: Map<number, Decoded<"local-ad">>;
}

/** What outlasts a restart. */
interface Disk {
  newLook: Partial<NewLook>;
  saved: SavedContent;
  /** The size of each downloaded file. */
  files: Map<string, number>;
  /** Wall time less this host's time. On a box with daylight saving windows, it is standard time. */
  clockOffset: number;
  daylightSaving: Partial<Record<"local" | "base", { start: number; stop: number }>>;
}

export interface BoxState extends Disk, SavedContent {
  isOn: boolean;
  /** Commands since the address that turned it on. */
  commandsSinceOn: number;
  extension: string;
  configuration?: Partial<Configuration>;
  adsTaken: number;
  /** The newest ad shows first, from when it came. */
  newestAd?: { number: number; at: number };
  /** When the rows last started from the top. */
  scrolledFrom: number;
  topline?: Decoded<"topline" | "bottomline">;
  bottomline?: Decoded<"topline" | "bottomline">;
  station?: Decoded<"weather-id">;
  weather?: Decoded<"weather"> & { until: number };
  graphicAds?: number[];
  orderTexts: string[];
  download?: { fileName: string; next: number; size: number };
  hasDownloaded: boolean;
  willSave: boolean;
  screen: "service" | "diagnostic" | "version";
  isOutdated: boolean;
  counts: { commands: number; errors: number; patterns: number };
}

/** The stock disk refuses the clock and takes no ads. */
export const stockDisk = (clockOffset: number): Disk => ({
  newLook: { acceptClock: false, adSource: "none" },
  saved: { days: new Map(), ads: new Map() },
  files: new Map(),
  clockOffset,
  daylightSaving: {},
});

export function startBox({ newLook, saved, files, clockOffset, daylightSaving }: Disk, now: number): BoxState {
  return {
    ...{ newLook, saved, files, clockOffset, daylightSaving },
    ...structuredClone(saved),
    isOn: false,
    commandsSinceOn: 0,
    extension: "",
    adsTaken: 0,
    scrolledFrom: now,
    orderTexts: [],
    hasDownloaded: false,
    willSave: false,
    screen: "service",
    isOutdated: false,
    counts: { commands: 0, errors: 0, patterns: 0 },
  };
}

function daylightSavingShift(box: BoxState, clock: "local" | "base", now: number): number {
  const { start = 0, stop = 0 } = box.daylightSaving[clock] ?? {};
  const standard = now + box.clockOffset;
  const isInWindow = start <= stop ? standard >= start && standard < stop : standard >= start || standard < stop;
  return isInWindow ? HOUR : 0;
}

/** The wall time that days and slots follow. */
export const baseTime = (box: BoxState, now: number): number =>
  now + box.clockOffset + daylightSavingShift(box, "base", now);

/** How far the times on screen are ahead of the base clock. */
export function shownAhead(box: BoxState, model: Model, now: number): number {
  const { hoursAhead = 0, minutesAhead = 0, observeDaylightSaving } = box.configuration ?? {};
  if (!knows(model, "daylight-saving")) return hoursAhead * HOUR;
  const local = observeDaylightSaving ? daylightSavingShift(box, "local", now) : 0;
  return hoursAhead * HOUR + minutesAhead * MINUTE + local - daylightSavingShift(box, "base", now);
}
