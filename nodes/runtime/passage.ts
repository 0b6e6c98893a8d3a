import type { NodeMessage } from "node-red";
import { toError } from "../../src/core/errors";
import type { Ticket } from "../../src/core/protocol";
import { collectWarnings, type Warn } from "../../src/core/request";
import type { Outcome } from "../../src/link/job";

export interface PassageHost {
  /** The messages that have not ended yet. */
  open: Set<Passage>;
  ended(result: Outcome | Error): void;
  /** A job failed after its message had gone on as `pending`. */
  failedLate(error: Error): void;
}

/** One message on its way through a node. It ends exactly once: on the output and then Complete, or at a Catch node. */
export class Passage {
  readonly warnings: string[] = [];
  readonly warn: Warn = collectWarnings(this.warnings);
  virtual = false;
  /** Settles once the job has been accepted or refused. */
  acceptance: Promise<void> | undefined;
  private ticket: Ticket | undefined;
  private isOver = false;

  constructor(
    private readonly host: PassageHost,
    private readonly message: NodeMessage & { placard?: unknown },
    private readonly send: (message: NodeMessage) => void,
    private readonly done: (error?: Error) => void,
  ) {}

  /** Ends the message with its job, or, if `early`, as soon as the job is accepted. */
  follow(ticket: Ticket | Promise<Ticket>, early: boolean): void {
    this.host.open.add(this);
    if (ticket instanceof Promise) {
      this.acceptance = ticket.then((accepted) => {
        this.follow(accepted, early);
      }, this.fail);
      return;
    }
    this.ticket = ticket;
    if (this.isOver) this.host.open.delete(this);
    if (this.isOver) ticket.onPending?.();
    ticket.outcome.then(this.finish, this.fail);
    // An outcome that is known already, such as `skipped`, comes first.
    if (early) queueMicrotask(this.leavePending);
  }

  readonly leavePending = (): void => {
    this.finish({ delivery: "pending" });
  };

  readonly finish = (outcome: Outcome): void => {
    if (!this.end(outcome)) return;
    if (outcome.delivery === "pending") this.ticket?.onPending?.();
    if ("payload" in outcome) this.message.payload = outcome.payload;
    this.message.placard = { delivery: outcome.delivery, warnings: [...this.warnings], virtual: this.virtual };
    this.send(this.message);
    this.done();
  };

  readonly fail = (thrown: unknown): void => {
    const error = toError(thrown);
    if (this.end(error)) this.done(error);
    else this.host.failedLate(error);
  };

  private end(result: Outcome | Error): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    this.host.open.delete(this);
    this.host.ended(result);
    return true;
  }
}
