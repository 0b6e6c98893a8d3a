/** Decodes a picture, turns it upright, flattens it and fits it. The work is done off the main thread, by sharp. */
import type { Sharp, SharpOptions } from "sharp";
import { invalid, PlacardError, toError, tooLarge, unsupported } from "../base/errors";
import { sharp } from "../base/dependencies";
import { LIMITS } from "../base/limits";
import { ignore } from "../base/util";
import type { Bitmap, Rgb } from "./bitmap";
import { decodeBmp } from "./bmp";
import { sniffPicture } from "../base/sniff";

/** A picture that has been recognised but not yet decoded: the bytes of a file, or pixels. */
export type PictureSource = Buffer | Bitmap;

export interface Size {
  width: number;
  height: number;
}

export interface PictureOptions {
  /** Given the picture's own upright size, the size to scale it to. See `fitInside`. */
  size: (natural: Size) => Size;
  /** If the proportions differ, cuts off the edges in place of stretching. */
  cover?: boolean;
  /** What shows through where the picture is transparent. Without it, the picture stays transparent. */
  background?: Rgb;
  /** Gives every frame of an animation, not the first alone. */
  animated?: boolean;
}

export interface Frame {
  /** Opaque, if there is a `background`. */
  bitmap: Bitmap;
  /** Milliseconds; 0 for a still picture. */
  delay: number;
}

const DECODE_SECONDS = 30;
const LARGE_PIXELS = 250_000;

let lastLargePicture = Promise.resolve();

/** The largest size in the same proportions that fits the box. A smaller picture grows only if `enlarge` is set. */
export function fitInside(natural: Size, box: Size, enlarge = false): Size {
  const scale = Math.min(box.width / natural.width, box.height / natural.height, enlarge ? Infinity : 1);
  return {
    width: Math.max(1, Math.round(natural.width * scale)),
    height: Math.max(1, Math.round(natural.height * scale)),
  };
}

/** Gives at least one frame. A picture that already has the wanted size comes through pixel for pixel. */
export async function loadPicture(source: PictureSource, options: PictureOptions): Promise<Frame[]> {
  try {
    if (!Buffer.isBuffer(source)) return await fromPixels(source, options);
    const format = sniffPicture(source);
    if (format === "svg") checkSvg(source);
    return format === "bmp" ? await fromPixels(await decodeBmp(source), options) : await fromFile(source, options);
  } catch (error) {
    if (error instanceof PlacardError) throw error;
    throw invalid(`image cannot be read: ${toError(error).message.split("\n")[0]}. Save it again as a PNG or JPEG.`);
  }
}

async function open(input: Uint8Array, options: SharpOptions): Promise<Sharp> {
  const create = await sharp().catch((error: unknown) => {
    throw unsupported(
      `Pictures need the sharp library, which does not load here: ${toError(error).message.split("\n")[0]}`,
    );
  });
  return create(input, options).timeout({ seconds: DECODE_SECONDS });
}

/** The renderer loads nothing from outside for an SVG that comes from memory; refusing says so, and guards twice. */
function checkSvg(file: Buffer): void {
  if (file.length > LIMITS.svgBytes) throw tooLarge(`image is too large: an SVG may have ${LIMITS.svgBytes} bytes.`);
  const text = file.toString("latin1");
  if (
    /<!ENTITY|@import|<(\w{1,20}:)?include\s|<(\w{1,20}:)?(image|feImage|use)\s[^<>]{0,2000}?href\s*=\s*["'](?!#|data:)/.test(
      text,
    )
  ) {
    throw invalid("image is an SVG that refers to other files. Embed them as data URLs, or save it as a PNG.");
  }
}

