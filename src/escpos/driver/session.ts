/**
 * The exchange with a printer over one connection.
 *
 * ESC/POS has no frames and no acknowledgements, so all that is known of a job comes from two kinds of question.
 * A real-time question (`DLE EOT`) is answered at once, even by a stopped printer. An end marker waits in the printer's
 * buffer behind the job, so its answer proves that the job is done. A job goes through these states:
 *
 *   checking   The driver asks for the status, and holds the job if the printer cannot print. Nothing has been sent.
 *   sending    Its bytes go out. No question may be asked now: it could land inside a picture and become part of it.
 *   waiting    The marker is out (`isWaiting`), and real-time questions are safe again. A printer that answers them is
 *              still printing, for up to five minutes more than its job should take. A stop for paper restarts that.
 *   ended      `confirmed` by the marker; `sent` on a printer that never answers one; otherwise `UNCERTAIN`.
 *
 * Invariants:
 * - A job is never sent twice. A printer goes on by itself after a new roll, so a second copy would be a second order.
 * - A real-time answer does not say which question it is for, so only one question is open at a time (`inTurn`).
 * - Silence is a fault only in a printer that has answered that question before (`profile.answers`). Many clones, and
 *   all one-way connections, never answer.
 * - No job starts while an older marker is owed (`catchUp`), so no job is confirmed by another's marker.
 * - The first job also has a marker in front. Its answer tells a slow printer from one that has no markers.
 * - After a job was cut off, the printer may be waiting for the rest of a command (`profile.bytesOwed`). It is given
 *   that many NULs before anything else is printed.
 */
import { PlacardError } from "../../base/errors";
import { Inbox } from "../../link/inbox";
import type { Delivery, Outcome } from "../../link/job";
import type { Wire } from "../../link/wire";
import { ReplyDecoder, type Reply } from "../codec/decode-replies";
import { encodeCut } from "../codec/encode-actions";
import { encodeCode } from "../codec/encode-commands";
import { describeStatus, fromStatusBack, type Status } from "../codec/status";
import { ALL_STATUS_CHANGES } from "../codec/tables/operands";
import type { Plan } from "../commands/steps";
import { hasCommand, type Model } from "../models";
import { longestBand, splitAfterBands } from "../receipt/image-bands";
import { EndMarkers } from "./end-markers";
import type { OwedMarker } from "./printer-profile";
import { printingTime } from "./printing-time";
import { runSteps } from "./run-steps";
import { hungUpAfterSilence, StatusQuestions, type QuestionHost } from "./status-questions";

/** What the check before a job found. */
export interface Readiness {
  /** The printer has just answered a status question. */
  answers: boolean;
}

interface SessionHost extends QuestionHost {
  model: Model;
  progress: (text: string | undefined) => void;
}

const INITIALIZE = encodeCode("initialize");
const STATUS_BACK = { on: encodeCode("status-back", [ALL_STATUS_CHANGES]), off: encodeCode("status-back", [0]) };
const NOTHING = Buffer.alloc(0);
/** A stopped A794 keeps each status request in its buffer, so they become rare. */
const LONGEST_POLL = 120_000;
const LONGEST_COMMAND = 0x10005;
/** How long past the expected end of a job a printer that answers is taken to be printing. */
const STILL_PRINTING = 300_000;
/** Milliseconds for a byte at 9600 baud. A network printer may sit behind such a line, and questions behind its job. */
const SLOW_LINE = 1.05;
/** The longest pause between the answers to two markers that have nothing to print between them. */
const NEXT_ANSWER = 2000;

const MEANINGS: Record<Reply["kind"], string> = {
  "real-time": "Status",
  "status-back": "Status",
  byte: "Answer, or the end of the job",
  enquiry: "Summary",
  block: "Answer, or the end of the job",
  nak: "Refused",
  expected: "Answer",
  unknown: "Not understood",
};

export class Session {
  /** A job has left whole and its end is awaited, so a real-time command cannot land inside another. */
  isWaiting = false;
  private readonly decoder: ReplyDecoder;
  private readonly inbox = new Inbox<Reply>();
  private readonly markers: EndMarkers;
  private readonly questions: StatusQuestions;
  private hasStatusBack = false;

  constructor(
    readonly wire: Wire,
    private readonly host: SessionHost,
  ) {
    this.decoder = new ReplyDecoder(host.model.dialect);
    this.markers = new EndMarkers(host.profile, host.model);
    this.questions = new StatusQuestions(wire, this.inbox, this.decoder, host);
  }

  receive(bytes: Buffer): void {
    for (const reply of this.decoder.push(bytes)) {
      const status = reply.kind === "status-back" ? fromStatusBack(reply.bytes) : undefined;
      this.wire.logReceived(
        reply.bytes,
        status ? `Status: ${describeStatus(status) ?? "ready"}` : MEANINGS[reply.kind],
      );
      // A printer that was taken for silent may only have been switched off, or slow.
      const { profile } = this.host;
      if (reply.kind === "real-time" && profile.answers.offline === false) profile.answers = {};
      if ((reply.kind === "byte" || reply.kind === "block") && profile.answers.end === false) {
        delete profile.answers.end;
      }
      this.markers.receive(reply);
      if (status) this.questions.observe(status);
      this.inbox.push(reply);
    }
  }

