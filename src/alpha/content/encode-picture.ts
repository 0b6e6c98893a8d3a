/** The data of the three kinds of picture file: DOTS, large (ALPHAVISION) and RGB. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { hex } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { BLACK, crop, getPixel, type Bitmap } from "../../graphics/bitmap";
import { toPalette, type Dither } from "../../graphics/dither";
import { fitInside, loadPicture } from "../../graphics/picture";
import { pictureCall } from "../codec/calls";
import type { SignFile } from "../codec/files";
import { pictureColors, pictureFile } from "../codec/picture-data";
import { CODES, DOTS_LIMIT, NAME_LENGTH } from "../codec/tables/codes";
import { has, type Model } from "../models";
import type { PicturePayload } from "../schema/content";

/** A Prism is reported to fail with more large pictures than this. */
const MAX_FRAMES = 15;
const MAX_BYTES = 512 * 1024;

/** The colours that pixel values stand for when a picture is reduced. Pure ones match logos better than the LEDs' own. */
const TARGETS = [0x000000, 0xff0000, 0x00ff00, 0xffc000, 0x800000, 0x008000, 0x806000, 0xff8000, 0xffff00];

/** The sign has no blue, so blue lights both of its colours in part; a one-colour sign lights for any colour. */
async function reduce(bitmap: Bitmap, colors: 1 | 3 | 8, dither: Dither): Promise<string[]> {
  const { width, height } = bitmap;
  const data = new Uint8Array(bitmap.data.length);
  for (let at = 0; at < data.length; at += 4) {
    const blue = bitmap.data[at + 2] * 0.6;
    const red = Math.max(bitmap.data[at], blue);
    const green = Math.max(bitmap.data[at + 1], blue);
    data[at] = colors === 1 ? Math.max(red, green) : red;
    data[at + 1] = colors === 1 ? 0 : green;
  }
  const pixels = await toPalette({ width, height, data }, TARGETS.slice(0, colors + 1), dither);
  return spellRows(height, (y) => pixels.subarray(y * width, (y + 1) * width).join(""));
}

async function spellRows(height: number, spell: (y: number) => string): Promise<string[]> {
  const rows: string[] = [];
  for (let y = 0; y < height; y++) {
    rows.push(spell(y));
    await yieldIfBusy();
  }
  return rows;
}

async function encodeFile(label: string, bitmap: Bitmap, model: Model, dither: Dither): Promise<SignFile> {
  const { width, height } = bitmap;
  const kind = label.length === 1 ? "dots" : "large";
  const colors = pictureColors(kind, model);
  const rgbRow = (y: number): string =>
    Array.from({ length: width }, (_, x) => hex(getPixel(bitmap, x, y), 6)).join("");
  const rows = await (colors === "rgb" ? spellRows(height, rgbRow) : reduce(bitmap, colors, dither));
  return pictureFile({ kind, label, width, height, colors }, rows);
}

/** Throws unless the model has the kind of picture that this label stands for. */
export function checkPictureKind(label: string, model: Model): void {
  if (!has(model, "pictures")) throw unsupported(`The ${model.title} cannot show pictures. Check the link's model.`);
  if (label.length === 1 || has(model, "largePictures")) return;
  throw unsupported(
    `The picture "${label}" has a name, but the ${model.title} has no large pictures. Use a label of one character.`,
  );
}

export const defaultPictureLabel = (model: Model): string => (has(model, "largePictures") ? "PICTURE" : "A");

/** The files of a picture, one for each frame, and the code with which a text shows them. */
export async function encodePicture(
  payload: PicturePayload,
  model: Model,
  warn: Warn,
): Promise<{ files: SignFile[]; call: string }> {
  const { image, width, height, dither } = payload;
  if (!image) throw invalid("image is missing: give a picture, or clear: true.");
  const label = payload.label ?? defaultPictureLabel(model);
  checkPictureKind(label, model);
  const limit = label.length === 1 ? DOTS_LIMIT : { width: Infinity, height: Infinity };
  const box = {
    width: width ?? Math.min(model.width, limit.width),
    height: height ?? Math.min(model.height, limit.height),
  };
  if (box.width > limit.width || box.height > limit.height) {
    throw tooLarge(`width and height are ${box.width} by ${box.height}, but a DOTS picture has at most 255 by 31.`);
  }
  const all = await loadPicture(image, {
    size: (natural) => fitInside(natural, box, width !== undefined || height !== undefined),
    background: BLACK,
    animated: true,
  });
  const count = label.length === 1 ? 1 : Math.min(all.length, MAX_FRAMES);
  if (count < all.length) {
    warn(
      `${count} of the animation's ${all.length} frames were kept: ${count === 1 ? "a DOTS picture cannot move" : "the sign holds no more"}.`,
    );
  }
  const first = all[0].bitmap;
  const size = { width: width ?? first.width, height: height ?? first.height };
  if (size.width * size.height * count * (model.colors === "rgb" ? 6 : 1) > MAX_BYTES) {
    throw tooLarge(`image would take more than ${MAX_BYTES} bytes on the wire. Give it a smaller width and height.`);
  }
  const padded = { ...size, left: (first.width - size.width) >> 1, top: (first.height - size.height) >> 1 };
  const isExact = width !== undefined || count > 1;
  const frames: { file: SignFile; call: string }[] = [];
  for (let at = 0; at < count; at++) {
    const covered = all.slice(Math.floor((at * all.length) / count), Math.floor(((at + 1) * all.length) / count));
    const name = at === 0 ? label : `${label.slice(0, NAME_LENGTH - 2)}#${hex(at, 1)}`;
    const tenths = Math.min(0xffff, Math.max(1, Math.round(covered.reduce((sum, { delay }) => sum + delay, 0) / 100)));
    frames.push({
      file: { ...(await encodeFile(name, crop(covered[0].bitmap, padded), model, dither)), isExact },
      call: `${CODES.largePicture}C${name.padStart(NAME_LENGTH)}${hex(tenths, 4)}`,
    });
  }
  return {
    files: frames.map(({ file }) => file),
    call: count === 1 ? pictureCall(label) : frames.map(({ call }) => call).join(""),
  };
}
