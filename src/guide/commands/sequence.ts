/** Puts commands under their address, with the frames that the box needs before it will obey them. */
import type { Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import {
  clockFrame,
  daylightSavingFrames,
  daylightSavingWindow,
  isDaylightSaving,
  isSlotFrame,
} from "../codec/encode-listings";
import { Addressing, BOX_OFF, joinFrames, matchesPattern, type Frame } from "../codec/frame";
import { createRecord, invalidate, noteLineup, noteSlots, type BoxRecord } from "../listings/feed/box-record";
import { knows, type Model } from "../models";
import type { CommandPayload } from "../schema/command";
import { findModel, type GuideSettings } from "../settings";
import { encodeCommands, type EncodedCommand } from "./encode";
import { adFrames, adResetFrames, prerequisites, type BoxContext } from "./prerequisites";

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
    case "lineup":
      if (held && day !== undefined) noteLineup(record, day, frames[0].bytes);
      break;
    case "program":
    case "erase":
      for (const { slots } of frames.filter(isSlotFrame)) {
        const sources = [...(held?.rows?.keys() ?? [])].filter((source) => matchesPattern(slots.source, source));
        for (const source of sources) if (day !== undefined) noteSlots(record, day, { ...slots, source });
      }
      break;
    case "reset":
      invalidate(record);
      break;
    default:
  }
}

function* commandFrames(
  { payload, frames, time, zone }: EncodedCommand,
  context: SequenceContext & BoxContext,
): Generator<Frame> {
  if (payload.command === "local-ad") {
    yield* adFrames(payload.number, frames[0], context);
  } else if (payload.command === "ad-reset") {
    yield* adResetFrames(context);
  } else {
    yield* prerequisites(payload.command, context);
    yield* time === undefined ? frames : [clockFrame(time + context.waited(), zone, context.model)];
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
    yield* commandFrames(command, { ...context, record });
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
