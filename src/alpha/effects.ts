/** How each mode brings a new picture over the old one. */
import { createBitmap, getPixel, setPixel, type Bitmap } from "../graphics/bitmap";
import type { Mode } from "./codes";

/**
 * For a pixel at `at` along a line of `size` pixels, when the share `done` has passed: whether it shows the new picture,
 * and from where along that line.
 */
type Move = (at: number, size: number, done: number) => readonly [isNew: boolean, from: number];

const roll: Move = (at, size, done) => {
  const from = at + Math.round(size * done);
  return [from >= size, from % size];
};
const wipe: Move = (at, size, done) => [at >= size * (1 - done), at];

const reversed =
  (move: Move): Move =>
  (at, size, done) => {
    const [isNew, from] = move(size - 1 - at, size, done);
    return [isNew, size - 1 - from];
  };

/** One move on the left half, and its mirror image on the right. */
const mirrored =
  (move: Move): Move =>
  (at, size, done) => {
    const half = size >> 1;
    if (at < half) return move(at, half, done);
    const [isNew, from] = reversed(move)(at - half, size - half, done);
    return [isNew, from + half];
  };

type Effect = (
  x: number,
  y: number,
  width: number,
  height: number,
  done: number,
) => readonly [isNew: boolean, x: number, y: number];

const across =
  (move: Move): Effect =>
  (x, y, width, _, done) => [...move(x, width, done), y];
const upright =
  (move: Move): Effect =>
  (x, y, _, height, done) => {
    const [isNew, from] = move(y, height, done);
    return [isNew, x, from];
  };
const dissolve: Effect = (x, y, _, __, done) => [
  ((Math.imul(x * 131 + y, 0x9e3779b1) >>> 8) & 0xff) < done * 256,
  x,
  y,
];

/** The special modes are drawn as the nearest of these. A mode that is not listed appears at once. */
export const EFFECTS: Partial<Record<Mode, Effect>> = {
  "roll-left": across(roll),
  "roll-right": across(reversed(roll)),
  "roll-up": upright(roll),
  "roll-down": upright(reversed(roll)),
  "roll-in": across(mirrored(reversed(roll))),
  "roll-out": across(mirrored(roll)),
  "wipe-left": across(wipe),
  "wipe-right": across(reversed(wipe)),
  "wipe-up": upright(wipe),
  "wipe-down": upright(reversed(wipe)),
  "wipe-in": across(mirrored(reversed(wipe))),
  "wipe-out": across(mirrored(wipe)),
  scroll: upright(roll),
  auto: upright(roll),
  interlock: (x, y, ...rest) => across(y % 2 ? roll : reversed(roll))(x, y, ...rest),
  switch: (x, y, ...rest) => upright(Math.floor(x / 6) % 2 ? roll : reversed(roll))(x, y, ...rest),
  slide: across(reversed(wipe)),
  spray: across(wipe),
  clock: across(reversed(wipe)),
  explode: across(mirrored(roll)),
  twinkle: dissolve,
  sparkle: dissolve,
  snow: dissolve,
  starburst: dissolve,
};

export function blend(effect: Effect, old: Bitmap, next: Bitmap, done: number): Bitmap {
  const { width, height } = next;
  const bitmap = createBitmap(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [isNew, fromX, fromY] = effect(x, y, width, height, done);
      setPixel(bitmap, x, y, getPixel(isNew ? next : old, fromX, fromY));
    }
  }
  return bitmap;
}
