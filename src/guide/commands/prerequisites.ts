/** The frames without which Esquire would silently ignore a command, and its count of ads. */
import type { Warn } from "../../base/warnings";
import { configurationFrame, newLookFrame } from "../codec/configuration";
import { isEmptyAd } from "../codec/encode-lines";
import { makeFrame, type Frame } from "../codec/frame";
import { MARKS } from "../codec/tables/codes";
import type { BoxRecord } from "../listings/feed/box-record";
import { has, type Model } from "../models";
import { takesAds } from "../schema/configuration";

export interface BoxContext {
  model: Model;
  record: BoxRecord;
  /** Adds what is missing. Otherwise warnings take its place. */
  configure: boolean;
  warn: Warn;
}

export const AD_RESET = makeFrame("local-ad", MARKS.adReset, "Ad reset");

const NEEDS_CONFIGURATION = ["lineup", "ad-reset", "local-ad", "clock"];
const NEEDS_NEW_LOOK = ["local-ad", "clock"];

export function* prerequisites(command: string, { model, record, configure, warn }: BoxContext): Generator<Frame> {
  if (!has(model, "needs-configuration")) return;
  if (NEEDS_CONFIGURATION.includes(command) && !record.hasConfiguration) {
    if (configure) {
      yield configurationFrame(record.configuration, model);
    } else if (command === "lineup" || command === "ad-reset") {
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
}

export function warnIfAdsAreOff(model: Model, { newLook }: BoxRecord, warn: Warn): void {
  if (has(model, "needs-configuration") && !takesAds(newLook)) {
    warn(`The box ignores ads: new-look has adSource "${newLook.adSource}".`);
  }
}

/** The box counts every ad that it takes, repeats too, and stops at its limit until it is reset. */
export const hasRoomForAds = (count: number, model: Model, { adsTaken = Infinity }: BoxRecord): boolean =>
  !has(model, "counts-ads") || adsTaken + count <= model.ads;

export function* adResetFrames(context: BoxContext): Generator<Frame> {
  const { record } = context;
  yield* prerequisites("ad-reset", context);
  yield AD_RESET;
  record.ads.clear();
  record.adsTaken = record.hasConfiguration ? 0 : undefined;
}

/** One ad. Where the box has no room for it, a reset and the other ads go first. */
export function* adFrames(number: number, frame: Frame, context: BoxContext): Generator<Frame> {
  const { model, record, configure, warn } = context;
  yield* prerequisites("local-ad", context);
  warnIfAdsAreOff(model, record, warn);
  const hasRoom = hasRoomForAds(1, model, record);
  if (!hasRoom && !configure) {
    warn(`The box takes ${model.ads} ads between resets, repeats included. Send ad-reset first, or turn configure on.`);
  } else if (!hasRoom) {
    record.ads.delete(number);
    yield AD_RESET;
    yield* record.ads.values();
    record.adsTaken = record.ads.size;
  }
  yield frame;
  if (isEmptyAd(frame)) record.ads.delete(number);
  else record.ads.set(number, frame);
  if (record.adsTaken !== undefined) record.adsTaken++;
}
