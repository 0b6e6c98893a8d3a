/**
 * Each node's last message, kept in memory as the sample for its form. A message costs one shallow copy. A moment later
 * the newest of each node is reduced to a small JSON value, and the original is let go.
 */
import { isUtf8 } from "node:buffer";
import { types } from "node:util";
import { isSecret } from "../../../src/base/secrets";
import { isPicture } from "../../../src/base/sniff";
import { asBuffer, isRecord } from "../../../src/base/util";
import type { SampleView } from "../../../src/protocol/views";

const REDUCE_AFTER = 200;
const LIMITS = { characters: 64_000, values: 2000, text: 8000, entries: 100, depth: 8 };
/** Node-RED's own bookkeeping, the pack's outcome, and an HTTP request with its cookies and credentials. */
const LEFT_OUT = ["_msgid", "_linkSource", "placard", "req", "res"];
/** A playlist's addresses hold passwords. */
const PLAYLIST = /#EXT(M3U|INF)/;
const HIDDEN = "(hidden)";

interface Kept {
  message: Record<string, unknown>;
  time: number;
}

const arrived = new Map<string, Kept>();
const reduced = new Map<string, Kept & { isCut: boolean }>();
let isScheduled = false;

export function keepMessage(nodeId: string, message: object): void {
  arrived.set(nodeId, { message: { ...message }, time: Date.now() });
  if (isScheduled) return;
  isScheduled = true;
  setTimeout(() => {
    isScheduled = false;
    reduceArrived();
  }, REDUCE_AFTER).unref();
}

export function forgetMessage(nodeId: string): void {
  arrived.delete(nodeId);
  reduced.delete(nodeId);
}

export function lastMessage(nodeId: string): SampleView {
  reduceArrived();
  const kept = reduced.get(nodeId);
  if (!kept) return {};
  // A value may have gone into a hidden field since it was kept.
  kept.message = new Reducer().reduceMessage(kept.message);
  return { message: kept.message, age: Math.max(0, Date.now() - kept.time), isCut: kept.isCut };
}

function reduceArrived(): void {
  for (const [nodeId, { message, time }] of arrived) {
    const reducer = new Reducer();
    try {
      reduced.set(nodeId, { message: reducer.reduceMessage(message), time, isCut: reducer.isCut });
    } catch {
      // A getter in the message has thrown. The node has reported that, if it needed the value.
      reduced.delete(nodeId);
    }
  }
  arrived.clear();
}

/** Copies one message into plain JSON, within the limits. */
class Reducer {
  isCut = false;
  private characters = 0;
  private values = 0;

  reduceMessage({ payload, ...others }: Record<string, unknown>): Record<string, unknown> {
    // The payload goes first, so that it is the last to be cut.
    const entries = Object.entries({ payload, ...others }).filter(([name]) => !LEFT_OUT.includes(name));
    return this.reduceEntries(entries, 0);
  }

  private reduce(value: unknown, depth: number): unknown {
    this.values++;
    if (typeof value === "string") return this.reduceText(value);
    if (typeof value === "number") return isSecret(String(value)) ? HIDDEN : value;
    if (typeof value === "boolean" || value === null) return value;
    if (value instanceof Uint8Array) return this.reduceBytes(asBuffer(value));
    if (types.isDate(value)) return value.toJSON();
    if (depth >= LIMITS.depth) return this.leaveOut("nested too deeply");
    if (Array.isArray(value)) return this.fitting(value, (entry) => this.reduce(entry, depth + 1) ?? null);
    return isRecord(value) ? this.reduceEntries(Object.entries(value), depth) : undefined;
  }

  private reduceEntries(entries: [string, unknown][], depth: number): Record<string, unknown> {
    const named = entries.filter(([name, value]) => value !== undefined && name.length <= LIMITS.entries);
    const copy = ([name, value]: [string, unknown]): [string, unknown] => {
      this.characters += name.length;
      return [name, this.reduce(value, depth + 1)];
    };
    return Object.fromEntries(this.fitting(named, copy));
  }

  /** Copies entries for as long as there is room. */
  private fitting<Entry, Copy>(entries: readonly Entry[], copy: (entry: Entry) => Copy): Copy[] {
    const copies: Copy[] = [];
    for (const entry of entries.slice(0, LIMITS.entries)) {
      if (this.values >= LIMITS.values || this.characters >= LIMITS.characters) break;
      copies.push(copy(entry));
    }
    this.isCut ||= copies.length < entries.length;
    return copies;
  }

  private reduceText(text: string): string {
    const room = text.startsWith("data:image/") ? LIMITS.characters - this.characters : LIMITS.text;
    if (text.length > room) return this.leaveOut(`${text.length} characters`);
    this.characters += text.length;
    if (PLAYLIST.test(text)) return this.leaveOut("a playlist");
    // A hidden value may also stand inside JSON that is still text.
    const isHidden = isSecret(text) || (/^\s*[[{]/.test(text) && text.split('"').some(isSecret));
    return isHidden ? HIDDEN : text;
  }

  private reduceBytes(bytes: Buffer): string {
    const base64Length = Math.ceil(bytes.length / 3) * 4;
    if (isPicture(bytes) && base64Length < LIMITS.characters - this.characters) {
      // A picture's format is read from its bytes, whatever its data URL calls it.
      return this.reduceText(`data:image/png;base64,${bytes.toString("base64")}`);
    }
    const isText = bytes.length <= LIMITS.text && isUtf8(bytes);
    return isText ? this.reduceText(bytes.toString()) : this.leaveOut(`${bytes.length} bytes`);
  }

  private leaveOut(what: string): string {
    this.isCut = true;
    return `(${what})`;
  }
}
