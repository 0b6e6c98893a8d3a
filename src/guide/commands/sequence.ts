/** Puts commands under their address, with the frames that the box needs before it will obey them. */
import type { Request } from "../../protocol/request";
import type { Warn } from "../../base/warnings";
import { configurationFrame, newLookFrame, takesAds } from "../schema/configuration";
import { AD_RESET, encodeParcels, type Parcel } from "./encode";
import { clockFrame, isSummer, summerFrames, windowAround } from "../codec/encode-listings";
import { Addressing, BOX_OFF, joinFrames, matches, type Frame } from "../codec/frame";
import { has, type Model } from "../models";
import type { CommandPayload } from "../schema/command";
import { createRecord, doubt, FOREIGN, type BoxRecord } from "../listings/feed/box-record";
import { modelOf, type GuideSettings } from "../settings";
import { SLOTS } from "../codec/tables/slots";

interface Sending {
  model: Model;
  addressing: Addressing;
  recordOf: (select: string) => BoxRecord;
  /** Adds what is missing, in place of a warning. */
  configure: boolean;
  warn: Warn;
  /** How long the commands have waited. */
  waited: () => number;
}

/** The box obeys a reset only straight after an address, and takes one file for each. */
const FRESH_ADDRESS = ["address", "reset", "download"];
const NEEDS_CONFIGURATION = ["lineup", "ad-reset", "local-ad", "clock"];
const NEEDS_NEW_LOOK = ["local-ad", "clock"];

function* prerequisites({ payload }: Parcel, record: BoxRecord, sending: Sending): Generator<Frame> {
  const { model, configure, warn } = sending;
  const { command } = payload;
  if (NEEDS_CONFIGURATION.includes(command) && !record.hasConfiguration) {
    if (configure) yield configurationFrame(record.configuration, model);
    else if (command === "lineup" || command === "ad-reset") {
      warn(`The box ignores ${command} until it has had a configuration. Send that first, or turn configure on.`);
    }
    record.hasConfiguration = configure;
  }
  if (NEEDS_NEW_LOOK.includes(command) && !record.hasNewLook) {
    if (configure) yield newLookFrame(record.newLook, model);
    else warn(`The box ignores ${command} until new-look has allowed it. Send that first, or turn configure on.`);
    record.hasNewLook = configure;
  }
  if (command === "clock" && !record.newLook.acceptClock) warn("The box ignores clock: new-look has acceptClock off.");
  if (command !== "local-ad") return;
  if (!takesAds(record.newLook)) warn(`The box ignores ads: new-look has adSource "${record.newLook.adSource}".`);
  // The box counts every ad that it takes, repeats too, so now and then they must all be sent afresh.
  if ((record.adsTaken ?? Infinity) < model.ads) return;
  if (!configure) {
    warn(`The box takes ${model.ads} ads between resets, repeats included. Send ad-reset first, or turn configure on.`);
    return;
  }
  record.ads.delete(payload.number);
  yield AD_RESET;
  yield* record.ads.values();
  record.adsTaken = record.ads.size;
}

function remember({ payload, frames, day }: Parcel, record: BoxRecord): void {
  const held = day === undefined ? undefined : record.days.get(day);
  switch (payload.command) {
    case "configuration":
      record.configuration = payload;
      record.hasConfiguration = true;
      break;
    case "new-look":
      record.newLook = payload;
      record.hasNewLook = true;
      break;
    case "clock":
    case "daylight-saving":
      record.isClockForeign = true;
      break;
    case "ad-reset":
      record.ads.clear();
      record.adsTaken = record.hasConfiguration ? 0 : undefined;
      break;
    case "local-ad":
      record.ads.set(payload.number, frames[0]);
      if (record.adsTaken !== undefined) record.adsTaken++;
      break;
    case "lineup":
      if (held && day !== undefined) record.days.set(day, { lineup: frames[0].bytes });
      break;
    case "program":
    case "erase":
      for (const [source, row] of held?.rows ?? []) {
        if (matches(payload.source, source)) row.splice(0, SLOTS + 1, ...Array<string>(SLOTS + 1).fill(FOREIGN));
      }
      break;
    case "reset":
      doubt(record);
      break;
    default:
  }
}

/** Each frame is made when it is asked for, so that a clock is read as it is written. */
export function* sequence(parcels: readonly Parcel[], sending: Sending): Generator<Frame> {
  const { model, addressing, configure } = sending;
  const setsSummer = parcels.some(({ payload }) => payload.command === "daylight-saving");
  if (parcels[0].payload.command !== "box-off") yield* addressing.off();
  for (const parcel of parcels) {
    const { payload, select, zone, time } = parcel;
    if (payload.command === "box-off") {
      addressing.select = undefined;
      yield BOX_OFF;
      continue;
    }
    const record = sending.recordOf(select);
    if (FRESH_ADDRESS.includes(payload.command)) yield* addressing.off();
    yield* addressing.on(select);
    if (has(model, "gates")) yield* prerequisites(parcel, record, sending);
    yield* time === undefined ? parcel.frames : [clockFrame(time + sending.waited(), zone, model)];
    remember(parcel, record);
    if (time === undefined || !has(model, "gates") || setsSummer) continue;
    if (configure) yield* summerFrames(windowAround(time, zone), model);
    else if (isSummer(zone, time)) sending.warn("The clock will be an hour out unless daylight-saving follows it.");
  }
  if (parcels.at(-1)?.payload.command !== "address") yield* addressing.off();
}

/** The bytes of a command for a box of which nothing is known. */
export function commandBytes(payload: CommandPayload, settings: GuideSettings, request: Request): Buffer {
  const model = modelOf(settings);
  const records = new Map<string, BoxRecord>();
  const recordOf = (select: string): BoxRecord => {
    const record = records.get(select) ?? createRecord();
    records.set(select, record);
    return record;
  };
  const { configure = false } = payload;
  const sending = { model, addressing: new Addressing(), recordOf, configure, warn: request.warn, waited: () => 0 };
  return joinFrames(sequence(encodeParcels(payload, model, request, Date.now()), sending));
}
