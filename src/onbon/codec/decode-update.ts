/** Reads the body of an update, in either generation. */
import { iconv } from "../../base/dependencies";
import { once } from "../../base/util";
import type { Bitmap } from "../../graphics/bitmap";
import { pageBox, type Area, type PageSettings } from "./area";
import type { UpdateFormat } from "./encode-requests";
import { pixelBytes, unpackPixels, type PixelFormat } from "./pixels";
import { Malformed, Reader, times } from "./reader";
import {
  AREA_BYTES,
  AREA_TYPE,
  BORDER_STYLES,
  BORDER_UNIT,
  EFFECTS,
  PLAY_MODES,
  RUN_MODES,
  SPEECH_ENCODINGS,
} from "./tables/codes";

/** What a controller must know of itself to read a request. */
export type RequestFormat = UpdateFormat & { areas: number };

type AreaSettings = Omit<Area, "pages">;

const ENDLESS = 0xffffffff;

function readAreaSettings(reader: Reader, { areas }: RequestFormat): AreaSettings {
  const area = reader.number(1, "the area", 0, areas - 1);
  const runMode = reader.choice(RUN_MODES, "the run mode");
  const timeout = reader.number(2, "the timeout") * 1000;
  const withAll = reader.number(1, "the flag for all programs", 0, 1) === 1;
  const programs = times(reader.number(2, "the count of programs"), () => reader.number(2, "a program"));
  const playMode = reader.choice(PLAY_MODES, "the play mode");
  reader.bytes(4, "the area's type");
  reader.number(1, "the area's type", AREA_TYPE, AREA_TYPE);
  const [left, top, width, height] = times(4, () => reader.number(2, "the area's place and size"));
  return { area, runMode, timeout, ...(!withAll && { programs }), playMode, left, top, width, height };
}

function readBorder(reader: Reader, format: RequestFormat): Pick<Area, "border"> {
  if (reader.number(1, "the border flag", 0, 1) === 0) return {};
  const isListed = format.updateBody === "area-list";
  const style = reader.choice(BORDER_STYLES, "the border's style");
  const speed = reader.number(1, "the border's speed");
  const step = reader.number(1, "the border's step", 1, 16);
  // For the same unit of 32 pixels, one of the vendor's SDKs gives 4 here and the other 32.
  if (isListed) reader.bytes(1, "the border's length");
  const unit = { width: BORDER_UNIT, height: reader.number(1, "the border's width", 1, 8) };
  reader.bytes(isListed ? 8 : 2, "the border's spare bytes");
  const pixels = reader.bytes(pixelBytes(format, 0, unit), "the border's pixels");
  return { border: { style, speed, step, image: unpackPixels(pixels, 0, unit, format) } };
}

function readSpeech(reader: Reader): Pick<Area, "speech"> {
  if (reader.number(1, "the speech flag", 0, 1) === 0) return {};
  const voice = reader.number(1, "the voice", 0, 5);
  const volume = reader.number(1, "the voice's volume", 0, 10);
  const speed = reader.number(1, "the voice's speed", 0, 10);
  const encoding = reader.choice(SPEECH_ENCODINGS, "the speech's encoding");
  const repeats = reader.number(4, "the speech's repeats");
  const pause = reader.number(4, "the speech's pause") * 10;
  reader.bytes(reader.number(1, "the count of extra speech settings"), "the speech's length");
  const text = iconv().decode(reader.bytes(reader.number(4, "the speech's length"), "the end of the speech"), encoding);
  return { speech: { voice, volume, speed, repeats: repeats === ENDLESS ? Infinity : repeats, pause, text } };
}

/** Gives a reader for each page's own bytes. */
function splitPages(reader: Reader, area: AreaSettings): Reader[] {
  const { width, height } = pageBox(area);
  if (width < 1 || height < 1) throw new Malformed("the area leaves no room for a page");
  return times(
    reader.number(2, "the count of pages", 1, 0xffff),
    () => new Reader(reader.bytes(reader.number(4, "a page's length"), "the end of a page")),
  );
}

function readPageSettings(reader: Reader): PageSettings {
  reader.number(1, "a page's style", 0, 0);
  return {
    effect: reader.choice(EFFECTS, "a page's effect"),
    clearMode: reader.number(1, "a page's clear mode"),
    speed: reader.number(1, "a page's speed"),
    stay: reader.number(2, "a page's stay") * 10,
    repeat: reader.number(1, "a page's repeat"),
    scrollWidth: reader.number(2, "a page's valid length"),
  };
}

/** Unpacks the pixels only when they are asked for: a full update has 10 MB of RGBA, and one page shows at a time. */
function readImage(pixels: Buffer, area: AreaSettings, format: PixelFormat): Bitmap {
  const box = pageBox(area);
  const needed = pixelBytes(format, box.left, box);
  if (pixels.length !== needed) {
    throw new Malformed(`a page has ${pixels.length} bytes of pixels, but in ${format.colors} it needs ${needed}`);
  }
  const panel = { ...format };
  const unpack = once(() => unpackPixels(pixels, box.left, box, panel).data);
  return {
    width: box.width,
    height: box.height,
    get data(): Uint8Array {
      return unpack();
    },
  };
}

function checkMemory(bytes: number): void {
  if (bytes > AREA_BYTES) throw new Malformed(`an area holds ${AREA_BYTES} bytes`, "out-of-memory");
}

function readOneArea(reader: Reader, format: RequestFormat): Area[] {
  reader.rest(4, "the area's length");
  checkMemory(reader.remaining);
  const area = { ...readAreaSettings(reader, format), ...readBorder(reader, format) };
  const pages = splitPages(reader, area).map((page) => {
    const settings = readPageSettings(page);
    page.bytes(4, "a page's pixels");
    return { ...settings, image: readImage(page.bytes(page.remaining, "a page's pixels"), area, format) };
  });
  return [{ ...area, pages }];
}

function readListedArea(reader: Reader, pixels: Buffer, format: RequestFormat): Area {
  const outline = { ...readAreaSettings(reader, format), ...readBorder(reader, format) };
  reader.number(1, "the background flag", 0, 0);
  reader.bytes(2, "the speech flag");
  const area = { ...outline, ...readSpeech(reader) };
  reader.bytes(5, "the count of pages");
  let bytes = 0;
  const pages = splitPages(reader, area).map((page) => {
    const settings = readPageSettings(page);
    page.bytes(9, "a page's offset");
    const offset = page.number(4, "a page's offset", 0, pixels.length);
    const length = page.number(4, "the length of a page's pixels", 0, pixels.length - offset);
    bytes += length;
    return { ...settings, image: readImage(pixels.subarray(offset, offset + length), area, format) };
  });
  if (reader.remaining > 0) throw new Malformed("an area's length counts more than its settings and pages");
  checkMemory(bytes);
  return { ...area, pages };
}

function readAreaList(reader: Reader, format: RequestFormat): Area[] {
  const areas = times(
    reader.number(2, "the count of areas", 1, format.areas),
    () => new Reader(reader.bytes(reader.number(4, "an area's length"), "the end of an area")),
  );
  const pixels = reader.bytes(reader.remaining, "the pixels");
  return areas.map((area) => readListedArea(area, pixels, format));
}

export function readUpdate(reader: Reader, format: RequestFormat): Area[] {
  return format.updateBody === "area-list" ? readAreaList(reader, format) : readOneArea(reader, format);
}
