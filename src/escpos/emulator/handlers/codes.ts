/** What the commands for barcodes, QR codes and PDF417 codes do on the virtual printer. */
import { isUtf8 } from "node:buffer";
import type { Raster } from "../../../graphics/dither";
import { twoDigits } from "../../../schema/time-fields";
import type { Command } from "../../codec/decode-commands";
import { BARCODE_RULES, PDF417_AS_BARCODE, SYMBOLOGIES } from "../../codec/tables/symbologies";
import {
  drawBars,
  fittedPdf417,
  symbolMatrix,
  pdf417Modules,
  qrModules,
  qrSide,
  totalWidth,
} from "../../drawing/draw-codes";
import { createRaster, scale } from "../../drawing/raster";
import { PLAIN } from "../../drawing/text-style";
import { digitOr, type Handler, type PrinterState, type HandlerTable } from "../state";
import * as barcodes from "../../drawing/barcode-rules";

const { CODE128 } = barcodes;
const GS1_128 = 74;
/** By the `m` of an Epson's `GS k`. */
const DATABARS: Partial<Record<number, string>> = { 75: "databaromni", 76: "databartruncated", 77: "databarlimited" };
const MAX_PDF417 = 1100;

/** The bars, or why there are none. */
type Reading = barcodes.Bars | string;

/** An Epson's Code 128: characters, with `{` before a change of set or a function. */
function readBraces(data: Buffer, module: number, kind: "code128" | "gs1-128"): Reading {
  const isGs1 = kind === "gs1-128";
  const values: number[] = [];
  let set: barcodes.CodeSet | undefined;
  let caption = "";
  let isShifted = false;
  for (let at = 0; at < data.length; at++) {
    const escape = data[at] === 0x7b ? String.fromCharCode(data[++at]) : "{";
    if (escape === "A" || escape === "B" || escape === "C") {
      if (escape !== set) {
        values.push(CODE128[`${set ? "to" : "start"}${escape}`], ...(isGs1 && !set ? [CODE128.fnc1] : []));
      }
      set = escape;
    } else if (!set) return "its data must start with {A, {B or {C";
    else if (escape === "{") {
      const other = set === "A" ? "B" : "A";
      const own = isShifted ? other : set;
      const [least, most] = { A: [0, 95], B: [32, 127], C: [0, 99] }[own];
      if (data[at] < least || data[at] > most) return `set ${own} lacks the byte ${data[at]}`;
      values.push(barcodes.valueIn(own, data[at]));
      caption += own === "C" ? twoDigits(data[at]) : String.fromCharCode(Math.max(0x20, data[at]));
    } else {
      const value = [CODE128.shift, CODE128.fnc1, 97, 96, set === "A" ? 101 : 100]["S1234".indexOf(escape)] as
        number | undefined;
      if (value === undefined) return `{${escape} means nothing`;
      values.push(value);
    }
    isShifted = escape === "S";
  }
  return values.length < 2 ? "it is empty" : { widths: barcodes.code128Widths(values, module), caption };
}

/** An A794's Code 128: the symbol values themselves, which the host must end with the check symbol. */
function readValues(data: Buffer, module: number): Reading {
  const [start, ...rest] = data;
  if (!(start >= CODE128.startA && start <= CODE128.startC) || rest.length < 2 || rest.some((value) => value > 102)) {
    return "its data must be a start code, then values up to 102";
  }
  const values = [...data.subarray(0, -1)];
  if (barcodes.checkSymbol(values) !== data.at(-1)) return "it lacks its check symbol, so no scanner would read it";
  let set = "ABC"[start - CODE128.startA];
  let caption = "";
  for (const value of values.slice(1)) {
    if (value < (set === "C" ? 100 : 96)) {
      const code = set === "A" && value >= 64 ? 0x20 : value + 32;
      caption += set === "C" ? twoDigits(value) : String.fromCharCode(code);
    } else set = "CBA"[value - CODE128.toC] ?? set;
  }
  return { widths: barcodes.code128Widths(values, module), caption };
}

