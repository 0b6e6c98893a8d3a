/** The user's choices about how listings are to be understood. */
import { listingsDayAt, slotStart } from "../../codec/tables/slots";
import { resolveMoment, type DateOrder, type Moment } from "../../schema/dates";
import type { ListingsPayload } from "../../schema/listings";
import { getZone } from "../../schema/time-zone";

export interface ReadOptions {
  language: string | undefined;
  dateOrder: DateOrder | undefined;
  /** A bare time of day is the first such time after the instant `after`, or else lies in the current listings day. */
  toInstant(moment: Moment, format: "xmltv" | "rows", after?: number): number;
}

export function createReadOptions(payload: ListingsPayload, now: number): ReadOptions {
  const { listingsZone, timeZone, shift, language, dateOrder } = payload;
  const zones = { xmltv: getZone(listingsZone ?? "UTC"), rows: getZone(listingsZone ?? timeZone) };
  const today = slotStart(listingsDayAt(zones.rows.wallAt(now)), 1);
  return {
    language: language?.toLowerCase(),
    dateOrder,
    toInstant(moment, format, after) {
      const zone = zones[format];
      return resolveMoment(moment, zone, after === undefined ? today : zone.wallAt(after - shift) + 1) + shift;
    },
  };
}
