/** Everything that one emulated sign holds. It is plain data, so a sign can be copied. */
import { ignore } from "../../base/util";
import { localTime, WEEKDAYS } from "../../schema/time-fields";
import { decodeCounters, encodeCounters } from "../codec/counters";
import { fileKey, poolCost, type Allocation } from "../codec/files";
import type { PictureData } from "../codec/picture-data";
import { ALWAYS, DAILY, decodeDays, decodeWindow, isWithin } from "../codec/schedule";
import { PRIORITY_LABEL } from "../codec/tables/codes";
import { has, type Model } from "../models";
import type { Counter } from "../schema/counter";

export interface StoredFile extends Allocation {
  data: string;
  picture?: PictureData;
  days?: string;
  /** It was within its times when the sign was last looked at. */
  wasDue?: boolean;
}

/** The special functions that a sign stores as they were written. */
export type Register = "speaker" | "timeFormat" | "runSequence" | "dimming" | "temperatureOffset" | "acknowledge";

export interface SignState {
  address: string;
  files: Map<string, StoredFile>;
  priority: string;
  registers: Record<Register, string>;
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

export const emptyFile = (entry: Allocation): [string, StoredFile] => [fileKey(entry), { ...entry, data: "" }];

export const factoryFiles = ({ pool }: Model): SignState["files"] =>
  new Map([emptyFile({ kind: "text", label: "A", size: pool - 22, times: ALWAYS })]);

export function createSignState(model: Model, address: string, now: number): SignState {
  return {
    address,
    files: factoryFiles(model),
    priority: "",
    registers: {
      speaker: "FF",
      timeFormat: "S",
      runSequence: "",
      dimming: "0000",
      temperatureOffset: has(model, "actualTemperature") ? "+000" : "+0",
      acknowledge: "0",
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

export const signClock = (state: SignState, now: number): Date => new Date(now + state.clockOffset);
export const signWeekday = (state: SignState, now: number): number =>
  (signClock(state, now).getDay() + state.dayOffset) % 7;

export const textFiles = (state: SignState): StoredFile[] =>
  [...state.files.values()].filter(({ kind }) => kind === "text");

export const spareMemory = (state: SignState, { pool }: Model): number =>
  Math.max(0, pool - poolCost([...state.files.values()]));

/** Memory that the table leaves over goes to the first TEXT file. */
export function usableSize(file: StoredFile, state: SignState, model: Model): number {
  return (file.size ?? 0) + (file === textFiles(state)[0] ? spareMemory(state, model) : 0);
}

/** Without a sequence of its own, a sign runs its files in the order of their allocation. */
export const runSequence = (state: SignState): string =>
  state.registers.runSequence ||
  `TU${textFiles(state)
    .map(({ label }) => label)
    .join("")}`;

/** The TEXT files that are taking turns now. In the order that deletes, one whose time has ended goes. */
export function runningFiles(state: SignState, now: number): { label: string; data: string }[] {
  if (state.priority) return [{ label: PRIORITY_LABEL, data: state.priority }];
  const [order, , ...labels] = runSequence(state);
  // An empty sequence freezes the last message.
  if (labels.length === 0 && state.first !== undefined) labels.push(state.first);
  const isDue = ({ times = ALWAYS, days = DAILY }: StoredFile): boolean =>
    order === "S" ||
    (isWithin(decodeWindow(times), localTime(signClock(state, now))) &&
      decodeDays(days).includes(WEEKDAYS[signWeekday(state, now)]));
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
      const clock = signClock(state, time);
      const isDue =
        counter.unit === "minutes" ||
        (clock.getMinutes() === counter.minute && (counter.unit === "hours" || clock.getHours() === counter.hour));
      if (!isDue || !isWithin(counter, localTime(clock)) || (!counter.weekends && signWeekday(state, time) % 6 === 0)) {
        continue;
      }
      counter.value = (counter.value + (counter.direction === "up" ? counter.step : 1e8 - counter.step)) % 1e8;
      if (counter.value !== counter.target) continue;
      for (const file of textFiles(state)) {
        if (counter.targetFiles.some((label) => label === file.label)) file.times = ALWAYS;
      }
      if (counter.reload) counter.value = counter.initial;
    }
  }
}
