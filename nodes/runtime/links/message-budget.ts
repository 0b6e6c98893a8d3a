/** Bounds the memory of messages that wait for their jobs. A job may be small while its message holds a whole photo. */
import { PlacardError } from "../../../src/base/errors";
import { LIMITS } from "../../../src/base/limits";
import type { JobQueue } from "../../../src/link/queue";

interface Held {
  /** Dropped once it has been measured. */
  unmeasured?: { message: object; findPlace: () => string | undefined };
  size: number;
  place?: string;
}

/** One large message, such as a week's listings, must not shut all others out. */
const MOST_FOR_ONE = LIMITS.queueBytes / 4;
const MAX_STEPS = 50_000;
/** Roughly what a number, a key or an empty object takes. */
const OVERHEAD = 16;

/** Objects of a class, such as `msg.res`, lead to the whole server and are not the message's own. */
function isData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Roughly how many bytes a value holds, up to a quarter of the queue's bound. */
export function measure(root: unknown): number {
  const waiting = [root];
  const seen = new Set<object>();
  let size = 0;
  for (let steps = 0; waiting.length > 0; steps++) {
    if (size >= MOST_FOR_ONE || steps + waiting.length > MAX_STEPS) return MOST_FOR_ONE;
    const value = waiting.pop();
    size += OVERHEAD + (typeof value === "string" ? value.length : 0);
    if (typeof value !== "object" || value === null || seen.has(value)) continue;
    seen.add(value);
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) size += value.byteLength;
    else if (isData(value)) for (const member of Object.values(value)) waiting.push(member);
  }
  return Math.min(size, MOST_FOR_ONE);
}

export class MessageBudget {
  private readonly held = new Set<Held>();
  /** A message is measured only when another comes while it waits, which on a link that keeps up is seldom. */
  private latest: Held | undefined;
  private bytes = 0;

  constructor(private readonly queue: JobQueue) {}

  /** Throws `QUEUE_FULL` if too much is waiting. Otherwise gives what to call when the message has ended. */
  hold(message: object, findPlace: () => string | undefined): () => void {
    this.measureLatest();
    const total = this.bytes + this.queue.waitingBytes;
    if (this.bytes > 0 && total >= LIMITS.queueBytes && !this.replacesOne(findPlace())) {
      const remedy = 'Check the device, send more slowly, or set "Go on when" to "It is accepted".';
      throw new PlacardError(
        "QUEUE_FULL",
        `The queue is full: ${this.held.size} messages hold ${total} bytes. ${remedy}`,
      );
    }
    const entry: Held = { unmeasured: { message, findPlace }, size: 0 };
    this.held.add(entry);
    this.latest = entry;
    return () => {
      entry.unmeasured = undefined;
      if (this.held.delete(entry)) this.bytes -= entry.size;
    };
  }

  private measureLatest(): void {
    const { latest } = this;
    if (!latest?.unmeasured) return;
    const { message, findPlace } = latest.unmeasured;
    latest.unmeasured = undefined;
    latest.size = measure(message);
    this.bytes += latest.size;
    try {
      latest.place = findPlace();
    } catch {
      // Its own job will be refused for the same reason.
    }
  }

  private replacesOne(place: string | undefined): boolean {
    return place !== undefined && [...this.held].some((entry) => entry.place === place);
  }
}
