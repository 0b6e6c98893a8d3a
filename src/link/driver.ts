import type { OperatorPages } from "./operator-page";
import type { Wire } from "./wire";

/** A driver's hold on one connection. */
export interface Receiver {
  /** Bytes from the device, in any chunking. */
  data(bytes: Buffer): void;
  closed?(): void;
}

/** A node that is deployed on a link. */
export interface LinkUser {
  type: string;
  /** What its requests carry as `owner`. */
  owner: string;
  /** Its form as written, placeholders and rules included. */
  form: Readonly<Record<string, unknown>>;
}

/** What a device said when the connection was tested. */
export interface ProbeAnswer {
  message: string;
  /** It answers, but cannot work as it is: it is out of paper, for example. */
  needsAttention?: boolean;
  /** The model that it seems to be, if that is not the chosen one. */
  model?: string;
}

/** A protocol's side of a link. Its other methods, which its nodes call, submit jobs. */
export interface Driver {
  /** A connection has opened. No job has run on it yet. */
  attach(wire: Wire): Receiver;
  /** The link is up, for the first time or after an outage: put back what should be showing. */
  restore?(): void;
  /** The flows have started. Content whose node is gone, or now writes elsewhere, leaves the device. */
  retain?(mayWrite: (owner: string) => boolean, users: readonly LinkUser[]): void;
  /** What the driver has learnt that a form can use, such as a screen's size. */
  inspect?(): object;
  /** Asks the device something harmless, for "Test connection". Says what answered, or rejects. */
  probe?(): Promise<ProbeAnswer>;
  /** Stops timers and saves state. Called after the last job has ended. */
  close?(): void | Promise<void>;
  /** How many peers may be connected at once. Without it there is one, and a new one replaces it. */
  readonly maxPeers?: number;
  /** Makes the link's `webName` serve a terminal to each browser tab, in place of a picture. */
  readonly pages?: OperatorPages;
  /** Bytes a second to hold the output to, on any real transport. */
  readonly pace?: number;
}
