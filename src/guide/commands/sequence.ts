/** Puts commands under their address, with the frames that the box needs before it will obey them. */
import type { Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import { configurationFrame, newLookFrame } from "../codec/configuration";
import { clockFrame, daylightSavingFrames, daylightSavingWindow, isDaylightSaving } from "../codec/encode-listings";
import { Addressing, BOX_OFF, joinFrames, matchesPattern, type Frame } from "../codec/frame";
import { SLOTS } from "../codec/tables/slots";
import { createRecord, invalidate, UNKNOWN_ENTRY, type BoxRecord } from "../listings/feed/box-record";
import { has, knows, type Model } from "../models";
import type { CommandPayload } from "../schema/command";
import { takesAds } from "../schema/configuration";
import { findModel, type GuideSettings } from "../settings";
import { AD_RESET, encodeCommands, type EncodedCommand } from "./encode";

interface SequenceContext {
  model: Model;
  addressing: Addressing;
  recordFor: (select: string) => BoxRecord;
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

/** The frames without which the box would ignore a command. With `configure` off, warnings take their place. */
function* prerequisites({ payload }: EncodedCommand, record: BoxRecord, context: SequenceContext): Generator<Frame> {
  const { model, configure, warn } = context;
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
  if (!has(model, "counts-ads") || (record.adsTaken ?? Infinity) < model.ads) return;
  if (!configure) {
    warn(`The box takes ${model.ads} ads between resets, repeats included. Send ad-reset first, or turn configure on.`);
    return;
  }
  record.ads.delete(payload.number);
  yield AD_RESET;
  yield* record.ads.values();
  record.adsTaken = record.ads.size;
}

/** Notes in the record what a command that has been sent did to the box. */
function recordCommand({ payload, frames, day }: EncodedCommand, record: BoxRecord): void {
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
      record.isClockOverridden = true;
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
        if (matchesPattern(payload.source, source)) {
          row.splice(0, SLOTS + 1, ...Array<string>(SLOTS + 1).fill(UNKNOWN_ENTRY));
        }
      }
      break;
    case "reset":
      invalidate(record);
      break;
    default:
  }
}

/** Each frame is made when it is asked for, so that a clock is read as it is written. */
export function* sequence(commands: readonly EncodedCommand[], context: SequenceContext): Generator<Frame> {
  const { model, addressing, configure } = context;
  const setsDaylightSaving = commands.some(({ payload }) => payload.command === "daylight-saving");
  if (commands[0].payload.command !== "box-off") yield* addressing.off();
  for (const command of commands) {
    const { payload, select, zone, time } = command;
    if (payload.command === "box-off") {
      addressing.select = undefined;
      yield BOX_OFF;
      continue;
    }
    const record = context.recordFor(select);
    if (FRESH_ADDRESS.includes(payload.command)) yield* addressing.off();
    yield* addressing.on(select);
    if (has(model, "needs-configuration")) yield* prerequisites(command, record, context);
    yield* time === undefined ? command.frames : [clockFrame(time + context.waited(), zone, model)];
    recordCommand(command, record);
    if (time === undefined || !knows(model, "daylight-saving") || setsDaylightSaving) continue;
    if (configure) yield* daylightSavingFrames(daylightSavingWindow(time, zone), model);
    else if (isDaylightSaving(zone, time)) {
      context.warn("The clock will be an hour out unless daylight-saving follows it.");
    }
  }
  if (commands.at(-1)?.payload.command !== "address") yield* addressing.off();
}

/** The bytes of a command for a box of which nothing is known. */
export function commandBytes(payload: CommandPayload, settings: GuideSettings, request: Request): Buffer {
  const model = findModel(settings);
  const records = new Map<string, BoxRecord>();
  const recordFor = (select: string): BoxRecord => {
    const record = records.get(select) ?? createRecord();
    records.set(select, record);
    return record;
  };
  const { configure = false } = payload;
  const context = { model, addressing: new Addressing(), recordFor, configure, warn: request.warn, waited: () => 0 };
  return joinFrames(sequence(encodeCommands(payload, model, request, Date.now()), context));
}
