/** Listings as bytes, for `encodeOnly` and the library. */
import { yieldIfBusy } from "../../base/event-loop";
import type { Request } from "../../protocol/request";
import { Addressing, joinFrames } from "../codec/frame";
import type { ListingsPayload } from "../schema/listings";
import { findModel, type GuideSettings } from "../settings";
import { createRecord } from "./feed/box-record";
import { planFeed } from "./feed/plan";
import { readListings } from "./read";

/** A whole feed for a box of which nothing is known. */
export async function feedBytes(payload: ListingsPayload, settings: GuideSettings, request: Request): Promise<Buffer> {
  const model = findModel(settings);
  const schedule = await readListings(payload, model, request.warn);
  // A time that was given is encoded as it is, however long the reading took.
  const clock = payload.now && (() => schedule.readAt);
  const addressing = new Addressing();
  const frames = [...addressing.on(schedule.select)];
  for (const step of await planFeed(schedule, createRecord(), model, { clock })) {
    frames.push(...step.frames());
    await yieldIfBusy();
  }
  return joinFrames([...frames, ...addressing.off()]);
}
