/** Records to framed bytes, in either direction. */
import { tooLarge } from "../../base/errors";
import { GRAPHICS } from "./tables/code-pages";
import { keysOf, lookUp } from "../../base/util";
import { packAttribute } from "./cells";
import { COLORS, CONTROL_BITS, ESC, EXTENDED_ORDERS, HIGHLIGHTS, PAIR_TYPES, QUERY, sixBits } from "./tables/codes";
import { encodeFrame, MAX_RECORD } from "./frame";
import { toAddress, type Model, type Position } from "../models";
import {
  FIRST_UNIT,
  type Attribute,
  type CharacterStyle,
  type Control,
  type HostRecord,
  type Order,
  type TerminalRecord,
} from "./records";

/** Above this, an address is 14 plain bits. */
const MAX_SHORT_ADDRESS = 4095;

const unitBytes = (unit: string, { hasUnits }: Model): number[] =>
  hasUnits ? unit.split("/").map((number) => sixBits(Number(number))) : [];

function addressBytes(position: Position, model: Model): number[] {
  const address = toAddress(position, model);
  if (address > MAX_SHORT_ADDRESS) return [address >> 8, address & 0xff];
  return [model.addressTable[address >> 6], model.addressTable[address & 0x3f]];
}

/** A character that the code page lacks becomes an empty cell, so that no text can ever be read as an order. */
function textBytes(text: string, { codePage, hasGraphicEscape }: Model): number[] {
  const bytes = [];
  for (const character of text) {
    const byte = codePage.bytes.get(character);
    const graphic = byte === undefined && hasGraphicEscape ? lookUp(GRAPHICS, character) : undefined;
    if (graphic === undefined) bytes.push(byte ?? 0);
    else bytes.push(EXTENDED_ORDERS.graphicEscape, graphic);
  }
  return bytes;
}

function controlByte(control: Control): number {
  return sixBits(keysOf(CONTROL_BITS).reduce((bits, name) => bits | (control[name] ? CONTROL_BITS[name] : 0), 0));
}

function fieldBytes(attribute: Attribute, model: Model, extended: boolean): number[] {
  const { color, highlight } = attribute;
  const bits = sixBits(packAttribute(attribute) & 0x3f);
  if (!extended || !(color ?? highlight)) return [model.orders["start-field"], bits];
  const pairs = [[PAIR_TYPES.attribute, bits]];
  if (highlight) pairs.push([PAIR_TYPES.highlight, HIGHLIGHTS[highlight]]);
  if (color) pairs.push([PAIR_TYPES.color, COLORS[color]]);
  return [EXTENDED_ORDERS.startField, pairs.length, ...pairs.flat()];
}

/** One order sets one part of the style, so all of it is reset first. */
function styleBytes({ color, highlight }: CharacterStyle): number[] {
  const pairs = [[PAIR_TYPES.all, 0]];
  if (highlight) pairs.push([PAIR_TYPES.highlight, HIGHLIGHTS[highlight]]);
  if (color) pairs.push([PAIR_TYPES.color, COLORS[color]]);
  return pairs.flatMap((pair) => [EXTENDED_ORDERS.setAttribute, ...pair]);
}

function orderBytes(order: Order, model: Model, extended: boolean): number[] {
  if (order.order === "set-attribute") return extended ? styleBytes(order) : [];
  if (order.order === "text") return textBytes(order.text, model);
  if (order.order === "start-field") return fieldBytes(order, model, extended);
  return [
    model.orders[order.order],
    ...("row" in order ? addressBytes(order, model) : []),
    ...("text" in order ? textBytes(order.text, model) : []),
  ];
}

/** Colours and highlights are left out unless the terminal is `extended`. */
export function encodeHostRecord(record: HostRecord, model: Model, extended = model.hasStyles): Buffer {
  const { unit = FIRST_UNIT, command = "write", control, orders } = record;
  if (command === "query") return encodeFrame(QUERY.record, model);
  const bytes = unitBytes(unit, model);
  if (model.hasUnits) bytes.push(ESC);
  bytes.push(model.commands[command]);
  if (control) bytes.push(controlByte(control));
  for (const order of orders) bytes.push(...orderBytes(order, model, extended));
  if (bytes.length > MAX_RECORD) throw tooLarge(`The record is too large: the limit is ${MAX_RECORD} bytes.`);
  return encodeFrame(Buffer.from(bytes), model);
}

export function encodeTerminalRecord(record: TerminalRecord, model: Model): Buffer {
  const { unit = FIRST_UNIT, key, cursor, text = "", fields = [], replies = [] } = record;
  const parts = [
    unitBytes(unit, model),
    (key && model.keys[key]) ?? QUERY.reply,
    cursor ? addressBytes(cursor, model) : [],
    textBytes(text, model),
    ...fields.map((field) => [
      model.orders["set-address"],
      ...addressBytes(field, model),
      ...textBytes(field.text, model),
    ]),
    ...replies.map(({ code, data }) => [(data.length + 4) >> 8, (data.length + 4) & 0xff, QUERY.part, code, ...data]),
  ];
  return encodeFrame(Buffer.from(parts.flat()), model);
}
