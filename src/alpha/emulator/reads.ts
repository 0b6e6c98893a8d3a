/** An emulated sign's answers to reads. */
import { hex, ignore, nameOf } from "../../base/util";
import { localTime, twoDigits } from "../../schema/time-fields";
import { encodeCounters } from "../codec/counters";
import { encodeTable, fileKey, writeCommand, type FileKind } from "../codec/files";
import { ALWAYS, DAILY } from "../codec/schedule";
import { CODES, PRIORITY_LABEL } from "../codec/tables/codes";
import { COMMAND_CODES, READ, WRITE, type SpecialFunction } from "../codec/tables/commands";
import { has, type Model } from "../models";
import {
  runSequence,
  signClock,
  signWeekday,
  spareMemory,
  textFiles,
  usableSize,
  type Register,
  type SignState,
  type StoredFile,
} from "./state";

type Reader = (state: SignState, model: Model, now: number) => string | undefined;

const stored =
  (register: Register): Reader =>
  (state) =>
    state.registers[register];
const poolFiles = (state: SignState): StoredFile[] => [...state.files.values()].filter(({ kind }) => kind !== "large");
const largeFiles = (state: SignState): StoredFile[] => [...state.files.values()].filter(({ kind }) => kind === "large");
const time: Reader = (state, _, now) => localTime(signClock(state, now)).replace(":", "");
const pool: Reader = (state, model) => `${hex(model.pool, 4)},${hex(spareMemory(state, model), 4)}`;

/** Reading the error register clears it. */
export function takeErrors(state: SignState): string {
  const register = String.fromCharCode(0x40 | state.errors);
  state.errors = 0;
  return register;
}

const READERS: Partial<Record<SpecialFunction, Reader>> = {
  time,
  speaker: stored("speaker"),
  timeFormat: stored("timeFormat"),
  info: (state, model, now) =>
    `EMULATORA0199${time(state, model, now) ?? ""}${state.registers.timeFormat}${state.registers.speaker}${pool(state, model, now) ?? ""}`,
  pool,
  memory: (state, model) =>
    encodeTable(poolFiles(state).map((file) => ({ ...file, size: usableSize(file, state, model) }))),
  day: (state, _, now) => String(signWeekday(state, now) + 1),
  runTimes: (state) =>
    textFiles(state)
      .map(({ label, times = ALWAYS }) => label + times)
      .join(""),
  errors: takeErrors,
  networkQuery: (state, model) => model.typeCode + state.address + takeErrors(state),
  runSequence,
  runDays: (state) =>
    textFiles(state)
      .map(({ label, days = DAILY }) => label + days)
      .join(""),
  date: (state, model, now) => {
    const clock = signClock(state, now);
    return has(model, "date")
      ? [clock.getMonth() + 1, clock.getDate(), clock.getFullYear() % 100].map(twoDigits).join("")
      : undefined;
  },
  counters: (state, model) => (has(model, "counters") ? encodeCounters(state.counters, ignore) : undefined),
  pictureMemory: (state, model) => (has(model, "largePictures") ? encodeTable(largeFiles(state)) : undefined),
  temperatureOffset: (state, model) => (has(model, "temperature") ? state.registers.temperatureOffset : undefined),
};

function fileReply(file: StoredFile): string {
  const { kind, picture, size = 0 } = file;
  const { width = 0, height = 0 } = picture ?? file;
  if (kind === "text" || kind === "string") {
    return writeCommand({ ...file, data: file.data || (kind === "text" ? "\0".repeat(size) : "") });
  }
  const digits = kind === "dots" ? 2 : 4;
  const rows =
    picture?.rows ?? Array.from({ length: height }, () => "0".repeat(width * (file.colors === "rgb" ? 6 : 1)));
  return writeCommand({
    ...file,
    data: hex(height, digits) + hex(width, digits) + rows.map((row) => row + CODES.line).join(""),
  });
}

const FILE_KINDS: Partial<Record<string, FileKind>> = {
  [COMMAND_CODES.readText]: "text",
  [COMMAND_CODES.readString]: "string",
  [COMMAND_CODES.readDots]: "dots",
};

/** The commands of the reply, or undefined if the sign has nothing to answer with. */
export function answer(state: SignState, model: Model, command: string, now: number): string[] | undefined {
  const read = (...names: SpecialFunction[]): string[] =>
    names.flatMap((name) => {
      const data = READERS[name]?.(state, model, now);
      return data === undefined ? [] : WRITE[name] + data;
    });
  const special = nameOf(READ, command);
  if (special === "dump") {
    const files = poolFiles(state).map(fileReply);
    return [...read("time", "memory"), ...files, ...read("runSequence", "runDays", "day", "counters")];
  }
  if (special) {
    const reply = read(special);
    return reply.length > 0 ? reply : undefined;
  }
  const kind = FILE_KINDS[command[0]] ?? "large";
  const label = kind === "large" ? command.slice(1).trimStart() : command.slice(1);
  if (kind === "text" && label === PRIORITY_LABEL) return [writeCommand({ kind, label, data: state.priority })];
  const file = state.files.get(fileKey({ kind, label }));
  if (file) return [fileReply(file)];
  return kind === "string" ? [writeCommand({ kind, label, data: "" })] : undefined;
}
