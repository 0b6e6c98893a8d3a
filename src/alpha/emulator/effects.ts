import { across, dissolve, mirrored, reversed, roll, upright, wipe, type Effect } from "../../graphics/transitions";
import type { Mode } from "../codec/tables/codes";

/**
 * How each mode brings a new picture over the old. The special modes are drawn as the nearest of these.
 * A mode that is not listed appears at once.
 */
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
