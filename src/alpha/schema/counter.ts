/** One of the sign's five counters, as `set-counters` takes it. */
import type { z } from "zod";
import { keysOf } from "../../base/util";
import { choice, field, flag, integer, object, oneOrMore } from "../../schema/fields";
import { timeOfDay } from "../../schema/time-fields";
import { COUNTER_LABELS, COUNTER_UNITS } from "../codec/tables/codes";

const count = (): z.ZodType<number, number> => integer(0, 99_999_999);

export const COUNTER = object({
  counter: field(integer(1, 5), "Which counter."),
  on: field(flag().default(true), "Whether it counts."),
  value: field(count().default(0), "Its value now.", { common: true }),
  unit: field(choice(keysOf(COUNTER_UNITS)).default("minutes"), "What it counts.", { common: true }),
  direction: field(choice(["up", "down"]).default("up"), "Which way it counts."),
  step: field(count().default(1), "How much it changes each time."),
  target: field(count().default(0), "The value at which its target files start to show."),
  targetFiles: field(
    oneOrMore(choice(COUNTER_LABELS), 5).default([]),
    "The TEXT files, 1 to 5, that show from then on.",
  ),
  reload: field(flag().default(false), "Goes back to `initial` at the target."),
  initial: field(count().default(0), "The value that `reload` goes back to."),
  weekends: field(flag().default(true), "Whether it counts on Saturday and Sunday."),
  start: field(timeOfDay().optional(), "The time of day from which it counts."),
  stop: field(timeOfDay().optional(), "The time of day until which it counts."),
  minute: field(integer(0, 59).default(0), "The minute at which hours and days are counted."),
  hour: field(integer(0, 23).default(0), "The hour at which days are counted."),
});
export type Counter = z.output<typeof COUNTER>;
