/** What an emulated box holds, and its clock. */
import type { Configuration, NewLook } from "../schema/configuration";
import type { Decoded } from "../codec/decode-commands";
import { has, type Model } from "../models";
import type { Channel } from "../schema/command";
import { HOUR, MINUTE } from "../codec/tables/slots";

export interface BoxDay {
  /** The length and checksum by which the box tells lineups apart. */
  fingerprint: string;
  channels: Channel[];
  /** One for each channel, by slot. */
  rows: (Decoded<"program"> | undefined)[][];
  orderTexts: string[];
}

/** What a save puts on disk. */
interface Content {
  /** By day byte. */
  days: Map<number, BoxDay>;
  ads: Map<number, Decoded<"local-ad">>;
}

/** What outlasts a restart. */
interface Disk {
  newLook: Partial<NewLook>;
  saved: Content;
  /** The size of each downloaded file. */
  files: Map<string, number>;
  /** Wall time less this host's time. On a box with daylight saving windows, it is standard time. */
  clockOffset: number;
  summers: Partial<Record<"local" | "base", { start: number; stop: number }>>;
}

export interface Box extends Disk, Content {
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
  summers: {},
});

export function startBox({ newLook, saved, files, clockOffset, summers }: Disk, now: number): Box {
  return {
    ...{ newLook, saved, files, clockOffset, summers },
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

function summerHour(box: Box, clock: "local" | "base", now: number): number {
  const { start = 0, stop = 0 } = box.summers[clock] ?? {};
  const standard = now + box.clockOffset;
  const isSummer = start <= stop ? standard >= start && standard < stop : standard >= start || standard < stop;
  return isSummer ? HOUR : 0;
}

/** The wall time that days and slots follow. */
export const baseTime = (box: Box, now: number): number => now + box.clockOffset + summerHour(box, "base", now);

/** How far the times on screen are ahead of the base clock. */
export function shownAhead(box: Box, model: Model, now: number): number {
  const { hoursAhead = 0, minutesAhead = 0, observeDaylightSaving } = box.configuration ?? {};
  if (!has(model, "gates")) return hoursAhead * HOUR;
  const local = observeDaylightSaving ? summerHour(box, "local", now) : 0;
  return hoursAhead * HOUR + minutesAhead * MINUTE + local - summerHour(box, "base", now);
}
