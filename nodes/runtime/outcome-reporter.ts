/** Lets a user see how a node's messages end without a debug node: in its status, and in the log. */
import type { Node } from "node-red";
import { errorCode } from "../../src/base/errors";
import type { Delivery } from "../../src/link/job";
import type { StatusLine } from "./status";

export interface Ending {
  delivery: Delivery;
  warnings: readonly string[];
  /** Set for a print job: its `jobId`, or "" if it has none. */
  jobId?: string;
}

/** Warnings may quote values, so there can be no end of distinct ones. */
const MAX_LOGGED_WARNINGS = 200;
const JOB_ID_SHOWN = 24;

function describeEnding({ delivery, jobId }: Ending): string {
  if (delivery === "skipped") return jobId ? "skipped: repeat" : delivery;
  const word = jobId !== undefined && delivery === "confirmed" ? "printed" : delivery;
  return jobId ? `${word} ${jobId.slice(0, JOB_ID_SHOWN)}` : word;
}

export class OutcomeReporter {
  private readonly logged = new Set<string>();
  /** How messages ended once the node had been told to close, when the flow may no longer be there to see it. */
  private whileClosing: Map<string, number> | undefined;

  constructor(
    private readonly node: Node,
    private readonly status: StatusLine,
  ) {}

  ended(result: Ending | Error): void {
    const word = result instanceof Error ? (errorCode(result) ?? "failed") : result.delivery;
    this.whileClosing?.set(word, (this.whileClosing.get(word) ?? 0) + 1);
    if (result instanceof Error) {
      this.status.report(result);
      return;
    }
    for (const warning of result.warnings) this.logOnce(warning);
    // The message that took its place has the news.
    if (word !== "superseded") this.status.report({ text: describeEnding(result), warnings: result.warnings.length });
  }

  /** A job has ended after its message had gone on as `pending`. */
  endedLate(result: Ending | Error, { isLogged }: { isLogged: boolean }): void {
    if (result instanceof Error) {
      this.status.report(result);
      if (!isLogged) {
        this.node.warn(
          `A job that had been accepted failed with ${errorCode(result) ?? "an error"}: ${result.message}`,
        );
      }
    } else if (result.delivery !== "superseded") {
      const text = describeEnding(result);
      this.status.report({ text, warnings: result.warnings.length });
      if (this.whileClosing && !isLogged) {
        this.node.log(`A job that was pending when the node stopped has ended: ${text}.`);
      }
    }
  }

  logOnce(warning: string): void {
    if (this.logged.has(warning) || this.logged.size > MAX_LOGGED_WARNINGS) return;
    this.logged.add(warning);
    const isLast = this.logged.size > MAX_LOGGED_WARNINGS;
    this.node.warn(isLast ? "Further warnings are not logged. Each message has its own in msg.placard." : warning);
  }

  beginClosing(): void {
    this.whileClosing = new Map();
    this.status.stop();
  }

  finishClosing(): void {
    const summary = [...(this.whileClosing ?? [])].map(([word, count]) => `${count} ${word}`).join(", ");
    if (summary) this.node.warn(`Messages that ended as the node stopped: ${summary}.`);
  }
}
