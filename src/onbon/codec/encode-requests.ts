/** The data fields of requests. */
import type { Box } from "../../graphics/bitmap";
import type { WallClock } from "../../text/locale";
import type { Generation } from "../models";
import { inset, type Border, type PageSettings, type Update } from "./area";
import { encodeFrame } from "./frame";
import { packPixels, pixelBytes, type PixelFormat } from "./pixels";
import {
  AREA_TYPE,
  BORDER_STYLES,
  BORDER_UNIT,
  BRIGHTNESS_MODES,
  EFFECTS,
  EVERY_AREA,
  HOST,
  PLAY_MODES,
  REQUESTS,
  RUN_MODES,
  type BrightnessMode,
} from "./tables/codes";

export const u16 = (value: number): number[] => [value & 0xff, (value >> 8) & 0xff];
const u32 = (value: number): number[] => [...u16(value), ...u16(value >>> 16)];
const RESERVED = u32(0);
const totalLength = (parts: readonly Buffer[]): number => parts.reduce((sum, part) => sum + part.length, 0);

/** Asks for a reply, and names the command. Only the commands of group A2 state the length of what follows. */
const head = (code: number, length = 0): number[] => [1, code >> 8, code & 0xff, ...u16(length)];

/** With a `sequence`, the frame has the header 07. */
export const requestFrame = (to: number, deviceType: number, data: Buffer, sequence?: number): Buffer =>
  encodeFrame({ to, from: HOST, deviceType, sequence }, data);

/** Whether a card that takes the header 07 needs it for this request: the vendor sends these under no other. */
export const needsHeader07 = (data: Buffer): boolean =>
  data.readUInt16BE(1) === REQUESTS["set-clock"] || data.readUInt16BE(1) === REQUESTS["set-power"];

export const PING = Buffer.from(head(REQUESTS.ping));
export const READ_BRIGHTNESS = Buffer.from(head(REQUESTS["read-brightness"]));

export const encodePower = (on: boolean): Buffer => Buffer.from([...head(REQUESTS["set-power"], 1), Number(on)]);

/** Deletes these areas, or without them all. */
export const encodeDelete = (areas?: readonly number[]): Buffer =>
  Buffer.from([...head(REQUESTS.delete), ...(areas ? [areas.length, ...areas] : [EVERY_AREA])]);

/** `values` are the 48 bytes that every mode has. */
export const encodeBrightness = (mode: BrightnessMode, values: readonly number[]): Buffer =>
  Buffer.from([...head(REQUESTS["set-brightness"], 1 + values.length), BRIGHTNESS_MODES.indexOf(mode), ...values]);

export function encodeClock({ year, month, day, hour, minute, second, weekday }: WallClock): Buffer {
  const decimal = [year % 100, Math.floor(year / 100), month, day, hour, minute, second, weekday || 7];
  return Buffer.from([
    ...head(REQUESTS["set-clock"], decimal.length),
    ...decimal.map((value) => parseInt(String(value), 16)),
  ]);
}

/** What the bytes of an update depend on. */
export type UpdateFormat = PixelFormat & Pick<Generation, "updateBody">;

const zeros = (count: number): number[] => new Array<number>(count).fill(0);

/** The start of an area in both generations, from its id to its size. */
function encodeAreaSettings(area: Update): number[] {
  const { programs = [] } = area;
  return [
    area.area,
    RUN_MODES.indexOf(area.runMode),
    ...u16(Math.ceil(area.timeout / 1000)),
    area.programs ? 0 : 1,
    ...[programs.length, ...programs].flatMap(u16),
    PLAY_MODES.indexOf(area.playMode),
    ...RESERVED,
    AREA_TYPE,
    ...[area.left, area.top, area.width, area.height].flatMap(u16),
  ];
}

function encodePageSettings({ effect, clearMode, speed, stay, repeat, scrollWidth }: PageSettings): number[] {
  return [0, EFFECTS.indexOf(effect), clearMode, speed, ...u16(Math.round(stay / 10)), repeat, ...u16(scrollWidth)];
}

function encodeBorder(border: Border | undefined, format: PixelFormat): Buffer[] {
  if (!border) return [Buffer.of(0)];
  const { style, speed, step, image } = border;
  return [Buffer.of(1, BORDER_STYLES.indexOf(style), speed, step, image.height, 0, 0), ...packPixels(image, 0, format)];
}

function encodeOneArea(area: Update, format: PixelFormat): Buffer[] {
  const pages = area.pages.flatMap((page) => {
    const settings = [...encodePageSettings(page), ...RESERVED];
    return [Buffer.from([...u32(settings.length + totalLength(page.pixels)), ...settings]), ...page.pixels];
  });
  const parts = [
    Buffer.from(encodeAreaSettings(area)),
    ...encodeBorder(area.border, format),
    Buffer.from(u16(area.pages.length)),
    ...pages,
  ];
  return [Buffer.from(u32(totalLength(parts))), ...parts];
}

/** A list of one area, with no border, background or speech. Its length does not count the pixels. */
function encodeAreaList(area: Update): Buffer[] {
  const parts = [Buffer.from([...encodeAreaSettings(area), ...zeros(10), ...u16(area.pages.length)])];
  let offset = 0;
  for (const page of area.pages) {
    const length = totalLength(page.pixels);
    const settings = [...encodePageSettings(page), ...zeros(9), ...u32(offset), ...u32(length)];
    parts.push(Buffer.from([...u32(settings.length), ...settings]));
    offset += length;
  }
  return [
    Buffer.from([...u16(1), ...u32(totalLength(parts))]),
    ...parts,
    ...area.pages.flatMap(({ pixels }) => pixels),
  ];
}

/** The encoder of each body, and the bytes that it has beside pixels, programs and a border. */
const BODIES = {
  "one-area": { encode: encodeOneArea, fixed: 33, perPage: 17 },
  "area-list": { encode: encodeAreaList, fixed: 44, perPage: 30 },
};
const BORDER_BYTES = 6;

export function encodeUpdate(area: Update, format: UpdateFormat): Buffer {
  return Buffer.concat([Buffer.from(head(REQUESTS.update)), ...BODIES[format.updateBody].encode(area, format)]);
}

/** The length of an update before it is drawn: `fixed` bytes, and `perPage` more for each page. */
export function measureUpdate(
  box: Box,
  format: UpdateFormat,
  { programs = 0, borderWidth = 0 } = {},
): { fixed: number; perPage: number } {
  const { fixed, perPage } = BODIES[format.updateBody];
  const page = inset(box, borderWidth);
  const unit = { width: BORDER_UNIT, height: borderWidth };
  const border = borderWidth > 0 ? BORDER_BYTES + pixelBytes(format, 0, unit) : 0;
  return { fixed: fixed + programs * 2 + border, perPage: perPage + pixelBytes(format, page.left, page) };
}
