/** What the commands for code pages and user-defined characters do on the virtual printer. */
import { ignore } from "../../../base/util";
import { fromColumns } from "../../drawing/raster";
import type { Action, Machine, Table } from "../state";

function selectPage(machine: Machine, number: number): void {
  const { pages, rarePages } = machine.model;
  const name = [...pages, ...rarePages].find(([candidate]) => candidate === number)?.[1];
  if (name) machine.head.codePage = name;
  else machine.note(`Ignored code page ${number}: this printer lacks it.`);
}

/** An Epson keeps user-defined characters for each font apart. */
const characterKey = ({ model, head }: Machine, byte: number): number =>
  model.dialect === "epson" && head.style.font === "small" ? byte + 0x100 : byte;

const defineCharacters: Action = (machine, command) => {
  const [[depth, first, last], { data }] = [command.values, command];
  const { session, flash, power } = machine;
  for (let [byte, at] = [first, 0]; byte <= last; byte++, at += 1 + data[at] * depth) {
    if (at >= data.length || data[at] > 16) {
      machine.refuse(command);
      return;
    }
    const shape = fromColumns(data.subarray(at + 1, at + 1 + data[at] * depth), depth);
    if (!power.charactersInFlash) session.characters.set(characterKey(machine, byte), shape);
    else if (flash.characters.has(byte))
      machine.note(`Ignored character ${byte}: it is in flash, which must be erased.`);
    else flash.characters.set(byte, shape);
  }
};

const selectCharacters: Action = (machine, { values: [value] }) => {
  const { head, session, flash, model } = machine;
  const isUser = model.dialect === "a794" ? value === 1 : (value & 1) === 1;
  head.shapeOf = isUser
    ? (byte) =>
        byte === 0x20 ? undefined : (session.characters.get(characterKey(machine, byte)) ?? flash.characters.get(byte))
    : undefined;
  if (model.dialect === "a794" && (value === 0 || value === 2)) head.codePage = value === 0 ? "437" : "850";
};

export const CHARACTER_ACTIONS = {
  "code-page": (machine, { values }) => {
    selectPage(machine, values[0]);
  },
  "international-set": (machine, { values: [number] }) => {
    const { dialect, emulation } = machine.model;
    if (dialect === "a794" && emulation !== "tm-t88") selectPage(machine, number);
    else if (number > 0) machine.note(`National character set ${number} is not drawn: ASCII stays as it is.`);
  },
  "character-set": selectCharacters,
  "define-characters": defineCharacters,
  "cancel-character": (machine, { values }) => machine.session.characters.delete(characterKey(machine, values[0])),
  "copy-characters": ({ session }) => {
    session.characters.clear();
  },
  "cjk-on": ({ head, model, note }) => {
    head.isCjk = model.cjk !== "none";
    if (!head.isCjk) note("Ignored cjk-on: this printer has no two-byte font.");
  },
  "cjk-off": ({ head }) => (head.isCjk = false),
  "cjk-mode": ignore,
  "cjk-underline": ignore,
  "cjk-system": ignore,
  "cjk-spacing": ignore,
} satisfies Table<Action>;
