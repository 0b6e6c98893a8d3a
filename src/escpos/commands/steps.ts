/** A command as a list of steps, for the driver to carry out. */
import type { Expectation, Reply } from "../codec/decode-replies";

export interface Step {
  bytes: Buffer;
  /** For the wire log. */
  meaning: string;
  /** The kind of reply that it waits for, or the shape of one that only this question can identify. */
  answer?: Reply["kind"] | Expectation;
  /** A printer may leave the `answer` out. */
  optional?: boolean;
  /** The least time to allow for the `answer`. */
  timeout?: number;
  /** How often it is sent again after a NAK. */
  retries?: number;
  /** What the nodes' status says from this step on. */
  progress?: string;
  /** What the answer adds to the result. It throws if the answer is a refusal. */
  read?: (answer: Buffer) => object | undefined;
}

export interface Plan {
  steps: Step[];
  /**
   * `printing` waits for paper, and `buffered` does only where the printer would stop for it. `real-time` goes ahead
   * of waiting jobs. `direct` goes in its turn with no status check, for a printer that may not be listening.
   */
  manner: "printing" | "buffered" | "real-time" | "direct";
  /** It only asks, so it can be sent again. */
  reads?: boolean;
  /** Milliseconds that the printer takes beyond printing the bytes; `Infinity` if that is up to a person. */
  takes?: number;
}
