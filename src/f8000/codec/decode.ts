/** The bytes of one record to its meaning, in either direction. Nothing throws: a bad record has a `problem`. */
import { hex, keysOf, nameOf } from "../../base/util";
import { GRAPHICS } from "./tables/code-pages";
import { unpackAttribute } from "./cells";
import { CONTROL_BITS, COLORS, ESC, EXTENDED_ORDERS, HIGHLIGHTS, isShortRead, PAIR_TYPES, QUERY } from "./tables/codes";
import { toPosition, type Model, type Position } from "../models";
import {
  isUnit,
  type Attribute,
  type CharacterStyle,
  type HostRecord,
  type Order,
  type TerminalRecord,
} from "./records";

/** Where each type of pair belongs in an attribute's cell. */
const PAIR_SHIFTS = new Map([
  [PAIR_TYPES.attribute, 0],
  [PAIR_TYPES.color, 8],
  [PAIR_TYPES.highlight, 16],
]);

const UNKNOWN_CHARACTER = "\ufffd";

/** Reads the parts of a record. After the first problem nothing is left, and what it gives means nothing. */
class Reader {
  problem: string | undefined;
  /** What the Set Attribute orders so far add up to. */
  style: CharacterStyle = {};
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly model: Model,
  ) {}

  get more(): boolean {
    return this.at < this.bytes.length;
  }

  fail(problem: string): void {
    this.problem ??= problem;
    this.at = this.bytes.length;
  }

  byte(): number {
    if (this.more) return this.bytes[this.at++];
    this.fail("it ends too early");
    return 0;
  }

  take(length: number): Buffer {
    if (length < 0 || this.at + length > this.bytes.length) this.fail("a length in it is wrong");
    const start = this.at;
    this.at += Math.max(0, length);
    return this.bytes.subarray(start, this.at);
  }

  unit(): { unit?: string } {
    if (!this.model.hasUnits) return {};
    const unit = `${this.byte() & 0x3f}/${this.byte() & 0x3f}`;
    if (!isUnit(unit)) this.fail(`its CU and DEV are ${unit}, but go up to 31`);
    return this.problem ? {} : { unit };
  }

  position(): Position {
    const { hasLongAddresses, addressTable, size } = this.model;
    const bitsOf = (byte: number): number => (addressTable.includes(byte) ? addressTable.indexOf(byte) : byte & 0x3f);
    const high = this.byte();
    const low = this.byte();
    const hasFourteenBits = hasLongAddresses && high < 0x40;
    const address = hasFourteenBits ? (high << 8) | low : (bitsOf(high) << 6) | bitsOf(low);
    if (address >= size) this.fail(`address ${address} is beyond the screen's ${size} cells`);
    return toPosition(address, this.model);
  }

  /** The characters up to the next byte that is none. */
  text(limit = Infinity): string {
    let text = "";
    for (; text.length < limit; this.at++) {
      const isEscaped = this.bytes[this.at] === EXTENDED_ORDERS.graphicEscape && this.model.framing === "telnet";
      if (isEscaped && this.at + 1 < this.bytes.length) {
        this.at++;
        text += nameOf(GRAPHICS, this.bytes[this.at]) ?? UNKNOWN_CHARACTER;
        continue;
      }
      const character = this.model.codePage.characters.get(this.bytes[this.at]);
      if (character === undefined) break;
      text += character;
    }
    return text;
  }
}

export function decodeHostRecord(bytes: Buffer, model: Model): HostRecord {
  if (model.framing === "telnet" && bytes.equals(QUERY.record)) return { command: "query", orders: [] };
  const reader = new Reader(bytes, model);
  const unit = reader.unit();
  if (model.hasUnits && reader.byte() !== ESC) reader.fail("ESC does not follow CU and DEV");
  const record = { ...unit, ...readCommand(reader) };
  return reader.problem ? { ...record, problem: reader.problem } : record;
}

