/**
 * The way from terminals to the `f8000-input` nodes. Terminals outlive a deploy and nodes do not, so events are held
 * from when a node stops until the flows have started again.
 */
import { deserialize } from "node:v8";
import type { Emit } from "../../protocol/protocol";
import type { Key } from "../codec/tables/codes";
import type { Position } from "../models";
import type { InputForm } from "../schema/input";
import type { Selection } from "../screen/form";

export interface TerminalEvent {
  event: "input" | "connect" | "disconnect";
  terminal: string;
  payload: object | string;
  /** The flow's `msg.session`, serialized. */
  sessionData?: Buffer;
  messageId?: string;
  station?: string;
  screen?: string;
  key?: Key;
  turn?: number;
  cursor?: Position;
  page?: number;
  selected?: Selection[];
}

interface Listener {
  form: InputForm;
  emit: Emit;
}

const MAX_HELD = 10_000;
/** Longer than Node-RED waits for a flow to stop. */
const LONGEST_HOLD = 20_000;

function wants({ events, screen, keys }: InputForm, event: Pick<TerminalEvent, "event" | "screen" | "key">): boolean {
  if (!events.includes(event.event)) return false;
  if (!event.key) return true;
  return (screen === undefined || screen === event.screen) && (!keys?.length || keys.includes(event.key));
}

/** Several nodes may emit one event, and each flow may change its message, so each gets a copy. */
function toMessage({ sessionData, messageId, ...event }: TerminalEvent): Parameters<Emit>[0] {
  const { terminal, payload, ...placard } = structuredClone(event);
  const session = sessionData && { session: deserialize(sessionData) as unknown };
  return { terminal, payload, placard, ...session, ...(messageId && { _msgid: messageId }) };
}

export class TerminalEvents {
  private readonly listeners = new Set<Listener>();
  private waiting: TerminalEvent[] = [];
  private hold: NodeJS.Timeout | undefined;

  /** `delivered` is told of each event that the flow has had its chance to see. */
  constructor(private readonly delivered: (event: TerminalEvent, outcome: { wasTaken: boolean }) => void) {}

  /** Returns the way to stop. */
  listen(form: InputForm, emit: Emit): () => void {
    const listener = { form, emit };
    this.listeners.add(listener);
    return () => {
      this.listeners.delete(listener);
      this.pause();
    };
  }

  /** Whether a key would reach the flow. During a deploy nobody can say that it would not. */
  isHeard(screen: string | undefined, key: Key): boolean {
    return (
      this.hold !== undefined || [...this.listeners].some(({ form }) => wants(form, { event: "input", screen, key }))
    );
  }

  emit(event: TerminalEvent): void {
    if (this.waiting.push(event) > MAX_HELD) this.waiting.shift();
    // A link opens before its nodes have started, and they must not miss the first terminal.
    if (this.waiting.length === 1) setImmediate(this.deliver);
  }

  pause(): void {
    clearTimeout(this.hold);
    this.hold = setTimeout(() => {
      this.resume();
    }, LONGEST_HOLD).unref();
  }

  resume(): void {
    clearTimeout(this.hold);
    this.hold = undefined;
    setImmediate(this.deliver);
  }

  /** Gives the events that the flow has not had, for the link that replaces this one. */
  close(): TerminalEvent[] {
    this.deliver();
    return this.waiting.splice(0);
  }

  private readonly deliver = (): void => {
    while (!this.hold && this.waiting.length > 0) {
      const [event] = this.waiting;
      const listeners = [...this.listeners].filter(({ form }) => wants(form, event));
      const taken = listeners.filter(({ emit }) => emit(toMessage(event)));
      // A node refuses from the moment that it is told to stop.
      if (taken.length < listeners.length) this.pause();
      if (taken.length === 0 && listeners.length > 0) return;
      this.waiting.shift();
      this.delivered(event, { wasTaken: taken.length > 0 });
    }
  };
}
