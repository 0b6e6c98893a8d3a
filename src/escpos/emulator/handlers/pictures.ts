/** What the commands for pictures and logos do on the virtual printer. */
import type { Raster } from "../../../graphics/dither";
import type { Command } from "../../codec/decode-commands";
import { dotAt, fromColumns, paint, scale } from "../../drawing/raster";
import { MEMORIES } from "../../commands/encode";
import { MAX_LOGO_HEIGHT } from "../../receipt/logos";
import { digitOr, type Action, type Machine, type Table } from "../state";
import { markOf } from "../paper";
import { A794_WIDTH } from "../../settings";

const A794_FLASH = 0x10000;
const EPSON_FLASH = 0x40000;
/** From 6 dots a millimetre to 8. */
const COARSE = 4 / 3;

/** The data is copied, so that the paper does not hold on to all that arrived with it. */
function fromRows(data: Buffer, width: number, height: number): Raster | undefined {
  const stride = Math.ceil(width / 8);
  if (stride * height === 0 || data.length < stride * height) return undefined;
  const raster = { width, height, stride, data: Uint8Array.from(data.subarray(0, stride * height)) };
  return width % 8 === 0 ? raster : paint(width, height, (x, y) => dotAt(raster, x, y));
}

function printPicture(machine: Machine, command: Command, raster: Raster | undefined, across = 1, down = 1): void {
  if (!raster) machine.note(`Ignored ${command.code}: there is no such picture.`);
  else if (machine.startsLine(command)) {
    const [width, height] = [Math.round(raster.width * across), Math.round(raster.height * down)];
    machine.head.printAlone({ ...markOf(raster), width, height, draw: () => scale(raster, across, down) });
  }
}

/** Bit 0 of the mode doubles the width, and bit 1 the height. */
function printInMode(machine: Machine, command: Command, raster: Raster | undefined, given: number, by = 1): void {
  const mode = digitOr(given);
  if (mode > 3) machine.refuse(command);
  else printPicture(machine, command, raster, ((mode & 1) + 1) * by, ((mode >> 1) + 1) * by);
}

function addBitImage({ head, power }: Machine, data: Buffer, mode: number): void {
  const [depth, across, by] = [mode >= 32 ? 3 : 1, mode % 2 === 0 ? 2 : 1, power.isCoarse ? COARSE : 1];
  const fitting = Math.max(0, Math.floor((head.room - head.position) / (across * by)));
  head.add(markOf(scale(fromColumns(data.subarray(0, fitting * depth), depth), across * by, (3 / depth) * by)));
}

function printRow(machine: Machine, data: Buffer, left: number, times: number): void {
  const row = fromRows(data, data.length * 8, 1);
  if (machine.head.isInPage) machine.note("Ignored a raster row: page mode lacks them.");
  else if (row) machine.head.printAlone({ ...markOf(row), height: times, draw: () => scale(row, 1, times) }, left);
}

function storeInFlash({ flash, model, note }: Machine, key: number | string, logo: Raster): void {
  const isA794 = model.dialect === "a794";
  const used = flash.used + logo.data.length - (isA794 ? 0 : (flash.logos.get(key)?.data.length ?? 0));
  flash.lastLogoFitted = used <= (isA794 ? A794_FLASH : EPSON_FLASH);
  if (!flash.lastLogoFitted) {
    note("Ignored a logo: the flash is full.");
    return;
  }
  flash.used = used;
  flash.logos.set(key, logo);
}

function storeLogo(machine: Machine, logo: Raster): void {
  const { model, power, session } = machine;
  session.logos.delete(power.logo);
  if (model.dialect === "a794" && power.logosInFlash) storeInFlash(machine, power.logo, logo);
  else session.logos.set(power.logo, logo);
}

/** A one-bit BMP file, from its seventh byte on. */
function fromBmp(rest: Buffer): Raster | undefined {
  const file = Buffer.concat([Buffer.alloc(6), rest]);
  if (file.length < 62 || file.readUInt16LE(28) !== 1) return undefined;
  const [start, width, rows] = [file.readUInt32LE(10), file.readInt32LE(18), file.readInt32LE(22)];
  const [height, stride] = [Math.abs(rows), Math.ceil(width / 32) * 4];
  if (width < 1 || width > A794_WIDTH || height < 1 || height > MAX_LOGO_HEIGHT) return undefined;
  const zeroIsDark = (file.at(14 + file.readUInt32LE(14)) ?? 0) < 0x80;
  const bits = { width, height, stride, data: file.subarray(start) };
  return paint(width, height, (x, y) => dotAt(bits, x, rows > 0 ? height - 1 - y : y) !== zeroIsDark);
}

