/** What the commands for pictures and logos do on the virtual printer. */
import type { Raster } from "../../../graphics/dither";
import type { Command } from "../../codec/decode-commands";
import { A794_WIDTH, MAX_LOGO_HEIGHT, MEMORIES } from "../../codec/tables/operands";
import { dotAt, fromColumns, paint, scale } from "../../drawing/raster";
import { hasCommand } from "../../models";
import { rasterMark } from "../paper";
import { digitOr, type Handler, type PrinterState, type HandlerTable } from "../state";

/** From 6 dots a millimetre to 8. */
const COARSE = 4 / 3;

/** The data is copied, so that the paper does not hold on to all that arrived with it. */
function fromRows(data: Buffer, width: number, height: number): Raster | undefined {
  const stride = Math.ceil(width / 8);
  if (stride * height === 0 || data.length < stride * height) return undefined;
  const raster = { width, height, stride, data: Uint8Array.from(data.subarray(0, stride * height)) };
  return width % 8 === 0 ? raster : paint(width, height, (x, y) => dotAt(raster, x, y));
}

function printPicture(printer: PrinterState, command: Command, raster: Raster | undefined, across = 1, down = 1): void {
  if (!raster) printer.note(`Ignored ${command.code}: there is no such picture.`);
  else if (printer.startsLine(command)) {
    const width = Math.round(raster.width * across);
    const height = Math.round(raster.height * down);
    printer.line.printAlone({ ...rasterMark(raster), width, height, draw: () => scale(raster, across, down) });
  }
}

/** Bit 0 of the mode doubles the width, and bit 1 the height. */
function printInMode(printer: PrinterState, command: Command, raster: Raster | undefined, given: number, by = 1): void {
  const mode = digitOr(given);
  if (mode > 3) printer.refuse(command);
  else printPicture(printer, command, raster, ((mode & 1) + 1) * by, ((mode >> 1) + 1) * by);
}

/** Modes from 32 have 24 dots in a column, and odd modes are twice as dense. */
function addBitImage({ line, power, model }: PrinterState, data: Buffer, mode: number): void {
  const depth = mode >= 32 ? 3 : 1;
  const single = depth === 1 ? model.firmware.eightDotScale : { across: 2, down: 1 };
  const by = power.isCoarse ? COARSE : 1;
  const across = (mode % 2 === 0 ? single.across : single.across / 2) * by;
  const fitting = Math.max(0, Math.floor((line.room - line.position) / across));
  line.add(rasterMark(scale(fromColumns(data.subarray(0, fitting * depth), depth), across, single.down * by)));
}

function printRow(printer: PrinterState, data: Buffer, left: number, times: number): void {
  const row = fromRows(data, data.length * 8, 1);
  if (printer.line.isInPage) printer.note("Ignored a raster row: page mode lacks them.");
  else if (row) printer.line.printAlone({ ...rasterMark(row), height: times, draw: () => scale(row, 1, times) }, left);
}

function storeInFlash({ flash, model, note }: PrinterState, key: number | string, logo: Raster): void {
  const { bytes, appendOnly } = model.firmware.logoFlash;
  const used = flash.used + logo.data.length - (appendOnly ? 0 : (flash.logos.get(key)?.data.length ?? 0));
  flash.lastLogoFitted = used <= bytes;
  if (!flash.lastLogoFitted) {
    note("Ignored a logo: the flash is full.");
    return;
  }
  flash.used = used;
  flash.logos.set(key, logo);
}

function storeLogo(printer: PrinterState, logo: Raster): void {
  const { model, power, volatile } = printer;
  volatile.logos.delete(power.logo);
  if (hasCommand(model, "memory-type") && power.logosInFlash) storeInFlash(printer, power.logo, logo);
  else volatile.logos.set(power.logo, logo);
}

/** A one-bit BMP file, from its seventh byte on. */
function fromBmp(rest: Buffer): Raster | undefined {
  const file = Buffer.concat([Buffer.alloc(6), rest]);
  if (file.length < 62 || file.readUInt16LE(28) !== 1) return undefined;
  const start = file.readUInt32LE(10);
  const width = file.readInt32LE(18);
  const rows = file.readInt32LE(22);
  const height = Math.abs(rows);
  const stride = Math.ceil(width / 32) * 4;
  if (width < 1 || width > A794_WIDTH || height < 1 || height > MAX_LOGO_HEIGHT) return undefined;
  const zeroIsDark = (file.at(14 + file.readUInt32LE(14)) ?? 0) < 0x80;
  const bits = { width, height, stride, data: file.subarray(start) };
  return paint(width, height, (x, y) => dotAt(bits, x, rows > 0 ? height - 1 - y : y) !== zeroIsDark);
}