function checkedSize(natural: Size, frames: number, options: PictureOptions): Size {
  if (frames > LIMITS.pictureFrames) {
    throw tooLarge(`image has ${frames} frames; the limit is ${LIMITS.pictureFrames}.`);
  }
  if (natural.width * natural.height * frames > LIMITS.picturePixels) {
    throw tooLarge(
      `image is ${natural.width} by ${natural.height}; the limit is ${LIMITS.picturePixels} pixels in all frames.`,
    );
  }
  const size = options.size(natural);
  if (size.width * size.height * frames > LIMITS.fittedPixels) {
    throw tooLarge(
      `image would be ${size.width} by ${size.height}; the limit is ${LIMITS.fittedPixels} pixels in all frames.`,
    );
  }
  return size;
}

async function fromPixels(bitmap: Bitmap, options: PictureOptions): Promise<Frame[]> {
  const { width, height, data } = bitmap;
  const size = checkedSize(bitmap, 1, options);
  if (size.width === width && size.height === height) {
    return [{ bitmap: flatten(bitmap, options.background), delay: 0 }];
  }
  return fit(await open(data, { raw: { width, height, channels: 4 } }), size, size.width >= width, [0], options);
}

async function fromFile(file: Buffer, options: PictureOptions): Promise<Frame[]> {
  const header = await open(file, { limitInputPixels: false });
  const { autoOrient, pages = 1, delay = [], format } = await header.metadata();
  const frames = options.animated ? pages : 1;
  const size = checkedSize(autoOrient, frames, options);
  const image = await open(file, {
    animated: frames > 1,
    autoOrient: frames === 1,
    limitInputPixels: LIMITS.picturePixels,
  });
  // Browsers, too, take a delay of next to nothing as a tenth of a second.
  const delays = frames === 1 ? [0] : Array.from({ length: frames }, (_, at) => (delay[at] > 10 ? delay[at] : 100));
  const decode = (): Promise<Frame[]> =>
    fit(image, size, format !== "svg" && size.width % autoOrient.width === 0, delays, options);
  return autoOrient.width * autoOrient.height * frames > LARGE_PIXELS ? decodeAlone(decode) : decode();
}

/**
 * A progressive JPEG's decoder holds six bytes for each pixel, and stays in sharp's cache, which does not count them. So
 * large pictures take turns, and the cache is emptied after each. Other packs may share it, so its limits are put back.
 */
function decodeAlone(decode: () => Promise<Frame[]>): Promise<Frame[]> {
  const decoded = lastLargePicture.then(decode).finally(async () => {
    const { cache } = await sharp();
    const { memory, files, items } = cache();
    cache({ memory: 0, files: 0, items: 0 });
    cache({ memory: memory.max, files: files.max, items: items.max });
  });
  lastLargePicture = decoded.then(ignore, ignore);
  return decoded;
}

/** Small pictures that grow are pixel art, so they keep their hard edges. */
async function fit(
  image: Sharp,
  size: Size,
  grows: boolean,
  delays: number[],
  options: PictureOptions,
): Promise<Frame[]> {
  const data = await image
    .resize({ ...size, fit: options.cover ? "cover" : "fill", kernel: grows ? "nearest" : "lanczos3" })
    .toColourspace("srgb")
    .ensureAlpha()
    .raw()
    .toBuffer();
  const length = size.width * size.height * 4;
  return delays.map((delay, at) => ({
    bitmap: flatten({ ...size, data: data.subarray(at * length, (at + 1) * length) }, options.background),
    delay,
  }));
}

/** Lays a picture on a background. The caller's pixels are never changed. */
export function flatten(bitmap: Bitmap, background: Rgb | undefined): Bitmap {
  if (background === undefined) return bitmap;
  const source = bitmap.data;
  let at = 3;
  while (at < source.length && source[at] === 255) at += 4;
  if (at >= source.length) return bitmap;
  const data = new Uint8Array(source);
  for (; at < data.length; at += 4) {
    const alpha = data[at];
    if (alpha === 255) continue;
    for (let channel = 1; channel <= 3; channel++) {
      const behind = (background >> (8 * (channel - 1))) & 0xff;
      data[at - channel] = (data[at - channel] * alpha + behind * (255 - alpha) + 127) / 255;
    }
    data[at] = 255;
  }
  return { ...bitmap, data };
}
