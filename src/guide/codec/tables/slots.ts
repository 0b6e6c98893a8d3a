/**
 * The box's calendar. A listings day runs from 05:00 in 48 half-hour slots, numbered from 1. All of it is in wall
 * time: what a clock on the wall reads, held as the epoch milliseconds at which a clock in UTC would read the same.
 */
import { minutesOf, twoDigits } from "../../../schema/time-fields";

export const MINUTE = 60_000;
export const SLOT = 30 * MINUTE;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const SLOTS = 48;
const DAY_START = 5 * HOUR;
/** The half hours on screen. */
export const COLUMNS = 3;
/** Without ditto, an entry covers this many slots, its own included. */
export const ENTRY_REACH = 8;

/** Days are counted from 1970. */
export const listingsDayAt = (wall: number): number => Math.floor((wall - DAY_START) / DAY);
export const slotNumber = (wall: number): number =>
  Math.floor((wall - DAY_START - listingsDayAt(wall) * DAY) / SLOT) + 1;
export const slotStart = (day: number, slot: number): number => day * DAY + DAY_START + (slot - 1) * SLOT;

/** The day that the box calls today. It moves on half an hour after the listings day does. */
export const boxToday = (wall: number): number => listingsDayAt(wall - SLOT);

/** The start of the first column on screen, which moves on ten minutes early. */
export const firstColumn = (wall: number): number => Math.floor((wall + 10 * MINUTE) / SLOT) * SLOT;

export const wallYear = (wall: number): number => new Date(wall).getUTCFullYear();
export const dayOfYear = (wall: number): number => Math.floor((wall - Date.UTC(wallYear(wall), 0)) / DAY) + 1;
export const dayByte = (day: number): number => dayOfYear(day * DAY) % 256;

/** `2027-12-31 14:30` */
export const wallText = (wall: number): string => new Date(wall).toISOString().slice(0, 16).replace("T", " ");
export const dayText = (day: number): string => wallText(day * DAY).slice(0, 10);

/** `HH:MM`. Slot 49 is the 05:00 at which the day ends. */
export function slotTime(slot: number): string {
  const minutes = (slotStart(0, slot) % DAY) / MINUTE;
  return `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** The slot that holds a time of day, given as `HH:MM`. */
export const slotStartingAt = (time: string): number => slotNumber(minutesOf(time) * MINUTE);
/** The last slot of a period that ends at this time. */
export const slotEndingAt = (time: string): number => slotNumber((minutesOf(time) - 1) * MINUTE);

/** `8:35`, on a 12-hour clock. */
export function shortTime(wall: number): string {
  const date = new Date(wall);
  return `${date.getUTCHours() % 12 || 12}:${twoDigits(date.getUTCMinutes())}`;
}

/** Times of day, as `HH:MM`. */
export interface Period {
  start: string;
  stop: string;
}

/** Whether any of the periods touches a slot. A period may run across 05:00. */
export function coversSlot(periods: readonly Period[], slot: number): boolean {
  return periods.some(({ start, stop }) => {
    const first = slotStartingAt(start);
    const last = slotEndingAt(stop);
    return first <= last ? slot >= first && slot <= last : slot >= first || slot <= last;
  });
}