/** `GS ( L`, whose second byte says what to do. */
const graphics: Handler = (printer, command) => {
  const { volatile, flash, model } = printer;
  const { data } = command;
  const [, action] = data;
  const sized = (at: number, from: number): Raster | undefined =>
    data.length > from ? fromRows(data.subarray(from), data.readUInt16LE(at), data.readUInt16LE(at + 2)) : undefined;
  const doubling = (at: number): [number, number] => [data[at] === 2 ? 2 : 1, data[at + 1] === 2 ? 2 : 1];
  if (!model.extended && model.pictures !== "graphics") printer.note("Ignored graphics: this printer lacks GS ( L.");
  else if (action === 0x70) {
    const raster = sized(6, 10);
    volatile.graphics = raster && scale(raster, ...doubling(3));
  } else if (action === 0x32 || action === 2) {
    printPicture(printer, command, volatile.graphics);
    volatile.graphics = undefined;
  } else if (action === 0x43) {
    const logo = sized(6, 11);
    if (logo) storeInFlash(printer, data.toString("latin1", 3, 5), logo);
  } else if (action === 0x45) {
    printPicture(printer, command, flash.logos.get(data.toString("latin1", 2, 4)), ...doubling(4));
  } else printer.note(`Graphics function ${action} has no effect here.`);
};

export const PICTURE_HANDLERS = {
  "raster-row": (printer, { data }) => {
    printRow(printer, data, 0, 1);
  },
  "repeated-row": (printer, { values: [left, , times], data }) => {
    printRow(printer, data, left * 8, times);
  },
  "bit-image": (printer, command) => {
    // A print head of nine pins has no modes of 24 dots.
    const modes = printer.model.firmware.eightDotScale.down === 1 ? [0, 1] : [0, 1, 32, 33];
    if (modes.includes(command.values[0])) addBitImage(printer, command.data, command.values[0]);
    else printer.refuse(command);
  },
  "single-density": (printer, { data }) => {
    addBitImage(printer, data, 0);
  },
  "double-density": (printer, { data }) => {
    addBitImage(printer, data, 1);
  },
  raster: (printer, command) => {
    const [mode, stride, rows] = command.values;
    printInMode(printer, command, fromRows(command.data, stride * 8, rows), mode);
  },
  graphics,
  "long-graphics": graphics,
  "coarse-dots": ({ power }, { values }) => {
    power.isCoarse = (values[0] & 1) === 1;
  },

  "select-logo": ({ power }, { values }) => {
    power.logo = values[0];
  },
  "memory-type": (printer, command) => {
    const [value] = command.values;
    const { logo, characters } = MEMORIES;
    if (value === logo.ram || value === logo.flash) printer.power.logosInFlash = value === logo.flash;
    else if (value === characters.ram || value === characters.flash) {
      printer.power.charactersInFlash = value === characters.flash;
    } else printer.refuse(command);
  },
  "define-logo": (printer, command) => {
    const [across, down] = command.values;
    if (across * down === 0 || across * 8 > printer.model.width + 7 || down * 8 > MAX_LOGO_HEIGHT) {
      printer.refuse(command);
    } else storeLogo(printer, fromColumns(command.data, down));
  },
  "bmp-logo": (printer, { data }) => {
    const logo = fromBmp(data);
    if (logo) storeLogo(printer, logo);
    else printer.note("Ignored a BMP logo: it must be monochrome, and at most 576 by 512.");
  },
  "print-logo": (printer, command) => {
    const { volatile, flash, power, model } = printer;
    const logo =
      volatile.logos.get(power.logo) ?? (hasCommand(model, "memory-type") ? flash.logos.get(power.logo) : undefined);
    printInMode(printer, command, logo, command.values[0], power.isCoarse ? COARSE : 1);
  },
  "define-nv-logos": (printer, { values: [count], data }) => {
    printer.flash.logos.clear();
    printer.flash.used = 0;
    let at = 0;
    for (let number = 1; number <= count; number++) {
      const across = data.readUInt16LE(at);
      const down = data.readUInt16LE(at + 2);
      const columns = data.subarray(at + 4, at + 4 + across * down * 8);
      at += 4 + columns.length;
      if (columns.length > 0) storeInFlash(printer, number, fromColumns(columns, down));
    }
  },
  "print-nv-logo": (printer, command) => {
    printInMode(printer, command, printer.flash.logos.get(command.values[0]), command.values[1]);
  },
} satisfies HandlerTable<Handler>;