function readBarcode({ model, volatile, note }: PrinterState, number: number, data: Buffer): Reading {
  const { module } = volatile.barcode;
  const text = data.toString("latin1");
  const { gs1, code128, shortUpcE } = model.firmware.barcodes;
  const type = SYMBOLOGIES.find((name) => BARCODE_RULES[name].number === number);
  const databar = gs1 ? DATABARS[number] : undefined;
  if (databar && /^[01]\d{12}$/.test(text)) {
    // These start with a space, after a bar of no width.
    const widths = barcodes.moduleWidths(databar, `(01)${text}`).map((width) => width * module);
    return { widths, caption: `(01)${text}${barcodes.checkDigit(text)}` };
  }
  if (number === GS1_128 && gs1) return readBraces(data, module, "gs1-128");
  if (!type) return "this kind is not drawn here";
  if (type === "code128") return code128 === "values" ? readValues(data, module) : readBraces(data, module, "code128");
  const { pattern, allowed, digits } = BARCODE_RULES[type];
  const isShort = type === "upce" && text.length < 11;
  if (!pattern.test(type === "codabar" ? text.toUpperCase() : text) || (isShort && !shortUpcE)) {
    return `${type} takes ${allowed}`;
  }
  const whole = type === "upce" ? barcodes.widenUpcE(text) : text;
  if (type === "upce" && !barcodes.narrowUpcA(whole)) return "the number has too few zeros for upce";
  if (whole.length === digits && !whole.endsWith(barcodes.checkDigit(whole.slice(0, -1)))) {
    note(`The check digit of ${text} is wrong. It is drawn corrected; a real printer's barcode would not scan.`);
  }
  return barcodes.makeBars(type, whole, module);
}

function printSymbol(printer: PrinterState, name: string, width: number, height: number, draw: () => Raster): boolean {
  const fits = width <= printer.line.room;
  if (fits) printer.line.printAlone({ left: 0, width, height, draw, weight: 4096 });
  else printer.note(`The ${name} was not printed: it is ${width} dots wide, and the line ${printer.line.room}.`);
  return fits;
}

function printMatrix(
  printer: PrinterState,
  name: string,
  modules: Raster | undefined,
  across: number,
  down: number,
): void {
  if (!modules) printer.note(`The ${name} was not printed: its data is missing or does not fit.`);
  else printSymbol(printer, name, modules.width * across, modules.height * down, () => scale(modules, across, down));
}

const barcode: Handler = (printer, command) => {
  const { line, model, volatile } = printer;
  const { module, height, caption, font } = volatile.barcode;
  const [kind] = command.values;
  const [number, data] = kind < 65 ? [kind + 65, command.data.subarray(0, -1)] : [kind, command.data.subarray(1)];
  if (!printer.startsLine(command)) return;
  if (number === PDF417_AS_BARCODE && model.firmware.barcodes.pdf417 === "barcode") {
    const fits = data.length > 0 && data.length <= MAX_PDF417;
    printMatrix(printer, "PDF417", fits ? fittedPdf417(data, line.room / module) : undefined, module, module * 3);
    return;
  }
  const bars = model.barcodes ? readBarcode(printer, number, data.subarray(0, 255)) : "this printer has none";
  if (typeof bars === "string") {
    printer.note(`The barcode was not printed: ${bars}.`);
    return;
  }
  const width = totalWidth(bars.widths);
  const text = line.textMark(bars.caption, { ...PLAIN, font });
  const left = Math.max(0, line.alignedLeft(width) + ((width - text.width) >> 1));
  if (caption & 1 && width <= line.room) line.printAlone(text, left);
  const isPrinted = printSymbol(printer, "barcode", width, height, () => drawBars(bars.widths, height));
  if (caption & 2 && isPrinted) line.printAlone(text, left);
};

function printQr(printer: PrinterState): void {
  const { isMicro, module, level, data } = printer.volatile.qr;
  const side = qrSide(data.length, level);
  if (side && !isMicro && isUtf8(data)) {
    const draw = (): Raster => scale(qrModules(data.toString(), level) ?? createRaster(0, 0), module, module);
    printSymbol(printer, "QR code", side * module, side * module, draw);
    return;
  }
  const options = { eclevel: level.toUpperCase() };
  printMatrix(
    printer,
    "QR code",
    side ? symbolMatrix(isMicro ? "microqrcode" : "qrcode", data, options) : undefined,
    module,
    module,
  );
}

