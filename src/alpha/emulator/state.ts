/** Everything that one emulated sign holds. It is plain data, so a sign can be copied. */
import { localTime, WEEKDAYS } from "../../schema/time-fields";
import { ignore } from "../../base/util";
import { PRIORITY_LABEL } from "../codec/tables/codes";
import { decodeCounters, encodeCounters, type Counter } from "../codec/counters";
import { keyOfFile, type Allocation } from "../codec/files";
import type { Model } from "../models";
import type { PictureData } from "../content/encode-picture";
import { ALWAYS, DAILY, decodeDays, decodeWindow, isWithin } from "../codec/schedule";

export interface StoredFile extends Allocation {
  data: string;
  picture?: PictureData;
  days?: string;
  /** It was within its times when the sign was last looked at. */
  wasDue?: boolean;
}

export interface SignState {
  address: string;
  files: Map<string, StoredFile>;
  priority: string;
  /** Special functions that are only stored and read back, by label. */
  registers: Record<string, string>;
  errors: number;
  /** How far its clock is ahead of the host's, and its weekday ahead of its date. */
  clockOffset: number;
  dayOffset: number;
  counters: Counter[];
  countedTo: number;
  /** When the display last started afresh, and with which file. */
  startedAt: number;
  first?: string;
  bulletin?: { data: string; top: boolean; times: number; startedAt: number };
  /** Whether the last configuration command was a bare clear. */
  cleared: boolean;
  /** A BetaBrite shows nothing after a configuration that no bare clear preceded. */
  dark: boolean;
}

const MINUTE = 60_000;
const MOST_MINUTES = 100_000;

export const emptyFile = (entry: Allocation): [string, StoredFile] => [keyOfFile(entry), { ...entry, data: "" }];

export const factoryFiles = ({ pool }: Model): SignState["files"] =>
  new Map([emptyFile({ kind: "text", label: "A", size: pool - 22, times: ALWAYS })]);

export function createSignState(model: Model, address: string, now: number): SignState {
  return {
    address,
    files: factoryFiles(model),
    priority: "",
    registers: {
      "!": "FF",
      "'": "S",
      ".": "",
      "/": "0000",
      T: model.features.includes("solar") ? "+000" : "+0",
      s: "0",
    },
    errors: 0,
    clockOffset: 0,
    dayOffset: 0,
    counters: decodeCounters(encodeCounters([], ignore)) ?? [],
    countedTo: now,
    startedAt: now,
    cleared: false,
    dark: false,
  };
}

export const clockOf = (state: SignState, now: number): Date => new Date(now + state.clockOffset);
export const dayOf = (state: SignState, now: number): number => (clockOf(state, now).getDay() + state.dayOffset) % 7;

export const textFiles = (state: SignState): StoredFile[] =>
  [...state.files.values()].filter(({ kind }) => kind === "text");

/** Without a sequence of its own, a sign runs its files in the order of their allocation. */
export const sequenceOf = (state: SignState): string =>
  state.registers["."] ||
  `TU${textFiles(state)
    .map(({ label }) => label)
    .join("")}`;

/** The TEXT files that are taking turns now. In the order that deletes, one whose time has ended goes. */
export function runningFiles(state: SignState, now: number): { label: string; data: string }[] {
  if (state.priority) return [{ label: PRIORITY_LABEL, data: state.priority }];
  const [order, , ...labels] = sequenceOf(state);
  const isDue = ({ times = ALWAYS, days = DAILY }: StoredFile): boolean =>
    order === "S" ||
    (isWithin(decodeWindow(times), localTime(clockOf(state, now))) &&
      decodeDays(days).includes(WEEKDAYS[dayOf(state, now)]));
  const files = labels.flatMap((label) => state.files.get(`text/${label}`) ?? []);
  for (const file of files) {
    if (order === "D" && file.wasDue && !isDue(file)) file.data = "";
    file.wasDue = file.data !== "" && isDue(file);
  }
  return state.dark ? [] : files.filter(({ wasDue }) => wasDue);
}

/** Brings the counters up to `now`, minute by minute. */
export function runCounters(state: SignState, now: number): void {
  const first = Math.max(Math.floor(state.countedTo / MINUTE) + 1, Math.floor(now / MINUTE) - MOST_MINUTES);
  state.countedTo = now;
  for (const counter of state.counters.filter(({ on }) => on)) {
    for (let time = first * MINUTE; time <= now; time += MINUTE) {
      const clock = clockOf(state, time);
      const isDue =
        counter.unit === "minutes" ||
        (clock.getMinutes() === counter.minute && (counter.unit === "hours" || clock.getHours() === counter.hour));
      if (!isDue || !isWithin(counter, localTime(clock)) || (!counter.weekends && dayOf(state, time) % 6 === 0))
        continue;
      counter.value = (counter.value + (counter.direction === "up" ? counter.step : 1e8 - counter.step)) % 1e8;
      if (counter.value !== counter.target) continue;
      for (const file of textFiles(state))
        if (counter.targetFiles.some((label) => label === file.label)) file.times = ALWAYS;
      if (counter.reload) counter.value = counter.initial;
    }
  }
}
