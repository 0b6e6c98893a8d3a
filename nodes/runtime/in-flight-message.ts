import type { NodeMessage } from "node-red";
import { PlacardError, toError } from "../../src/base/errors";
import { collectWarnings, type Warn } from "../../src/base/warnings";
import type { AcceptedJob, Outcome } from "../../src/link/job";
import { Failure } from "./failure";
import type { Ending, OutcomeReporter } from "./outcome-reporter";
import type { RunningLink } from "./links/running-link";

/** What Node-RED hands to a node's input handler. */
interface Input {
  message: NodeMessage & { placard?: unknown };
  send: (message: NodeMessage) => void;
  done: (error?: Error) => void;
}

export interface MessageHost {
  /** The messages that have not ended yet. */
  open: Set<InFlightMessage>;
  reporter: OutcomeReporter;
}

/** One message on its way through a node. It ends exactly once: on the output and then Complete, or at a Catch node. */
export class InFlightMessage {
  readonly warnings: string[] = [];
  readonly warn: Warn = collectWarnings(this.warnings);
  /** Where it is going. Under `encodeOnly` there is no link. */
  running: RunningLink | undefined;
  /** Set for a print job: its `jobId`, or "". */
  jobId: string | undefined;
  /** Tells the link that the message holds no more memory. */
  release: (() => void) | undefined;
  /** Settles once the job has been accepted or refused. */
  acceptance: Promise<void> | undefined;
  private job: AcceptedJob | undefined;

  constructor(
    private readonly host: MessageHost,
    /** Dropped when the message ends, since its job may wait much longer. */
    private input: Input | undefined,
  ) {}

  /** Ends the message with its job, or as soon as the job is accepted. */
  follow(job: AcceptedJob | Promise<AcceptedJob>, waitFor: "delivered" | "accepted"): void {
    this.host.open.add(this);
    if (job instanceof Promise) {
      this.acceptance = job.then((accepted) => {
        this.follow(accepted, waitFor);
      }, this.fail);
      return;
    }
    this.job = job;
    if (!this.input) {
      this.host.open.delete(this);
      job.onPending?.();
    }
    job.outcome.then(this.finish, this.fail);
    // An outcome that is known already, such as `skipped`, comes first.
    if (waitFor === "accepted") queueMicrotask(this.leavePending);
  }

  /** Ends the message now, since its node is stopping. It is `pending` only if a link has it or is still taking it. */
  leave(): void {
    if (this.job || (this.running && !this.running.stopped)) this.leavePending();
    else {
      this.fail(new PlacardError("CLOSED", "The flow stopped while the message was being prepared. Nothing was sent."));
    }
  }

  private readonly leavePending = (): void => {
    if (this.input) this.finish({ delivery: "pending" });
  };

  private readonly finish = (outcome: Outcome): void => {
    const { delivery } = outcome;
    const input = this.end({ delivery, warnings: this.warnings, jobId: this.jobId });
    if (!input) return;
    const { message, send, done } = input;
    // This runs in a promise's callback, where a throw, as on writing to a frozen message, would end the process.
    try {
      if (delivery === "pending") this.job?.onPending?.();
      if ("payload" in outcome) message.payload = outcome.payload;
      message.placard = { delivery, warnings: [...this.warnings], virtual: this.running?.link.virtual ?? false };
      send(message);
    } catch (error) {
      done(toError(error));
      return;
    }
    done();
  };

  readonly fail = (thrown: unknown): void => {
    const error = toError(thrown);
    if (this.running) this.running.lastError = { message: error.message, time: Date.now() };
    this.end(error)?.done(new Failure(error));
  };

  /** Gives the message, unless it has ended before. */
  private end(result: Ending | Error): Input | undefined {
    const { input } = this;
    if (!this.input) {
      // A job that asks to hear of `pending` logs its own end.
      this.host.reporter.endedLate(result, { isLogged: this.job?.onPending !== undefined });
      return undefined;
    }
    this.input = undefined;
    this.release?.();
    this.host.open.delete(this);
    this.host.reporter.ended(result);
    return input;
  }
}
