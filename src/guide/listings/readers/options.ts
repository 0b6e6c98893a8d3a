/** The user's choices about how listings are to be understood. */
import { resolve, type DateOrder, type Moment } from "../../schema/dates";
import { dayOf, slotStart } from "../../codec/tables/slots";
import { zoneOf } from "../../schema/time-zone";
import type { ListingsPayload } from "../../schema/listings";

export interface Reading {
  language: string | undefined;
  dateOrder: DateOrder | undefined;
  /** A bare time of day is the first such time after the instant `after`, or else lies in the current listings day. */
  instantOf(moment: Moment, format: "xmltv" | "rows", after?: number): number;
}

export function readingOf(payload: ListingsPayload, now: number): Reading {
  const { listingsZone, timeZone, shift, language, dateOrder } = payload;
  const zones = { xmltv: zoneOf(listingsZone ?? "UTC"), rows: zoneOf(listingsZone ?? timeZone) };
  const today = slotStart(dayOf(zones.rows.wallAt(now)), 1);
  return {
    language: language?.toLowerCase(),
    dateOrder,
    instantOf(moment, format, after) {
      const zone = zones[format];
      return resolve(moment, zone, after === undefined ? today : zone.wallAt(after - shift) + 1) + shift;
    },
  };
}