  readStatus(): Promise<Status | undefined> {
    return this.questions.readStatus();
  }

  async watchStatus(): Promise<void> {
    if (this.hasStatusBack || !hasCommand(this.host.model, "status-back")) return;
    this.hasStatusBack = true;
    await this.wire.send(STATUS_BACK.on, "Report changes", { noSideEffects: true, pauseAfter: 0 });
  }

  /** Before a job: completes any command that waits for data, lets older jobs end, and cuts a broken receipt off. */
  async clearUp({ answers }: Readiness): Promise<void> {
    const { profile, model } = this.host;
    const meaning = "Clear up after a job that was cut off";
    if (profile.bytesOwed > 0) await this.wire.send(Buffer.alloc(profile.bytesOwed), meaning, { noSideEffects: true });
    const isBehind = answers && this.markers.owed.length > 0 && profile.answers.end !== false;
    const isCaughtUp = isBehind ? await this.catchUp() : true;
    if (profile.bytesOwed > 0 && !(isCaughtUp && profile.uncertainMarker?.isAnswered)) {
      await this.wire.send(Buffer.concat([INITIALIZE, encodeCut("partial", model)]), meaning, { noSideEffects: true });
      this.hasStatusBack = false;
    }
    profile.bytesOwed = 0;
    profile.uncertainMarker = undefined;
  }

  /** Sends a job. If the printer has just answered, it also waits for the end. */
  print(bytes: Buffer, label: string, { answers }: Readiness): Promise<Delivery> {
    const { model, settings } = this.host;
    return this.withRecovery(Math.min(bytes.length, longestBand(model)), async () => {
      const time = printingTime(bytes, model);
      const leading = answers ? this.leadingMarker() : undefined;
      this.hasStatusBack = answers && hasCommand(model, "status-back");
      // A reset ends automatic status back, so that is turned on after it.
      const reset = bytes.subarray(0, 2).equals(INITIALIZE) ? 2 : 0;
      const added = [this.hasStatusBack ? STATUS_BACK.on : NOTHING, leading?.bytes ?? NOTHING];
      const job = answers ? Buffer.concat([bytes.subarray(0, reset), ...added, bytes.subarray(reset)]) : bytes;
      const extendDeadline = this.questions.whileBusy(time);
      for (const frame of settings.gap > 0 ? splitAfterBands(job, model) : [job]) {
        await this.wire.send(frame, label, { extendDeadline });
      }
      return answers ? this.awaitEnd(time, bytes.length, leading?.marker) : "sent";
    });
  }

  async carryOut(plan: Plan, { answers }: Readiness): Promise<Outcome> {
    const { steps, manner, reads, takes = 0 } = plan;
    if (manner === "real-time") return this.questions.inTurn(() => this.runSteps(plan));
    await this.stopStatusBack(plan, answers);
    if (reads) return this.runSteps(plan);
    // A command may have reset the printer.
    this.hasStatusBack = false;
    if (manner === "direct") return this.runSteps(plan);
    const [{ bytes }] = steps;
    const time = printingTime(bytes, this.host.model);
    const needsMarker = answers && takes !== Infinity;
    // A step that waits for an answer of its own could take the marker's for it.
    const leading = needsMarker && steps.every(({ answer }) => !answer) ? this.leadingMarker() : undefined;
    if (leading) await this.wire.send(leading.bytes, "Ask for the end", { noSideEffects: true, pauseAfter: 0 });
    return this.withRecovery(Math.min(bytes.length, LONGEST_COMMAND), async () => {
      if (needsMarker && manner === "printing") this.markers.oweThoseIn(bytes);
      const outcome = await this.runSteps(plan, time);
      if (outcome.delivery === "confirmed" || !needsMarker) return outcome;
      return { delivery: await this.awaitEnd(time + takes, bytes.length, leading?.marker) };
    });
  }

  /** A reply of arbitrary bytes cannot be told from automatic status back, so that is turned off before it. */
  private async stopStatusBack({ steps, manner }: Plan, isAnswering: boolean): Promise<void> {
    const isBare = steps.some(({ answer }) => typeof answer === "object" && answer.first === undefined);
    if (!hasCommand(this.host.model, "status-back")) return;
    if (!(isBare && isAnswering) && !(manner === "direct" && this.hasStatusBack)) return;
    this.hasStatusBack = false;
    await this.wire.send(STATUS_BACK.off, "Stop reporting changes", { noSideEffects: true, pauseAfter: 0 });
    if (isAnswering) await this.readStatus();
  }

  private runSteps(plan: Plan, time = 0): Promise<Outcome> {
    const { wire, inbox, decoder, host } = this;
    return runSteps(plan, {
      wire,
      inbox,
      decoder,
      timeout: host.settings.timeout,
      progress: host.progress,
      extendDeadline: this.questions.whileBusy(time),
    });
  }

