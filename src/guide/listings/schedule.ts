/** Listings as a node has sent them, and the schedule that one box is to show. Both are plain data. */
import type { ROW_COLORS } from "../codec/tables/codes";

/** What the box is sent of a programme. The words are encoded. */
export interface Wording {
  /** The attribute byte. */
  flags: number;
  title: string;
  /** The title with its details. */
  text: string;
}

/** When a programme is on, as the listings give it. It may overlap others. */
export interface Times {
  start: number;
  /** If it is missing, or is not after the start, the programme runs until the next. */
  stop?: number;
  /** With no next programme, it runs for a day and not for an hour. */
  isAllDay?: boolean;
}

/** A programme on one date. Its times are instants. */
export type DatedEntry = Wording & Times;

/** A programme that repeats. Its times are milliseconds since midnight, and `weekdays` count from 0 for Sunday. */
export type RepeatingEntry = Wording & Times & { weekdays: number[] };

export interface Timetable {
  /** The zone of its times. */
  timeZone?: string;
  /** Added to every time. */
  shift: number;
  entries: RepeatingEntry[];
}

export interface ListedChannel {
  /** Tells it from the other channels, and is the same from one file to the next. */
  key: string;
  number: string;
  /** What the listings call it, in ASCII. */
  names: string[];
  /** The user's choices. */
  name?: string;
  source?: string;
  color?: keyof typeof ROW_COLORS;
  /** What fills a gap, encoded. */
  filler: string;
  entries: DatedEntry[];
  timetables: Timetable[];
}

/** What one message to `guide-listings` holds. */
export interface Listings {
  channels: ListedChannel[];
  timeZone?: string;
  /** How far the box's clock is ahead of the real one. */
  clockShift: number;
  save: boolean;
}

export interface ScheduledChannel extends ListedChannel {
  source: string;
  callLetters: string;
}

/** The listings of one or several nodes, fitted to a box. */
export interface Schedule extends Listings {
  channels: ScheduledChannel[];
  /** Each channel's part of the lineup frame. */
  lineup: string[];
}
