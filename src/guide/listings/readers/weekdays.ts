/** Reads the days of a timetable as people write them: `Tuesday`, `Mon-Fri`, `Sat & Sun`, `weekdays`. */
import { lookUp } from "../../../base/util";
import { WEEKDAYS } from "../../../schema/time-fields";

/** Days count from 0 for Sunday. */
export const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6];

const GROUPS: Record<string, number[]> = {
  daily: EVERY_DAY,
  day: EVERY_DAY,
  everyday: EVERY_DAY,
  all: EVERY_DAY,
  "*": EVERY_DAY,
  weekday: [1, 2, 3, 4, 5],
  weekend: [6, 0],
};

/** Any start of a name will do that only one day has, so `M-F` is read and `T` is not. */
function readDay(word: string): number | undefined {
  const start = word.replace(/(?<=day|wed)s$/, "");
  const days = EVERY_DAY.filter((day) => WEEKDAYS[day].startsWith(start));
  return days.length === 1 ? days[0] : undefined;
}

function readPart(part: string): number[] | undefined {
  const group = lookUp(GROUPS, part.replace(/s$/, ""));
  if (group) return group;
  const ends = part.split("-").map(readDay);
  const [first] = ends;
  const last = ends.at(-1);
  if (first === undefined || last === undefined || ends.length > 2) return undefined;
  return EVERY_DAY.slice(0, ((last - first + 7) % 7) + 1).map((step) => (first + step) % 7);
}

/** Undefined unless the whole text names days. */
export function readWeekdays(text: string): number[] | undefined {
  const parts = text
    .slice(0, 100)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s*(\p{Pd}|\b(to|through|thru)\b)\s*/gu, "-")
    .replace(/\.|\b(and|every|on)\b/g, " ")
    .replace(/ +-/g, "-")
    .split(/[\s,;/&+]+/)
    .filter(Boolean)
    .map(readPart);
  if (parts.length === 0 || parts.includes(undefined)) return undefined;
  return EVERY_DAY.filter((day) => parts.some((days) => days?.includes(day)));
}
