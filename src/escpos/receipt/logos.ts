/** Logos that the printer keeps. Each family has its own commands for them. */
import { invalid, unsupported } from "../../base/errors";
import type { Raster } from "../../graphics/dither";
import { encodeCode, encodeCounted, lowHigh } from "../codec/encode-commands";
import { defuse, startsRealTime } from "../codec/real-time";
import { toColumns } from "../drawing/raster";
import { hasCommand, type Model } from "../models";

/** `GS *` on an Epson holds this many blocks of 8 by 8 dots. */
const MAX_RAM_BLOCKS = 1536;

/** Newer Epsons name a logo by two characters. Logo 1 is two spaces. */
const logoKey = (number: number): number[] => [32 + Math.floor((number - 1) / 95), 32 + ((number - 1) % 95)];

function checkLogoInRam(number: number, model: Model): void {
  if (number > 0 || hasCommand(model, "print-logo")) return;
  throw unsupported(`logo is 0, but the ${model.title} keeps no logo in RAM. Use logo 1.`);
}

export function printLogo(number: number, size: number, model: Model): Buffer {
  if (size > 2) throw invalid(`size is ${size}, but for a logo must be 1 or 2.`);
  checkLogoInRam(number, model);
  const mode = size === 2 ? 3 : 0;
  const print = encodeCode("print-logo", [mode]);
  if (hasCommand(model, "select-logo")) return Buffer.concat([encodeCode("select-logo", [number]), print]);
  if (number === 0) return print;
  if (model.extended) return encodeCounted("graphics", [0x30, 0x45, ...logoKey(number), size, size]);
  return encodeCode("print-nv-logo", [number, mode]);
}

/** Whether storing this logo erases the others, as `FS q` does. */
export const replacesAllLogos = (number: number, model: Model): boolean =>
  hasCommand(model, "define-nv-logos") && !model.extended && number > 0;

/** On an A794, the commands that choose the memory and the number must come first. */
export function defineLogo(raster: Raster, number: number, model: Model): Buffer {
  const { dialect, extended, title } = model;
  checkLogoInRam(number, model);
  if (extended && number > 0) {
    const head = [0x30, 0x43, 0x30, ...logoKey(number), 1, ...lowHigh(raster.width), ...lowHigh(raster.height), 0x31];
    return encodeCounted("graphics", head, defuse(raster.data, dialect));
  }
  const across = raster.stride;
  let down = Math.ceil(raster.height / 8);
  while (startsRealTime(dialect, across, down)) down++;
  const columns = defuse(toColumns(raster, across * 8, down), dialect);
  if (replacesAllLogos(number, model)) {
    if (number > 1) throw unsupported(`logo is ${number}, but only logo 1 can be stored on the ${title}.`);
    return encodeCode("define-nv-logos", [1], [...lowHigh(across), ...lowHigh(down), ...columns]);
  }
  if (!hasCommand(model, "memory-type") && (across * down > MAX_RAM_BLOCKS || down > 48)) {
    throw unsupported(`image is too large for logo 0 of the ${title}. Give it a smaller width, or store it as logo 1.`);
  }
  return encodeCode("define-logo", [across, down], columns);
}
