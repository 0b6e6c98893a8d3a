import type { Frame } from "../../codec/frame";

/**
 * Frames of a feed that go out together. They are made only when they are asked for, so that a clock holds the time at
 * which it is written. Iterating past the last one notes in the box's record that they have been sent.
 */
export interface Step {
  /** In bytes. */
  size: number;
  frames(): Iterable<Frame>;
}
