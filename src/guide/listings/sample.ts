/** Listings for the preview on a form, where no message brings any. */
import { SLOT } from "../codec/tables/slots";
import { clockTime } from "../schema/dates";
import type { ListingsPayload } from "../schema/listings";
import { getZone } from "../schema/time-zone";

/** Stands for them in a payload. */
export const SAMPLE: readonly unknown[] = [];

const CHANNELS = ["2 KAAA", "4 WBBB", "7 WCCC", "11 KDDD"];
const TITLES = ["Local News", "Quiz Hour", "Cooking for Two", "Wild Rivers", "Home Repairs", "Cartoons", "Late Talk"];

export function withSampleRows(payload: ListingsPayload): ListingsPayload {
  if (payload.listings !== SAMPLE) return payload;
  const zone = getZone(payload.timeZone);
  const now = clockTime(payload.now, zone, Date.now());
  const first = zone.instantAt(Math.floor(zone.wallAt(now) / SLOT) * SLOT) - payload.shift;
  const listings = (payload.channels?.map(({ channel }) => channel) ?? CHANNELS).flatMap((channel, row) =>
    Array.from({ length: 5 }, (_, at) => ({
      channel,
      title: TITLES[(row * 3 + at) % TITLES.length],
      start: first + at * SLOT * (1 + (row % 2)),
    })),
  );
  // The form's own playlist would have none of these channels.
  return { ...payload, listings, playlist: undefined };
}
