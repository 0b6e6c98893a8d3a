/** What each write does to an emulated sign. */
import { minutesOf } from "../../schema/time-fields";
import { PRIORITY_LABEL, SHORT_FILE } from "../codec/tables/codes";
import type { Counter } from "../codec/counters";
import { ERROR_BITS, type Command } from "../codec/decode-command";
import { decodeLargeTable, decodeTable, entriesOf, poolCost, type Allocation } from "../codec/files";
import { has, type Feature, type Model } from "../models";
import type { PictureData } from "../content/encode-picture";
import { clockOf, dayOf, emptyFile, factoryFiles, type SignState } from "./state";

export interface Write {
  state: SignState;
  model: Model;
  /** The command as it came, and what it means. */
  raw: string;
  decoded: Command;
  now: number;
  /** Says what the sign did silently, and sets a bit of its error register. */
  note: (text: string, error?: number) => void;
}

const ILLEGAL = ERROR_BITS["illegal command or label"];
const MAX_LARGE_PIXELS = 1024 * 1024;

function writeText({ state, raw, now, note }: Write): void {
  const [label, data] = [raw[1], raw.slice(2)];
  const file = state.files.get(`text/${label}`);
  const size = label === PRIORITY_LABEL ? SHORT_FILE : file?.size;
  if (size === undefined) {
    note(`Dropped TEXT file ${label}: it is not in the memory configuration.`, ILLEGAL);
    return;
  }
  if (data.length > size)
    note(
      `Cut TEXT file ${label} short: it has ${data.length} bytes, and ${size} are allocated.`,
      ERROR_BITS["buffer overflow"],
    );
  if (label === PRIORITY_LABEL) state.priority = data.slice(0, size);
  else if (file) file.data = data.slice(0, size);
  state.first = label;
  state.startedAt = now;
}

function writeString({ state, raw, note }: Write): void {
  const [label, data] = [raw[1], raw.slice(2)];
  const file = state.files.get(`string/${label}`);
  const fits = data.length <= Math.min(file?.size ?? 0, SHORT_FILE);
  if (!file) note(`Dropped STRING file ${label}: it is not in the memory configuration.`, ILLEGAL);
  else if (!fits)
    note(`Emptied STRING file ${label}: it has ${data.length} bytes, and ${file.size ?? 0} are allocated.`, ILLEGAL);
  if (file) file.data = fits ? data : "";
}

function writePicture({ state, raw, decoded, note }: Write): void {
  const { label, width, height, rows } = decoded as unknown as PictureData & { label: string };
  const file = state.files.get(`${raw[0] === "I" ? "dots" : "large"}/${label}`);
  if (!file) note(`Dropped picture ${label}: it is not in the memory configuration.`, ILLEGAL);
  else if (file.width !== width || file.height !== height || (file.colors === "rgb") !== (raw[0] === "K")) {
    note(
      `Dropped picture ${label}: it is ${width} by ${height}, which with its colours does not match its allocation.`,
      ILLEGAL,
    );
  } else file.picture = { width, height, rows };
}

export function configure(
  { state, model, note }: Pick<Write, "state" | "model" | "note">,
  entries: Allocation[],
): void {
  const last = entries.at(-1);
  if (poolCost(entries) > model.pool) {
    note(
      `Dropped the memory configuration: it takes ${poolCost(entries)} bytes, and the sign has ${model.pool}.`,
      ILLEGAL,
    );
    return;
  }
  if (last?.kind === "text" && last.size === 0) last.size = model.pool - poolCost(entries);
  state.dark = has(model, "betabrite") && !state.cleared;
  if (state.dark) note("A BetaBrite shows nothing after a configuration that no bare clear preceded.");
  const large = [...state.files].filter(([, { kind }]) => kind === "large");
  state.files = new Map([...entries.map(emptyFile), ...large]);
  state.registers["."] = "";
  state.cleared = false;
}

