/** An emulated sign's answers to reads. */
import { localTime, twoDigits } from "../../schema/time-fields";
import { hex, ignore } from "../../base/util";
import { CODES, PRIORITY_LABEL } from "../codec/tables/codes";
import { encodeCounters } from "../codec/counters";
import { encodeTable, poolCost, writeCommand } from "../codec/files";
import { has, type Model } from "../models";
import { ALWAYS, DAILY } from "../codec/schedule";
import { clockOf, dayOf, sequenceOf, textFiles, type SignState, type StoredFile } from "./state";

type Register = (state: SignState, model: Model, now: number) => string | undefined;

const stored =
  (label: string): Register =>
  (state) =>
    state.registers[label];
const filesOf = (state: SignState, large: boolean): StoredFile[] =>
  [...state.files.values()].filter(({ kind }) => (kind === "large") === large);
const time: Register = (state, _, now) => localTime(clockOf(state, now)).replace(":", "");
const free = (state: SignState, { pool }: Model): number => Math.max(0, pool - poolCost([...state.files.values()]));
const pool: Register = (state, model) => `${hex(model.pool, 4)},${hex(free(state, model), 4)}`;

/** Reading the error register clears it. */
export function takeErrors(state: SignState): string {
  const register = String.fromCharCode(0x40 | state.errors);
  state.errors = 0;
  return register;
}

const REGISTERS: Partial<Record<string, Register>> = {
  " ": time,
  "!": stored("!"),
  "'": stored("'"),
  '"': (state, model, now) =>
    `EMULATORA0199${time(state, model, now) ?? ""}${state.registers["'"]}${state.registers["!"]}${pool(state, model, now) ?? ""}`,
  "#": pool,
  // Spare memory goes to the first TEXT file.
  $: (state, model) =>
    encodeTable(
      filesOf(state, false).map((file) =>
        file === textFiles(state)[0] ? { ...file, size: (file.size ?? 0) + free(state, model) } : file,
      ),
    ),
  "&": (state, _, now) => String(dayOf(state, now) + 1),
  ")": (state) =>
    textFiles(state)
      .map(({ label, times = ALWAYS }) => label + times)
      .join(""),
  "*": takeErrors,
  "-": (state, model) => model.typeCode + state.address + takeErrors(state),
  ".": sequenceOf,
  "2": (state) =>
    textFiles(state)
      .map(({ label, days = DAILY }) => label + days)
      .join(""),
  ";": (state, model, now) => {
    const clock = clockOf(state, now);
    return has(model, "date")
      ? [clock.getMonth() + 1, clock.getDate(), clock.getFullYear() % 100].map(twoDigits).join("")
      : undefined;
  },
  "5": (state) => encodeCounters(state.counters, ignore),
  "8": (state, model) => (has(model, "largePictures") ? encodeTable(filesOf(state, true)) : undefined),
  T: (state, model) => (has(model, "temperature") ? state.registers.T : undefined),
};

function fileReply(file: StoredFile): string {
  const { kind, width = 0, height = 0, picture, size = 0 } = file;
  if (kind === "text" || kind === "string")
    return writeCommand({ ...file, data: file.data || (kind === "text" ? "\0".repeat(size) : "") });
  const digits = kind === "dots" ? 2 : 4;
  const rows =
    picture?.rows ?? Array.from({ length: height }, () => "0".repeat(width * (file.colors === "rgb" ? 6 : 1)));
  return writeCommand({
    ...file,
    data: hex(height, digits) + hex(width, digits) + rows.map((row) => row + CODES.line).join(""),
  });
}

/** The commands of the reply, or undefined if the sign has nothing to answer with. */
export function answer(state: SignState, model: Model, command: string, now: number): string[] | undefined {
  const register = (label: string): string[] => {
    const data = REGISTERS[label]?.(state, model, now);
    return data === undefined ? [] : [`E${label}${data}`];
  };
  const label = command.slice(1);
  if (command === "F%")
    return [
      ...[" ", "$"].flatMap(register),
      ...filesOf(state, false).map(fileReply),
      ...[".", "2", "&", "5"].flatMap(register),
    ];
  if (command[0] === "F")
    return register(label)
      .map((reply) => [reply])
      .at(0);
  if (command === `B${PRIORITY_LABEL}`) return [`A${PRIORITY_LABEL}${state.priority}`];
  const kind = { B: "text", H: "string", J: "dots" }[command[0]] ?? "large";
  const file = state.files.get(`${kind}/${kind === "large" ? label.trimStart() : label}`);
  if (file) return [fileReply(file)];
  return kind === "string" ? [`G${label}`] : undefined;
}
