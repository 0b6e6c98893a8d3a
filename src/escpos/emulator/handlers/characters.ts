/** What the commands for code pages and user-defined characters do on the virtual printer. */
import { ignore } from "../../../base/util";
import { fromColumns } from "../../drawing/raster";
import type { Handler, PrinterState, HandlerTable } from "../state";

function selectPage(printer: PrinterState, number: number): void {
  const { pages, rarePages } = printer.model;
  const name = [...pages, ...rarePages].find(([candidate]) => candidate === number)?.[1];
  if (name) printer.line.codePage = name;
  else printer.note(`Ignored code page ${number}: this printer lacks it.`);
}

const characterKey = ({ model, line }: PrinterState, byte: number): number =>
  model.firmware.hasCharactersPerFont && line.style.font === "small" ? byte + 0x100 : byte;

const defineCharacters: Handler = (printer, command) => {
  const [depth, first, last] = command.values;
  const { data } = command;
  const { volatile, flash, power } = printer;
  let at = 0;
  for (let byte = first; byte <= last; byte++) {
    if (at >= data.length || data[at] > 16) {
      printer.refuse(command);
      return;
    }
    const shape = fromColumns(data.subarray(at + 1, at + 1 + data[at] * depth), depth);
    at += 1 + data[at] * depth;
    if (!power.charactersInFlash) volatile.characters.set(characterKey(printer, byte), shape);
    else if (flash.characters.has(byte)) {
      printer.note(`Ignored character ${byte}: it is in flash, which must be erased.`);
    } else flash.characters.set(byte, shape);
  }
};

const selectCharacters: Handler = (printer, { values: [value] }) => {
  const { line, volatile, flash, model } = printer;
  const selectsPage = model.firmware.selectsPageWith.includes("character-set");
  const isUser = selectsPage ? value === 1 : (value & 1) === 1;
  line.userCharacter = isUser
    ? (byte) =>
        byte === 0x20 ? undefined : (volatile.characters.get(characterKey(printer, byte)) ?? flash.characters.get(byte))
    : undefined;
  if (selectsPage && (value === 0 || value === 2)) line.codePage = value === 0 ? "437" : "850";
};

export const CHARACTER_HANDLERS = {
  "code-page": (printer, { values }) => {
    selectPage(printer, values[0]);
  },
  "international-set": (printer, { values: [number] }) => {
    if (printer.model.firmware.selectsPageWith.includes("international-set")) selectPage(printer, number);
    else if (number > 0) printer.note(`National character set ${number} is not drawn: ASCII stays as it is.`);
  },
  "character-set": selectCharacters,
  "define-characters": defineCharacters,
  "cancel-character": (printer, { values }) => printer.volatile.characters.delete(characterKey(printer, values[0])),
  "copy-characters": ({ volatile }) => {
    volatile.characters.clear();
  },
  "cjk-on": ({ line, model, note }) => {
    line.isCjk = model.cjk !== "none";
    if (!line.isCjk) note("Ignored cjk-on: this printer has no two-byte font.");
  },
  "cjk-off": ({ line }) => {
    line.isCjk = false;
  },
  "cjk-mode": ignore,
  "cjk-underline": ignore,
  "cjk-system": ignore,
  "cjk-spacing": ignore,
} satisfies HandlerTable<Handler>;
