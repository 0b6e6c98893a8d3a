/** What each write does to an emulated sign. */
import { minutesOf, WEEKDAYS } from "../../schema/time-fields";
import type { Command, CommandNamed } from "../codec/command";
import { decodeLargeTable, decodeTable, fileKey, matchEntries, poolCost, type Allocation } from "../codec/files";
import { ERROR_BITS, PRIORITY_LABEL, SHORT_FILE } from "../codec/tables/codes";
import { COMMAND_CODES, writesAny } from "../codec/tables/commands";
import { has, type Feature, type Model } from "../models";
import { emptyFile, factoryFiles, signClock, signWeekday, usableSize, type Register, type SignState } from "./state";

export interface Write<Decoded = Command> {
  state: SignState;
  model: Model;
  /** The command as it came, and what it means. */
  raw: string;
  decoded: Decoded;
  now: number;
  /** Says what the sign did silently, and sets a bit of its error register. */
  note: (text: string, error?: number) => void;
}

const ILLEGAL = ERROR_BITS["illegal command or label"];
const MAX_LARGE_PIXELS = 1024 * 1024;

function writeText({ state, model, raw, now, note }: Write): void {
  const label = raw[1];
  const data = raw.slice(2);
  const file = state.files.get(`text/${label}`);
  const size = label === PRIORITY_LABEL ? SHORT_FILE : file && usableSize(file, state, model);
  if (size === undefined) {
    note(`Dropped TEXT file ${label}: it is not in the memory configuration.`, ILLEGAL);
    return;
  }
  if (data.length > size) {
    note(
      `Cut TEXT file ${label} short: it has ${data.length} bytes, and ${size} are allocated.`,
      ERROR_BITS["buffer overflow"],
    );
  }
  if (label === PRIORITY_LABEL) state.priority = data.slice(0, size);
  else if (file) file.data = data.slice(0, size);
  state.first = label;
  state.startedAt = now;
}

function writeString({ state, raw, note }: Write): void {
  const label = raw[1];
  const data = raw.slice(2);
  const file = state.files.get(`string/${label}`);
  const fits = data.length <= Math.min(file?.size ?? 0, SHORT_FILE);
  if (!file) note(`Dropped STRING file ${label}: it is not in the memory configuration.`, ILLEGAL);
  else if (!fits) {
    note(`Emptied STRING file ${label}: it has ${data.length} bytes, and ${file.size ?? 0} are allocated.`, ILLEGAL);
  }
  if (file) file.data = fits ? data : "";
}

function writePicture({ state, model, raw, decoded, note }: Write<CommandNamed<"write-picture">>): void {
  const { label, width, height, rows } = decoded;
  const file = state.files.get(fileKey({ kind: raw[0] === COMMAND_CODES.writeDots ? "dots" : "large", label }));
  const fits = (given: number, allocated = 0): boolean =>
    has(model, "smallerPictures") ? given <= allocated : given === allocated;
  const isRgb = raw[0] === COMMAND_CODES.writeRgb;
  if (!file) {
    note(`Dropped picture ${label}: it is not in the memory configuration.`, ILLEGAL);
  } else if (state.priority && has(model, "fussyPictures")) {
    note(`Dropped picture ${label}: this sign takes none while the priority message shows.`);
  } else if (!fits(width, file.width) || !fits(height, file.height) || (file.colors === "rgb") !== isRgb) {
    note(
      `Dropped picture ${label}: it is ${width} by ${height}, which with its colours does not match its allocation.`,
      ILLEGAL,
    );
  } else {
    file.picture = { width, height, rows };
  }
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
  state.dark = has(model, "needsBareClear") && !state.cleared;
  if (state.dark) note("A BetaBrite shows nothing after a configuration that no bare clear preceded.");
  const large = [...state.files].filter(([, { kind }]) => kind === "large");
  state.files = new Map([...entries.map(emptyFile), ...large]);
  state.registers.runSequence = "";
  state.cleared = false;
}

function configurePictures({ state, raw, note }: Write): void {
  const kept = [...state.files].filter(([, { kind }]) => kind !== "large" || writesAny(raw, "morePictureMemory"));
  const files = new Map([...kept, ...(decodeLargeTable(raw.slice(2)) ?? []).map(emptyFile)]);
  const pixels = [...files.values()].reduce((sum, { width = 0, height = 0 }) => sum + (width + 16) * (height + 1), 0);
  if (pixels > MAX_LARGE_PIXELS) {
    note("Dropped the picture configuration: it is larger than the sign's memory.", ILLEGAL);
  } else state.files = files;
}

