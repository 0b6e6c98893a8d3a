/** The user's choices about how listings are to be understood. */
import type { Warn } from "../../../base/warnings";
import { listingsDayAt, slotStart } from "../../codec/tables/slots";
import type { DateOrder } from "../../schema/dates";
import type { ListingsPayload } from "../../schema/listings";
import { getZone, type Zone } from "../../schema/time-zone";

export interface ReadOptions {
  language: string | undefined;
  dateOrder: DateOrder | undefined;
  /** The zones of times that name none. */
  xmltvZone: Zone;
  rowsZone: Zone;
  /** Added to every instant. */
  shift: number;
  /** The wall time at which the current listings day began. */
  dayStart: number;
  warn: Warn;
}

export function createReadOptions(payload: ListingsPayload, now: number, warn: Warn): ReadOptions {
  const { listingsZone, timeZone, shift, language, dateOrder } = payload;
  const rowsZone = getZone(listingsZone ?? timeZone);
  const dayStart = slotStart(listingsDayAt(rowsZone.wallAt(now)), 1);
  return {
    language: language?.toLowerCase(),
    dateOrder,
    xmltvZone: getZone(listingsZone ?? "UTC"),
    rowsZone,
    shift,
    dayStart,
    warn,
  };
}