function readCommand(reader: Reader): HostRecord {
  const code = reader.byte();
  const command = nameOf(reader.model.commands, code);
  if (!command) {
    reader.fail(`${hex(code, 2)} is no command`);
    return { orders: [] };
  }
  if (!reader.more) return { command, orders: [] };
  if (command === "erase-all-unprotected") {
    reader.fail("Erase All Unprotected takes no data");
    return { command, orders: [] };
  }
  const bits = reader.byte();
  const set = keysOf(CONTROL_BITS).filter((name) => bits & CONTROL_BITS[name]);
  return { command, control: Object.fromEntries(set.map((name) => [name, true])), orders: readOrders(reader) };
}

function readOrders(reader: Reader): Order[] {
  const orders: Order[] = [];
  while (reader.more) {
    const order = readOrder(reader);
    if (order && !reader.problem) orders.push(order);
  }
  return orders;
}

function readOrder(reader: Reader): Order | undefined {
  const text = reader.text();
  if (text) return { order: "text", text };
  const code = reader.byte();
  if (reader.model.hasStyles) {
    if (code === EXTENDED_ORDERS.startField) return { order: "start-field", ...readPairs(reader) };
    if (code === EXTENDED_ORDERS.setAttribute) return { order: "set-attribute", ...readStyle(reader) };
  }
  const order = nameOf(reader.model.orders, code);
  switch (order) {
    case "start-field":
      return { order, ...unpackAttribute(reader.byte() & 0x3f) };
    case "set-address":
    case "erase-unprotected":
      return { order, ...reader.position() };
    case "repeat": {
      const repeat = { order, ...reader.position(), text: reader.text(1) };
      if (!repeat.text) reader.fail("a repeat order has no character");
      return repeat;
    }
    case undefined:
      reader.fail(`${hex(code, 2)} is neither an order nor a character`);
      return undefined;
    default:
      return { order };
  }
}

function readStyle(reader: Reader): CharacterStyle {
  const type = reader.byte();
  const value = reader.byte();
  let { color, highlight } = type === PAIR_TYPES.all ? ({} as CharacterStyle) : reader.style;
  if (type === PAIR_TYPES.color) color = nameOf(COLORS, value);
  if (type === PAIR_TYPES.highlight) highlight = nameOf(HIGHLIGHTS, value);
  reader.style = { ...(color && { color }), ...(highlight && { highlight }) };
  return reader.style;
}

function readPairs(reader: Reader): Attribute {
  let cell = 0;
  for (let pairs = reader.byte(); pairs > 0; pairs--) {
    const shift = PAIR_SHIFTS.get(reader.byte());
    const value = reader.byte();
    if (shift !== undefined) cell = (cell & ~(0xff << shift)) | (value << shift);
  }
  return unpackAttribute(cell);
}

export function decodeTerminalRecord(bytes: Buffer, model: Model): TerminalRecord {
  const reader = new Reader(bytes, model);
  const record: TerminalRecord = reader.unit();
  const code = reader.byte();
  const key = nameOf(model.keys, code);
  if (key) Object.assign(record, { key }, isShortRead(key) ? {} : readModified(reader));
  else if (code === QUERY.reply && model.framing === "telnet") record.replies = readReplies(reader);
  else reader.fail("it names no key");
  if (reader.more) reader.fail("it goes on after its key");
  return reader.problem ? { ...record, problem: reader.problem } : record;
}

function readModified(reader: Reader): TerminalRecord {
  const cursor = reader.position();
  const fields: NonNullable<TerminalRecord["fields"]> = [];
  const unformatted = { text: "" };
  while (reader.more) {
    (fields.at(-1) ?? unformatted).text += reader.text().replaceAll("\0", "");
    // A 3270's Dup and Field Mark keys leave control codes in a field, which are passed over.
    const code = (reader.more as boolean) ? reader.byte() : undefined;
    if (code === reader.model.orders["set-address"]) fields.push({ ...reader.position(), text: "" });
  }
  return { cursor, fields, ...(unformatted.text && unformatted) };
}

function readReplies(reader: Reader): TerminalRecord["replies"] {
  const replies = [];
  while (reader.more) {
    const length = (reader.byte() << 8) | reader.byte();
    if (reader.byte() !== QUERY.part) reader.fail("a part of it is no query reply");
    replies.push({ code: reader.byte(), data: reader.take(length - 4) });
  }
  return replies;
}