function configurePictures({ state, raw, note }: Write): void {
  const kept = [...state.files].filter(([, { kind }]) => kind !== "large" || raw[1] === "9");
  const files = new Map([...kept, ...(decodeLargeTable(raw.slice(2)) ?? []).map(emptyFile)]);
  const pixels = [...files.values()].reduce((sum, { width = 0, height = 0 }) => sum + (width + 16) * (height + 1), 0);
  if (pixels > MAX_LARGE_PIXELS)
    note("Dropped the picture configuration: it is larger than the sign's memory.", ILLEGAL);
  else state.files = files;
}

/** Writing either table ends an alert. */
function writeTable(property: "times" | "days", entry: RegExp): (write: Write) => void {
  return ({ state, raw, note }) => {
    if (state.priority) note(`The run ${property} table ended the priority message.`);
    state.priority = "";
    for (const [, label, code] of entriesOf(raw.slice(2), entry) ?? []) {
      const file = state.files.get(`text/${label}`);
      if (file) file[property] = code;
      else note(`Dropped the run ${property} of TEXT file ${label}: it is not in the memory configuration.`, ILLEGAL);
    }
  };
}

/** The weekday is a register of its own, which setting the date leaves alone. */
function moveClock({ state, now }: Write, move: (clock: Date) => void): void {
  const [day, clock] = [dayOf(state, now), clockOf(state, now)];
  move(clock);
  state.clockOffset = clock.getTime() - now;
  state.dayOffset = (day - clock.getDay() + 7) % 7;
}

const store = ({ state, raw }: Write): void => {
  state.registers[raw[1]] = raw.slice(2);
};
const sound = ({ state, decoded, note }: Write): void => {
  note(
    state.registers["!"] === "00"
      ? `Sound: ${decoded.command}.`
      : "No sound: the speaker is disabled. Enable it with set-speaker.",
  );
};

/** By command: what it does, and what the sign must have for that. */
export const WRITES: Partial<Record<string, readonly [(write: Write) => void, Feature?]>> = {
  "write-text": [writeText],
  "write-string": [writeString],
  "write-picture": [writePicture],
  "set-time": [
    (write) => {
      moveClock(write, (clock) => clock.setHours(0, minutesOf(String(write.decoded.time)), 0, 0));
    },
  ],
  "set-date": [
    (write) => {
      const [year, month, day] = String(write.decoded.date).split("-").map(Number);
      moveClock(write, (clock) => clock.setFullYear(year, month - 1, day));
    },
    "date",
  ],
  "set-day": [({ state, raw, now }) => (state.dayOffset = (Number(raw[2]) + 6 - clockOf(state, now).getDay()) % 7)],
  "set-time-format": [store],
  "set-speaker": [store],
  beep: [sound],
  "long-beep": [sound],
  tone: [sound],
  "speaker-on": [sound],
  "speaker-off": [sound],
  "set-run-time": [writeTable("times", /([^])(.{4})/)],
  "set-run-days": [writeTable("days", /([^])(..)/)],
  "set-run-sequence": [store],
  "set-dimming": [store, "dimming"],
  "set-dimming-level": [store, "solar"],
  "set-counters": [({ state, decoded }) => (state.counters = decoded.counters as Counter[])],
  "set-address": [({ state, raw }) => (state.address = raw.slice(2))],
  "set-temperature-offset": [store, "temperature"],
  "set-acknowledge": [store, "laterCodes"],
  "clear-errors": [({ state }) => (state.errors = 0)],
  bulletin: [
    ({ state, raw, decoded, now }) =>
      (state.bulletin = { data: raw.slice(7, 232), top: raw[1] === "T", times: Number(decoded.times), startedAt: now }),
    "bulletin",
  ],
  "stop-bulletin": [({ state }) => (state.bulletin = undefined), "bulletin"],
  "soft-reset": [({ state, now }) => Object.assign(state, { startedAt: now, first: undefined, bulletin: undefined })],
  "clear-memory": [
    ({ state, model }) =>
      Object.assign(state, {
        files: factoryFiles(model),
        registers: { ...state.registers, ".": "" },
        priority: "",
        cleared: true,
        dark: false,
      }),
  ],
  "set-memory": [
    (write) => {
      configure(write, decodeTable(write.raw.slice(2)) ?? []);
    },
  ],
  "set-picture-memory": [configurePictures, "largePictures"],
};
