/** A line of emulated signs: bytes in, state and replies out. It has no timers; the caller says what time it is. */
import { decodeCommand } from "../codec/decode-command";
import { FrameDecoder, type Frame } from "../codec/decode-frames";
import { alphabetFiles } from "../codec/files";
import { encodeReply } from "../codec/frame";
import { addressMatches, splitHeader } from "../codec/header";
import { ERASING_TYPE, ERROR_BITS, EVERY_SIGN, HOLD, REPLY_HEADER, VERIFYING_TYPE } from "../codec/tables/codes";
import { endsFrame, isRead, READ } from "../codec/tables/commands";
import { has, type Model } from "../models";
import { answer, takeErrors } from "./reads";
import { createSignState, runCounters, type SignState } from "./state";
import { applyWrite, configure, type Write } from "./writes";

const FRAME_TIMEOUT = 1000;
const MAX_SIGNS = 8;
/** Midnight on a Sunday. */
const UNSET_CLOCK = new Date(2000, 0, 2);
const ILLEGAL = ERROR_BITS["illegal command or label"];
const FAULTS = {
  checksum: ["its checksum is wrong", ERROR_BITS["checksum error"]],
  malformed: ["it is not a well-formed frame", ILLEGAL],
  overflow: ["it is too long", ERROR_BITS["buffer overflow"]],
} as const;

export class Emulator {
  private states: SignState[];
  /** If no addresses were given: the sign that each new address starts as a copy of. */
  private readonly prototype: SignState | undefined;

  /** With no `addresses`, a sign appears for each address that is used. */
  constructor(
    readonly model: Model,
    addresses: readonly string[] | undefined,
    private readonly note: (text: string) => void,
    now: number,
  ) {
    this.states = (addresses ?? []).map((address) => createSignState(model, address.toUpperCase(), now));
    this.prototype = addresses ? undefined : createSignState(model, "00", now);
  }

  get signs(): SignState[] {
    return this.states.length > 0 || !this.prototype ? this.states : [this.prototype];
  }

  /** A power cut with a flat battery. The clock goes too. */
  loseMemory(now: number): void {
    for (const state of new Set([...this.states, ...(this.prototype ? [this.prototype] : [])])) {
      const lost = { bulletin: undefined, first: undefined, cleared: true, clockOffset: UNSET_CLOCK.getTime() - now };
      Object.assign(state, createSignState(this.model, state.address, now), lost);
    }
  }

  /** Gives the function that takes one host's bytes and returns the signs' replies. */
  connect(): (bytes: Uint8Array, now: number) => Buffer[] {
    const decoder = new FrameDecoder();
    let heardAt = Infinity;
    return (bytes, now) => {
      if (decoder.inFrame && now - heardAt > FRAME_TIMEOUT) {
        decoder.reset();
        this.note("Dropped a frame: it paused for more than a second.");
        for (const state of this.signs) state.errors |= ERROR_BITS["serial timeout"];
      }
      heardAt = now;
      return decoder.push(bytes).flatMap((frame) => this.take(frame, now));
    };
  }

  private take(frame: Frame, now: number): Buffer[] {
    const pairs = splitHeader(frame.to);
    for (const pair of frame.fault ? [] : pairs) this.addSign(pair.slice(1).toUpperCase());
    const hears = (state: SignState): boolean =>
      pairs.length === 0 || pairs.some((pair) => this.isType(pair[0]) && addressMatches(pair, state.address));
    const addressed = this.signs.filter(hears);
    if (addressed.length === 0) {
      this.note(`Ignored a frame for ${frame.to}: no sign here has that type code and address.`);
    }
    if (this.prototype && !this.signs.includes(this.prototype) && hears(this.prototype)) {
      this.apply(this.prototype, frame, now, () => undefined);
    }
    const replies = addressed.map((state) => this.apply(state, frame, now, this.note)).filter((own) => own.length > 0);
    if (replies.length < 2 || frame.commands.includes(READ.networkQuery)) return replies.flat();
    this.note("Several signs answered at once, so nothing could be read. Address one of them.");
    return [];
  }

  private addSign(address: string): void {
    const isNew = address !== "00" && !address.includes("?") && !this.signs.some((state) => state.address === address);
    if (isNew && this.prototype && this.states.length < MAX_SIGNS) {
      this.states.push({ ...structuredClone(this.prototype), address });
    }
  }

  private isType(code: string): boolean {
    const { typeCode, height } = this.model;
    if (has(this.model, "anyType")) return code !== REPLY_HEADER[0];
    return (
      EVERY_SIGN.includes(code) ||
      code === typeCode ||
      code === (height < 15 ? "1" : "2") ||
      (code === "#" && "$%&".includes(typeCode))
    );
  }

  private apply(state: SignState, frame: Frame, now: number, log: (text: string) => void): Buffer[] {
    const { model } = this;
    let errors = 0;
    const note: Write["note"] = (text, error = 0) => {
      state.errors |= error;
      errors |= error;
      log(this.signs.length > 1 ? `Sign ${state.address}: ${text}` : text);
    };
    const replies: Buffer[] = [];
    runCounters(state, now);
    if (frame.fault) note(`Dropped a command: ${FAULTS[frame.fault][0]}.`, FAULTS[frame.fault][1]);
    if (splitHeader(frame.to).some((pair) => pair[0] === ERASING_TYPE)) {
      configure({ state: Object.assign(state, { cleared: true }), model, note }, alphabetFiles());
    }
    for (const [at, raw] of frame.commands.entries()) {
      const decoded = decodeCommand(raw, model);
      const reply = decoded && isRead(raw) ? answer(state, model, raw, now) : undefined;
      if (reply) replies.push(encodeReply(reply));
      else if (decoded) applyWrite({ state, model, raw, decoded, now, note });
      else note("Dropped an unknown or malformed command.", ILLEGAL);
      if (at < frame.commands.length - 1 && endsFrame(raw)) {
        note("Dropped the rest of the frame: a read or a tone must come last.", ILLEGAL);
        break;
      }
    }
    if (splitHeader(frame.to).some((pair) => pair[0] === VERIFYING_TYPE)) {
      state.bulletin = {
        data: `${HOLD}TRANSMISSION ${errors ? "ERROR" : "OK"}`,
        top: true,
        times: 1,
        startedAt: now,
      };
    }
    if (state.registers.acknowledge === "1") {
      replies.push(Buffer.from((errors ? "\x15" : "\x06") + takeErrors(state), "latin1"));
    }
    return replies;
  }
}
