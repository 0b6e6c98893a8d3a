/** A payload to its bytes without a link. Nothing is known of the terminal, so a screen is always drawn afresh. */
import { invalid, quote, unsupported } from "../../base/errors";
import type { Request } from "../../protocol/request";
import { isBlank } from "../../base/util";
import { readContent } from "./content";
import { findRawRecord, toHostRecord } from "./raw-record";
import { encodeHostRecord } from "../codec/encode";
import { layOut } from "./layout";
import type { RecordPayload, ScreenPayload } from "../schema/screen";
import { FIRST_UNIT, isUnit } from "../codec/records";
import { resolveModel, type F8000Settings } from "../settings";
import { eraseAndDraw } from "./writes";

const NEEDS_LINK = ["refuse", "notice", "hangUp", "ifScreen", "listTerminals"] as const;

export function readUnit(terminal: unknown): string {
  if (isBlank(terminal)) return FIRST_UNIT;
  if (typeof terminal === "string" && isUnit(terminal)) return terminal;
  throw invalid(`terminal is ${quote(terminal)}, but must be CU and DEV, each from 0 to 31, such as "0/17".`);
}

export function screenFrame(payload: ScreenPayload, settings: F8000Settings, request: Request): Buffer {
  const model = resolveModel(settings);
  const needsLink = NEEDS_LINK.find((name) => payload[name] !== undefined && payload[name] !== false);
  if (needsLink) throw unsupported(`${needsLink} needs a link, which knows what each terminal shows. Choose one.`);
  let record = findRawRecord(payload, model, request.warn);
  if (!record) {
    const screen = payload.clear ? undefined : layOut(readContent(payload, request), model, request.warn);
    record = eraseAndDraw(screen, payload.alarm);
  }
  return encodeHostRecord({ ...record, unit: model.hasUnits ? readUnit(request.message.terminal) : undefined }, model);
}

export function recordFrame(payload: RecordPayload, settings: F8000Settings, request: Request): Buffer {
  const model = resolveModel(settings);
  return encodeHostRecord(
    { ...toHostRecord(payload, model, request.warn), unit: readUnit(request.message.terminal) },
    model,
  );
}
