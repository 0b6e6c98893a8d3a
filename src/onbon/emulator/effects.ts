/** How the emulator brings a page over the one before. The manual only names the effects, so these are likenesses. */
import {
  across,
  dissolve,
  mirrored,
  reversed,
  roll,
  upright,
  wipe,
  type Effect as Transition,
  type Move,
} from "../../graphics/transitions";
import type { Effect } from "../codec/tables/codes";

const SLAT = 8;

/** The new page grows from the far end to its full length. */
const stretch: Move = (at, size, done) => {
  const start = Math.floor(size * (1 - done));
  return at < start ? [false, at] : [true, Math.floor(((at - start) * size) / (size - start))];
};
/** A beam from the far end writes the page line by line. */
const laser: Move = (at, size, done) => [true, Math.min(at, Math.floor(size * done))];
const blinds: Move = (at, _, done) => [at % SLAT < SLAT * done, at];

/** One transition in the upper half, or the left, and another in the rest. */
const halves =
  (axis: "rows" | "columns", first: Transition, second: Transition): Transition =>
  (x, y, width, height, done) =>
    ((axis === "rows" ? y < height / 2 : x < width / 2) ? first : second)(x, y, width, height, done);

/** An effect that is not listed appears at once, or scrolls. */
export const TRANSITIONS: Partial<Record<Effect, Transition>> = {
  "slide-left": across(roll),
  "slide-right": across(reversed(roll)),
  "slide-up": upright(roll),
  "slide-down": upright(reversed(roll)),
  "slide-from-center": across(mirrored(roll)),
  "slide-from-sides": across(mirrored(reversed(roll))),
  "cross-slide-horizontal": halves("rows", across(roll), across(reversed(roll))),
  "cross-slide-vertical": halves("columns", upright(roll), upright(reversed(roll))),
  "roll-close": across(mirrored(reversed(stretch))),
  "roll-open": across(mirrored(stretch)),
  "stretch-left": across(stretch),
  "stretch-right": across(reversed(stretch)),
  "stretch-up": upright(stretch),
  "stretch-down": upright(reversed(stretch)),
  "laser-left": across(laser),
  "laser-right": across(reversed(laser)),
  "laser-up": upright(laser),
  "laser-down": upright(reversed(laser)),
  "cross-wipe-horizontal": halves("rows", across(wipe), across(reversed(wipe))),
  "cross-wipe-vertical": halves("columns", upright(wipe), upright(reversed(wipe))),
  "wipe-left": across(wipe),
  "wipe-right": across(reversed(wipe)),
  "wipe-up": upright(wipe),
  "wipe-down": upright(reversed(wipe)),
  "close-horizontal": across(mirrored(reversed(wipe))),
  "open-horizontal": across(mirrored(wipe)),
  "close-vertical": upright(mirrored(reversed(wipe))),
  "open-vertical": upright(mirrored(wipe)),
  "blinds-horizontal": upright(blinds),
  "blinds-vertical": across(blinds),
  "scatter-left": across(reversed(blinds)),
  snow: dissolve,
  bubble: dissolve,
  random: dissolve,
};