  /** A marker to go in front of a job, while it is not known whether the printer answers markers. */
  private leadingMarker(): ReturnType<EndMarkers["next"]> | undefined {
    const { profile, model } = this.host;
    if (!model.extended && !hasCommand(model, "status")) profile.answers.end = false;
    return profile.answers.end === undefined ? this.markers.next() : undefined;
  }

  private async awaitEnd(time: number, length: number, leading: OwedMarker | undefined): Promise<Delivery> {
    const { profile, settings, model } = this.host;
    if (!model.extended && !hasCommand(model, "status")) return "sent";
    const { bytes, marker } = this.markers.next(time);
    const isLearntSilent = profile.answers.end === false;
    const isExpected = (): boolean => profile.answers.end === true || leading?.isAnswered === true;
    await this.wire.send(bytes, "Ask for the end", { extendDeadline: this.questions.whileBusy(time) });
    if (isLearntSilent) return "sent";
    const sentAt = performance.now();
    profile.uncertainMarker = marker;
    try {
      const hasEnded = (): boolean => marker.isAnswered;
      await this.waitUntil(hasEnded, settings.timeout + time);
      if (isExpected()) await this.waitUntil(hasEnded, Math.min(STILL_PRINTING, length * SLOW_LINE));
      await this.waitWhileAnswering(hasEnded, time, isExpected);
      if (!hasEnded() && (isExpected() || settings.confirm === "on" || this.questions.isStopped)) {
        throw new PlacardError("TIMEOUT", "The printer never reported the end of the job.");
      }
    } catch (error) {
      if (isExpected()) profile.answers.end = true;
      else if (hungUpAfterSilence(error, sentAt)) profile.answers.end = false;
      if (!marker.isAnswered) throw error;
    }
    profile.uncertainMarker = undefined;
    profile.answers.end = marker.isAnswered;
    return marker.isAnswered ? "confirmed" : "sent";
  }

  /**
   * Waits for the markers that are owed. Some may be lost, so one more is sent: once the printer has answered anything,
   * silence means that it has come to that one. Gives whether all were answered.
   */
  private async catchUp(): Promise<boolean> {
    const { markers, host } = this;
    const { bytes, marker } = markers.next();
    let count = markers.owed.length;
    const hasAdvanced = (): boolean => markers.owed.length < count;
    await this.wire.send(bytes, "Ask for the end of earlier jobs", { noSideEffects: true });
    await this.waitUntil(hasAdvanced, host.settings.timeout);
    await this.waitWhileAnswering(hasAdvanced, 0, () => host.profile.answers.end === true);
    while (hasAdvanced() && !marker.isAnswered) {
      count = markers.owed.length;
      await this.waitUntil(hasAdvanced, Math.min(host.settings.timeout, NEXT_ANSWER) + markers.owed[0].printingTime);
    }
    if (!marker.isAnswered && this.questions.isStopped) throw new PlacardError("TIMEOUT", "The printer has stopped.");
    markers.forget();
    return marker.isAnswered;
  }

  /**
   * For a job that is overdue: asks the printer at growing intervals, and throws `TIMEOUT` once it does not answer. One
   * that is not expected to answer markers is waited for only while it is stopped, and for `time` after that.
   */
  private async waitWhileAnswering(isDone: () => boolean, time: number, isExpected: () => boolean): Promise<void> {
    const { timeout } = this.host.settings;
    const startedAt = performance.now();
    const mayStayStopped = this.questions.whileBusy(0);
    const mayGoOn = (): boolean => {
      if (this.questions.isStopped) return mayStayStopped();
      const expectedEnd = Math.max(startedAt, this.questions.resumedAt + timeout + time);
      return performance.now() < expectedEnd + (isExpected() ? STILL_PRINTING : 0);
    };
    for (let pause = timeout; !isDone(); pause = Math.min(pause * 2, LONGEST_POLL)) {
      this.isWaiting = true;
      await this.readStatus().finally(() => {
        this.isWaiting = false;
      });
      if (!mayGoOn()) return;
      await this.waitUntil(isDone, pause);
    }
  }

  /** Gives whether a reply has made the condition true within this time. */
  private async waitUntil(isDone: () => boolean, timeout: number): Promise<boolean> {
    if (isDone()) return true;
    this.isWaiting = true;
    try {
      const match = (): true | undefined => isDone() || undefined;
      await this.wire.tryRequest(NOTHING, "Wait for the end", {
        inbox: this.inbox,
        match,
        timeout,
        noSideEffects: true,
      });
      return isDone();
    } finally {
      this.isWaiting = false;
    }
  }

  /** Runs something that leaves the printer in an unknown state if it breaks off. */
  private async withRecovery<Result>(length: number, work: () => Promise<Result>): Promise<Result> {
    const { sideEffectCount } = this.wire;
    try {
      return await work();
    } catch (error) {
      const isRefusal = error instanceof PlacardError && error.code !== "TIMEOUT";
      if (isRefusal || this.wire.sideEffectCount === sideEffectCount) throw error;
      this.host.profile.bytesOwed = length;
      if (!(error instanceof PlacardError)) throw error;
      throw new PlacardError(
        "UNCERTAIN",
        `The job was sent but not confirmed, and was not sent again. ${error.message}`,
      );
    }
  }
}
