/** A brightness setting as the controller holds it. */
import { BRIGHTEST } from "./tables/codes";

export type Brightness =
  | { mode: "fixed"; level: number }
  | { mode: "schedule"; schedule: { time: string; level: number }[] }
  | { mode: "sensor" }
  | { mode: "sensor-table"; table: { reading: number; level: number }[] };

/** The table that the manual suggests. */
export const USUAL_TABLE = [
  10, 24, 60, 148, 280, 437, 550, 693, 873, 1100, 1793, 3336, 6207, 11_551, 21_495, 40_000,
].map((reading, level) => ({ reading, level }));

/** The level that a setting gives at a time of day and a reading of the light sensor. */
export function levelAt(setting: Brightness, time: string, sensor: number): number {
  if (setting.mode === "fixed") return setting.level;
  if (setting.mode === "schedule") return setting.schedule.findLast((entry) => entry.time <= time)?.level ?? BRIGHTEST;
  const table = setting.mode === "sensor" ? USUAL_TABLE : setting.table;
  return (table.findLast(({ reading }) => reading <= sensor) ?? table[0]).level;
}
