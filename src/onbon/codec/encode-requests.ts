/** The data fields of requests. */
import type { Box } from "../../graphics/bitmap";
import type { Colors } from "../models";
import { inset, type Border, type PageSettings, type Update } from "./area";
import { encodeFrame } from "./frame";
import { packPixels, rowBytes, type PixelFormat } from "./pixels";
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

export const requestFrame = (to: number, deviceType: number, data: Buffer): Buffer =>
  encodeFrame({ to, from: HOST, deviceType }, data);

export const PING = Buffer.from(head(REQUESTS.ping));
export const READ_BRIGHTNESS = Buffer.from(head(REQUESTS["read-brightness"]));

export const encodePower = (on: boolean): Buffer => Buffer.from([...head(REQUESTS["set-power"], 1), Number(on)]);

/** Deletes these areas, or without them all. */
export const encodeDelete = (areas?: readonly number[]): Buffer =>
  Buffer.from([...head(REQUESTS.delete), ...(areas ? [areas.length, ...areas] : [EVERY_AREA])]);

/** `values` are the 48 bytes that every mode has. */
export const encodeBrightness = (mode: BrightnessMode, values: readonly number[]): Buffer =>
  Buffer.from([...head(REQUESTS["set-brightness"], 1 + values.length), BRIGHTNESS_MODES.indexOf(mode), ...values]);

function encodeBorder(border: Border | undefined, format: PixelFormat): Buffer[] {
  if (!border) return [Buffer.of(0)];
  const { style, speed, step, image } = border;
  return [Buffer.of(1, BORDER_STYLES.indexOf(style), speed, step, image.height, 0, 0), packPixels(image, 0, format)];
}

export function encodePage(page: PageSettings, pixels: readonly Buffer[]): Buffer[] {
  const settings = [
    0,
    EFFECTS.indexOf(page.effect),
    page.clearMode,
    page.speed,
    ...u16(Math.round(page.stay / 10)),
    page.repeat,
    ...u16(page.scrollWidth),
    ...RESERVED,
  ];
  return [Buffer.from([...u32(settings.length + totalLength(pixels)), ...settings]), ...pixels];
}

export function encodeUpdate(area: Update, format: PixelFormat): Buffer {
  const { programs = [], pages } = area;
  const settings = [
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
  const parts = [
    Buffer.from(settings),
    ...encodeBorder(area.border, format),
    Buffer.from(u16(pages.length)),
    ...pages.flat(),
  ];
  return Buffer.concat([Buffer.from([...head(REQUESTS.update), ...u32(totalLength(parts))]), ...parts]);
}

const UPDATE_BYTES = 33;
const BORDER_BYTES = 6;
const PAGE_BYTES = 17;

/** The length of an update before it is drawn: `fixed` bytes, and `perPage` more for each page. */
export function measureUpdate(
  box: Box,
  colors: Colors,
  programs: number,
  borderWidth: number,
): { fixed: number; perPage: number } {
  const { left, width, height } = inset(box, borderWidth);
  const border = borderWidth > 0 ? BORDER_BYTES + borderWidth * rowBytes(colors, 0, BORDER_UNIT) : 0;
  return { fixed: UPDATE_BYTES + programs * 2 + border, perPage: PAGE_BYTES + rowBytes(colors, left, width) * height };
}
