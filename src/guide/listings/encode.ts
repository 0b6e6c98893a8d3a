/** Listings as bytes, for `encodeOnly` and the library. */
import { yieldIfBusy } from "../../base/event-loop";
import type { Request } from "../../protocol/request";
import { Addressing, joinFrames } from "../codec/frame";
import type { ListingsPayload } from "../schema/listings";
import { findModel, type GuideSettings } from "../settings";
import { buildSchedule } from "./build-schedule";
import { createRecord } from "./feed/box-record";
import { planFeed } from "./feed/plan";
import { inLinkZone, readListings } from "./read";

/** A whole feed for a box of which nothing is known. */
export async function feedBytes(payload: ListingsPayload, settings: GuideSettings, request: Request): Promise<Buffer> {
  const model = findModel(settings);
  const { warn } = request;
  const arrival = Date.now();
  const schedule = buildSchedule(
    [await readListings(inLinkZone(payload, request), { model, warn, arrival })],
    model,
    warn,
  );
  // A time that was given is encoded as it is, however long the reading took.
  const now = payload.now ? () => arrival + schedule.clockShift : Date.now;
  const record = { ...createRecord(), mustWipe: payload.force };
  const addressing = new Addressing();
  const frames = [...addressing.on(payload.select)];
  for (const step of await planFeed({ schedule, record, model, now })) {
    frames.push(...step.frames());
    await yieldIfBusy();
  }
  return joinFrames([...frames, ...addressing.off()]);
}
