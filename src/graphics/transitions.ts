/** The parts from which emulators make the ways of bringing a new picture over the old one. */
import { createBitmap, getPixel, setPixel, type Bitmap } from "./bitmap";

/**
 * For a pixel at `at` along a line of `size` pixels, when the share `done` has passed: whether it shows the new picture,
 * and from where along that line.
 */
export type Move = (at: number, size: number, done: number) => readonly [isNew: boolean, from: number];

export const roll: Move = (at, size, done) => {
  const from = at + Math.round(size * done);
  return [from >= size, from % size];
};
export const wipe: Move = (at, size, done) => [at >= size * (1 - done), at];

export const reversed =
  (move: Move): Move =>
  (at, size, done) => {
    const [isNew, from] = move(size - 1 - at, size, done);
    return [isNew, size - 1 - from];
  };

/** One move on the left half, and its mirror image on the right. */
export const mirrored =
  (move: Move): Move =>
  (at, size, done) => {
    const half = size >> 1;
    if (at < half) return move(at, half, done);
    const [isNew, from] = reversed(move)(at - half, size - half, done);
    return [isNew, from + half];
  };

export type Effect = (
  x: number,
  y: number,
  width: number,
  height: number,
  done: number,
) => readonly [isNew: boolean, x: number, y: number];

export const across =
  (move: Move): Effect =>
  (x, y, width, _, done) => [...move(x, width, done), y];
export const upright =
  (move: Move): Effect =>
  (x, y, _, height, done) => {
    const [isNew, from] = move(y, height, done);
    return [isNew, x, from];
  };
export const dissolve: Effect = (x, y, _, __, done) => [
  ((Math.imul(x * 131 + y, 0x9e3779b1) >>> 8) & 0xff) < done * 256,
  x,
  y,
];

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