/** Writing either table ends an alert. */
function writeTable(property: "times" | "days", entry: RegExp): (write: Write) => void {
  return ({ state, raw, note }) => {
    if (state.priority) note(`The run ${property} table ended the priority message.`);
    state.priority = "";
    for (const [, label, code] of matchEntries(raw.slice(2), entry) ?? []) {
      const file = state.files.get(`text/${label}`);
      if (file) file[property] = code;
      else note(`Dropped the run ${property} of TEXT file ${label}: it is not in the memory configuration.`, ILLEGAL);
    }
  };
}

/** The weekday is a register of its own, which setting the date leaves alone. */
function moveClock({ state, now }: Write, move: (clock: Date) => void): void {
  const day = signWeekday(state, now);
  const clock = signClock(state, now);
  move(clock);
  state.clockOffset = clock.getTime() - now;
  state.dayOffset = (day - clock.getDay() + 7) % 7;
}

function setTime(write: Write<CommandNamed<"set-time">>): void {
  moveClock(write, (clock) => clock.setHours(0, minutesOf(write.decoded.time), 0, 0));
}

function setDate(write: Write<CommandNamed<"set-date">>): void {
  const [year, month, day] = write.decoded.date.split("-").map(Number);
  moveClock(write, (clock) => clock.setFullYear(year, month - 1, day));
}

function setDay({ state, decoded, now }: Write<CommandNamed<"set-day">>): void {
  state.dayOffset = (WEEKDAYS.indexOf(decoded.day) + 7 - signClock(state, now).getDay()) % 7;
}

function store(register: Register): (write: Write) => void {
  return ({ state, raw }) => {
    state.registers[register] = raw.slice(2);
  };
}

function sound({ state, decoded, note }: Write): void {
  const isEnabled = state.registers.speaker === "00";
  note(isEnabled ? `Sound: ${decoded.command}.` : "No sound: the speaker is disabled. Enable it with set-speaker.");
}

function startBulletin({ state, raw, decoded, now }: Write<CommandNamed<"bulletin">>): void {
  state.bulletin = { data: raw.slice(7, 232), top: decoded.position === "top", times: decoded.times, startedAt: now };
}

function clearMemory({ state, model }: Write): void {
  Object.assign(state, { files: factoryFiles(model), priority: "", cleared: true, dark: false });
  state.registers.runSequence = "";
}

function setMemory(write: Write): void {
  configure(write, decodeTable(write.raw.slice(2)) ?? []);
}

type Handler<Name extends Command["command"]> = readonly [
  apply: (write: Write<CommandNamed<Name>>) => unknown,
  needs?: Feature,
];

/** By command: what it does, and what the sign must have for that. */
const HANDLERS: { [Name in Command["command"]]?: Handler<Name> } = {
  "write-text": [writeText],
  "write-string": [writeString],
  "write-picture": [writePicture, "pictures"],
  "set-time": [setTime],
  "set-date": [setDate, "date"],
  "set-day": [setDay],
  "set-time-format": [store("timeFormat")],
  "set-speaker": [store("speaker")],
  beep: [sound],
  "long-beep": [sound],
  tone: [sound],
  "speaker-on": [sound],
  "speaker-off": [sound],
  "set-run-time": [writeTable("times", /([^])(.{4})/)],
  "set-run-days": [writeTable("days", /([^])(..)/)],
  "set-run-sequence": [store("runSequence")],
  "set-dimming": [store("dimming"), "dimming"],
  "set-dimming-level": [store("dimming"), "lightSensor"],
  "set-counters": [({ state, decoded }) => Object.assign(state, { counters: decoded.counters }), "counters"],
  "set-address": [({ state, decoded }) => Object.assign(state, { address: decoded.newAddress })],
  "set-temperature-offset": [store("temperatureOffset"), "temperature"],
  "set-acknowledge": [store("acknowledge"), "laterCodes"],
  "clear-errors": [({ state }) => Object.assign(state, { errors: 0 })],
  bulletin: [startBulletin, "bulletin"],
  "stop-bulletin": [({ state }) => Object.assign(state, { bulletin: undefined }), "bulletin"],
  "soft-reset": [({ state, now }) => Object.assign(state, { startedAt: now, first: undefined, bulletin: undefined })],
  "clear-memory": [clearMemory],
  "set-memory": [setMemory],
  "set-picture-memory": [configurePictures, "largePictures"],
};

/** Carries out a write, or says that this sign has no such command. */
export function applyWrite(write: Write): void {
  const { decoded, model, note } = write;
  const [apply, needs] = (HANDLERS[decoded.command] as Handler<Command["command"]> | undefined) ?? [];
  if (apply && (!needs || has(model, needs))) apply(write);
  else note(`Dropped ${decoded.command}: this sign does not have that.`, ILLEGAL);
}
