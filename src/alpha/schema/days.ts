/** The days on which a message shows. */
import { z } from "zod";
import { lookUp } from "../../base/util";
import { oneOrMore, type Field } from "../../schema/fields";
import { weekday, WEEKDAYS, type Weekday } from "../../schema/time-fields";

export const DAY_SETS: Record<string, readonly Weekday[]> = {
  daily: WEEKDAYS,
  weekdays: WEEKDAYS.slice(1, 6),
  weekends: ["saturday", "sunday"],
  never: [],
};

export function days(): Field<Weekday[], readonly Weekday[] | Weekday | "daily" | "weekdays" | "weekends" | "never"> {
  const named = (given: unknown): unknown =>
    (typeof given === "string" && lookUp(DAY_SETS, given.toLowerCase())) || given;
  return z
    .preprocess(named, oneOrMore(weekday(), 7))
    .meta({ allowed: "a list of days that follow one another, or daily, weekdays, weekends or never" }) as never;
}
