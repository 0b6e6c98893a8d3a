/** One terminal: the host's bytes and the operator's keys in, its screen and its records out. */
import { lookUp } from "../../base/util";
import { ScreenBuffer } from "./buffer";
import { isShortRead, type Key } from "../codec/tables/codes";
import { decodeHostRecord } from "../codec/decode";
import { encodeTerminalRecord } from "../codec/encode";
import { createFrameDecoder, encodeSignal } from "../codec/frame";
import { backspace, edit, EDITS, moveMarked, MOVES, typeCharacter, type Refusal } from "./keyboard";
import { splitIntoLines, toPosition, type Model } from "../models";
import { describeAbilities } from "../codec/query";
import type { HostRecord } from "../codec/records";
import { clientNegotiation } from "../codec/telnet";

export type KeyName =
  Key | keyof typeof MOVES | keyof typeof EDITS | "backspace" | "erase-input" | "mark" | "move" | "reset";

const NOTHING = Buffer.alloc(0);

export class Emulator {
  readonly buffer: ScreenBuffer;
  /** Why input is inhibited: an attention key awaits the host, a 3270 has refused a key, or the printer failed. */
  lock: "host" | "operator" | "printer" | undefined;
  /** The lamp in the SEND key. */
  sending = false;
  inserting = false;
  marks: number[] = [];
  /** How often the alarm has sounded. */
  alarms = 0;
  /** How many records it has taken. */
  received = 0;

  constructor(
    private readonly model: Model,
    private readonly unit: string,
    private readonly note: (text: string) => void,
  ) {
    this.buffer = new ScreenBuffer(model);
  }

  /** Opens a connection. The function takes the host's bytes in any chunking, and gives the terminal's replies. */
  connect(): (bytes: Uint8Array) => Buffer {
    const frames = createFrameDecoder(this.model);
    const negotiate = clientNegotiation(this.model);
    return (bytes) => {
      const replies = frames.push(bytes).flatMap((frame) => {
        if ("record" in frame) return this.applyCommand(decodeHostRecord(frame.record, this.model));
        if (!("dropped" in frame)) return negotiate(frame).map(encodeSignal);
        this.note(`Dropped a record: ${frame.dropped}.`);
        return [];
      });
      return Buffer.concat(replies);
    };
  }

  /** The characters on the screen, without hidden ones. */
  text(): string {
    return splitIntoLines(this.characters(), this.model);
  }

  type(text: string): void {
    for (const character of text) {
      // The wire log must not spell out a password, so its notes name no character.
      this.attempt("A character", () => {
        if (character === "\0" || !this.model.codePage.bytes.has(character)) return "the terminal does not have it";
        return typeCharacter(this.buffer, character, this.inserting);
      });
    }
  }

  /** Gives the record that the key sends, which is empty for the keys that act on the screen alone. */
  press(key: KeyName): Buffer {
    const { buffer, model, unit } = this;
    if (key === "print") {
      return encodeTerminalRecord(
        { unit, key, cursor: toPosition(buffer.cursor, model), text: this.characters() },
        model,
      );
    }
    if (key === "reset") this.reset();
    else if (!(key in model.keys)) this.pressLocal(key);
    else if (this.attempt(key, () => undefined)) return this.send(key as Key);
    return NOTHING;
  }

  private characters(): string {
    return this.buffer
      .visible()
      .map(({ character }) => character)
      .join("");
  }

  private reset(): void {
    this.lock = undefined;
    this.inserting = false;
    this.marks = [];
  }

  /** Does what a key asks unless the keyboard is locked, and says whether it worked. */
  private attempt(name: string, action: () => Refusal): boolean {
    const refusal = this.lock ? "the keyboard is locked until the host answers or Reset is pressed" : action();
    if (!refusal) return true;
    this.note(`${name} was refused: ${refusal}.`);
    if (this.model.locksOnError) this.lock ??= "operator";
    return false;
  }

  private pressLocal(key: KeyName): void {
    const { buffer } = this;
    const move = lookUp(MOVES, key);
    if (move && key !== "new-line" && this.lock === "operator") this.lock = undefined;
    this.attempt(key, () => {
      const change = lookUp(EDITS, key);
      if (move) buffer.cursor = move(buffer);
      else if (key === "insert" && this.model.hasInsertMode) this.inserting = !this.inserting;
      else if (key === "erase-input") buffer.eraseInput();
      else if (key === "mark") this.marks = [...(this.marks.length < 2 ? this.marks : []), buffer.cursor];
      else if (key === "move") return moveMarked(buffer, this.marks.splice(0));
      else if (key === "backspace") return backspace(buffer);
      else return change ? edit(buffer, change) : "the terminal has no such key";
      return undefined;
    });
  }

  private send(key: Key): Buffer {
    this.reset();
    this.lock = "host";
    this.sending = true;
    if (key === "clear") this.buffer.erase();
    const data = isShortRead(key) ? {} : this.buffer.readModified();
    return encodeTerminalRecord({ unit: this.unit, key, ...data }, this.model);
  }

  private applyCommand({ unit = this.unit, command, control, orders, problem }: HostRecord): Buffer[] {
    const { buffer, model } = this;
    if (unit !== this.unit) {
      this.note(`Dropped a record: it is for terminal ${unit}, and this is ${this.unit}.`);
      return [];
    }
    if (problem) this.note(`Dropped ${command ? "the rest of " : ""}a record: ${problem}.`);
    if (!command) return [];
    if (command === "query") return [encodeTerminalRecord({ replies: describeAbilities(model) }, model)];
    this.received++;
    this.sending = false;
    if (command === "erase-all-unprotected") {
      buffer.eraseInput();
      this.reset();
      return [];
    }
    if (!control) this.note("A write has no control character, so it writes nothing.");
    if (command === "erase-write" && (control ?? model.erasesWithoutControl)) {
      buffer.erase();
      this.marks = [];
    }
    if (control?.resetModified) buffer.resetModified();
    buffer.write(orders);
    if (control?.alarm) this.alarms++;
    if (control?.unlock) this.reset();
    return [];
  }
}