/** `GS ( L`, whose second byte says what to do. */
const graphics: Action = (machine, command) => {
  const { session, flash, model } = machine;
  const { data } = command;
  const [, action] = data;
  const sized = (at: number, from: number): Raster | undefined =>
    data.length > from ? fromRows(data.subarray(from), data.readUInt16LE(at), data.readUInt16LE(at + 2)) : undefined;
  const doubling = (at: number): [number, number] => [data[at] === 2 ? 2 : 1, data[at + 1] === 2 ? 2 : 1];
  if (!model.extended && model.pictures !== "graphics") machine.note("Ignored graphics: this printer lacks GS ( L.");
  else if (action === 0x70) {
    const raster = sized(6, 10);
    session.graphics = raster && scale(raster, ...doubling(3));
  } else if (action === 0x32 || action === 2) {
    printPicture(machine, command, session.graphics);
    session.graphics = undefined;
  } else if (action === 0x43) {
    const logo = sized(6, 11);
    if (logo) storeInFlash(machine, data.toString("latin1", 3, 5), logo);
  } else if (action === 0x45)
    printPicture(machine, command, flash.logos.get(data.toString("latin1", 2, 4)), ...doubling(4));
  else machine.note(`Graphics function ${action} has no effect here.`);
};

export const PICTURE_ACTIONS = {
  "raster-row": (machine, { data }) => {
    printRow(machine, data, 0, 1);
  },
  "repeated-row": (machine, { values: [left, , times], data }) => {
    printRow(machine, data, left * 8, times);
  },
  "bit-image": (machine, command) => {
    if ([0, 1, 32, 33].includes(command.values[0])) addBitImage(machine, command.data, command.values[0]);
    else machine.refuse(command);
  },
  "single-density": (machine, { data }) => {
    addBitImage(machine, data, 0);
  },
  "double-density": (machine, { data }) => {
    addBitImage(machine, data, 1);
  },
  raster: (machine, command) => {
    const [mode, stride, rows] = command.values;
    printInMode(machine, command, fromRows(command.data, stride * 8, rows), mode);
  },
  graphics,
  "long-graphics": graphics,
  "coarse-dots": ({ power }, { values }) => (power.isCoarse = (values[0] & 1) === 1),

  "select-logo": ({ power }, { values }) => (power.logo = values[0]),
  "memory-type": (machine, command) => {
    const [[value], { logo, characters }] = [command.values, MEMORIES];
    if (value === logo.ram || value === logo.flash) machine.power.logosInFlash = value === logo.flash;
    else if (value === characters.ram || value === characters.flash) {
      machine.power.charactersInFlash = value === characters.flash;
    } else machine.refuse(command);
  },
  "define-logo": (machine, command) => {
    const [across, down] = command.values;
    if (across * down === 0 || across * 8 > machine.model.width + 7 || down * 8 > MAX_LOGO_HEIGHT)
      machine.refuse(command);
    else storeLogo(machine, fromColumns(command.data, down));
  },
  "bmp-logo": (machine, { data }) => {
    const logo = fromBmp(data);
    if (logo) storeLogo(machine, logo);
    else machine.note("Ignored a BMP logo: it must be monochrome, and at most 576 by 512.");
  },
  "print-logo": (machine, command) => {
    const { session, flash, power, model } = machine;
    const logo = session.logos.get(power.logo) ?? (model.dialect === "a794" ? flash.logos.get(power.logo) : undefined);
    printInMode(machine, command, logo, command.values[0], power.isCoarse ? COARSE : 1);
  },
  "define-nv-logos": (machine, { values: [count], data }) => {
    machine.flash.logos.clear();
    machine.flash.used = 0;
    for (let [number, at] = [1, 0]; number <= count; number++) {
      const [across, down] = [data.readUInt16LE(at), data.readUInt16LE(at + 2)];
      const columns = data.subarray(at + 4, (at += 4 + across * down * 8));
      if (columns.length > 0) storeInFlash(machine, number, fromColumns(columns, down));
    }
  },
  "print-nv-logo": (machine, command) => {
    printInMode(machine, command, machine.flash.logos.get(command.values[0]), command.values[1]);
  },
} satisfies Table<Action>;