function printPdf417(printer: PrinterState): void {
  const { data, module, rowHeight, ...shape } = printer.volatile.pdf417;
  // Where not even one column fits, the narrowest symbol tells the log by how much.
  const make = (): Raster | undefined =>
    (shape.columns > 0 ? undefined : fittedPdf417(data, printer.line.room / module, shape)) ??
    pdf417Modules(data, { ...shape, columns: shape.columns || 1 });
  printMatrix(
    printer,
    "PDF417",
    data.length > 0 && data.length <= MAX_PDF417 ? make() : undefined,
    module,
    module * rowHeight,
  );
}

/** `GS ( k`: the kind of symbol, a letter for what to do, and its operands. */
function symbol(printer: PrinterState, command: Command): void {
  const { model, volatile } = printer;
  const [kind, letter, value, second] = command.data;
  const within = (least: number, most: number, act: () => unknown): void => {
    if (value >= least && value <= most) act();
    else printer.note(`Ignored a setting of a QR or PDF417 code: ${value} is out of range.`);
  };
  const { qr, pdf417 } = volatile;
  const stored = (): Buffer => Buffer.from(command.data.subarray(3));
  const actions: Partial<Record<string, [number, number, () => unknown]>> =
    kind === 0x31
      ? {
          A: [
            0x31,
            0x33,
            () => {
              qr.isMicro = value === 0x33;
            },
          ],
          C: [
            1,
            16,
            () => {
              qr.module = value;
            },
          ],
          E: [
            0x30,
            0x33,
            () => {
              qr.level = (["l", "m", "q", "h"] as const)[value - 0x30];
            },
          ],
          P: [
            0x30,
            0x30,
            () => {
              qr.data = stored();
            },
          ],
        }
      : {
          A: [
            0,
            30,
            () => {
              pdf417.columns = value;
            },
          ],
          B: [
            0,
            90,
            () => {
              pdf417.rows = value;
            },
          ],
          C: [
            2,
            8,
            () => {
              pdf417.module = value;
            },
          ],
          D: [
            2,
            8,
            () => {
              pdf417.rowHeight = value;
            },
          ],
          // A share of the data, in place of a level, is left to the encoder.
          E: [
            0x30,
            0x31,
            () => {
              pdf417.level = value === 0x30 ? second - 0x30 : undefined;
            },
          ],
          F: [
            0,
            1,
            () => {
              pdf417.truncated = value === 1;
            },
          ],
          P: [
            0x30,
            0x30,
            () => {
              pdf417.data = stored();
            },
          ],
        };
  const action = actions[String.fromCharCode(letter)];
  if (!(kind === 0x31 ? model.qr : kind === 0x30 && model.pdf417)) {
    printer.note("This printer lacks that kind of symbol, so its command was printed as text.");
    printer.line.addText(Buffer.from([0x6b, ...command.data.filter((byte) => byte >= 0x20)]));
  } else if (action) within(...action);
  else if (letter === 0x51 && printer.startsLine(command)) (kind === 0x31 ? printQr : printPdf417)(printer);
}

export const CODE_HANDLERS = {
  barcode,
  symbol,
  "barcode-height": (printer, command) => {
    if (command.values[0] === 0) printer.refuse(command);
    else printer.volatile.barcode.height = command.values[0];
  },
  "barcode-width": (printer, command) => {
    const module = command.values[0] + printer.model.firmware.barcodes.extraModule;
    if (module < 2 || module > 6) printer.refuse(command);
    else printer.volatile.barcode.module = module;
  },
  "caption-position": (printer, command) => {
    if (digitOr(command.values[0]) > 3) printer.refuse(command);
    else printer.volatile.barcode.caption = digitOr(command.values[0]);
  },
  "caption-font": ({ volatile }, { values }) => {
    volatile.barcode.font = digitOr(values[0]) ? "small" : "normal";
  },
} satisfies HandlerTable<Handler>;
