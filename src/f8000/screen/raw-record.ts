/** A `record` payload: the terminal's own commands and orders, as the flow gives them. */
import { invalid, tooLarge } from "../../base/errors";
import { noteSecret } from "../../base/secrets";
import { ignore } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { MAX_RECORD } from "../codec/frame";
import { fitStyle } from "./running-text";
import { fitText } from "./characters";
import { checkPosition, type Model } from "../models";
import type { RecordPayload, ScreenPayload } from "../schema/screen";
import type { HostRecord, Order } from "../codec/records";

type GivenOrder = NonNullable<RecordPayload["orders"]>[number];

const ATTRIBUTES = ["protected", "numeric", "hidden", "modified", "color", "highlight", "bright"];
const OPERANDS: Record<GivenOrder["order"], readonly string[]> = {
  text: ["text"],
  "start-field": ATTRIBUTES,
  "set-address": ["row", "col"],
  "insert-cursor": [],
  "program-tab": [],
  repeat: ["row", "col", "text"],
  "erase-unprotected": ["row", "col"],
};

/** The payload's record, if it has one. */
export function findRawRecord(payload: ScreenPayload, model: Model, warn: Warn): HostRecord | undefined {
  const { record, alarm } = payload;
  if (!record) return undefined;
  const isSet = (name: keyof ScreenPayload): boolean => payload[name] !== undefined && payload[name] !== false;
  const other = (["text", "template", "fields", "table", "cursor", "clear", "refuse", "notice"] as const).find(isSet);
  if (other) throw invalid(`record and ${other} are both set. Give one of them.`);
  return toHostRecord({ alarm, ...record }, model, warn);
}

export function toHostRecord(payload: RecordPayload, model: Model, warn: Warn): HostRecord {
  const { command, orders = [], ...control } = payload;
  if (command === "erase-all-unprotected") {
    if (orders.length > 0 || control.alarm) throw invalid(`${command} takes no orders and no alarm. Use write.`);
    return { command, orders: [] };
  }
  if (orders.reduce((length, { text = "" }) => length + text.length, 0) > MAX_RECORD) {
    throw tooLarge(`The record is too large: the limit is ${MAX_RECORD} bytes.`);
  }
  let isHidden = false;
  const read = (order: GivenOrder, at: number): Order => {
    if (order.order === "start-field") isHidden = order.hidden === true;
    if (isHidden && order.text) noteSecret(order.text);
    return toOrder(order, `orders[${at}]`, model, isHidden ? ignore : warn);
  };
  return { command, control, orders: orders.map(read) };
}

function toOrder({ order, ...given }: GivenOrder, title: string, model: Model, warn: Warn): Order {
  const stray = Object.keys(given).find((name) => !OPERANDS[order].includes(name));
  if (stray) throw invalid(`${title} has ${stray}, but ${order} takes ${OPERANDS[order].join(", ") || "nothing"}.`);
  const text = fitText(given.text ?? "", model, warn).replaceAll("\n", " ");
  switch (order) {
    case "text":
      return { order, text };
    case "start-field": {
      const { numeric, hidden, modified } = given;
      return { order, protected: given.protected, numeric, hidden, modified, ...fitStyle(given, model, warn) };
    }
    case "repeat":
      if (text.length > 1) throw invalid(`${title} has a text of ${text.length} characters, but repeat takes one.`);
      return { order, ...checkPosition(given, title, model), text: text || "\0" };
    case "set-address":
    case "erase-unprotected":
      return { order, ...checkPosition(given, title, model) };
    default:
      return { order };
  }
}
