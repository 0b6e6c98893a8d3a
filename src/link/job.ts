import type { Wire } from "./wire";

/** The values of `msg.placard.delivery`. */
export type Delivery = "confirmed" | "sent" | "pending" | "skipped" | "superseded" | "encoded";

export interface Outcome {
  delivery: Delivery;
  /** The answer to a read command. It replaces `msg.payload`. */
  payload?: unknown;
}

/** A job that has been accepted. */
export interface AcceptedJob {
  outcome: Promise<Outcome>;
  /** Called if the message ends as `pending` before the outcome is known. */
  onPending?: () => void;
}

/**
 * Asks to be run again after this many milliseconds. The job keeps its turn, but jobs of a higher priority go in
 * between, and while it waits those of a lower one do too.
 */
export interface Reschedule {
  rescheduleIn: number;
  /** Gives up the turn, so that no job waits for this one. Newer content for its place still runs at once. */
  stepAside?: boolean;
}

export const PRIORITIES = ["urgent", "normal", "background"] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface Job {
  /** What the sidebar calls it. */
  label: string;
  /** Roughly how many bytes it holds while it waits. */
  size: number;
  /**
   * Makes it display content: a newer job for the same place replaces it, it never expires, and it is sent again if
   * the connection breaks under it.
   */
  place?: string;
  /** The device on the line that answers it. While that is silent, its display content is tried at growing intervals. */
  address?: string;
  priority?: Priority;
  /** Safe to send again if the connection breaks under it, as a read is. Otherwise it would end `UNCERTAIN`. */
  repeatable?: boolean;
  /** Kept on disk, so it ends `pending` and not `CLOSED` when the link stops. */
  durable?: boolean;
  /** The driver's own upkeep or recovery: exempt from the bounds of the queue, so the driver must bound it. */
  internal?: boolean;
  /** How long it may wait, if not the link's `maxWait`. */
  maxWait?: number;
  /** Told of a failure, even if the message has gone on as `pending`. */
  failed?(error: Error): void;
  /** The conversation. Only one job runs on a wire at a time. */
  run(wire: Wire): Promise<Outcome | Reschedule>;
}
