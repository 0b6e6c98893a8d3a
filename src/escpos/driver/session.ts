/**
 * The exchange with a printer over one connection.
 *
 * ESC/POS has no frames and no acknowledgements, so all that is known of a job comes from two kinds of question.
 * A real-time question (`DLE EOT`) is answered at once, even by a stopped printer. An end marker waits in the printer's
 * buffer behind the job, so its answer proves that the job is done. A job goes through these states:
 *
 *   checking   The driver asks for the status, and holds the job if the printer cannot print. Nothing has been sent.
 *   sending    Its bytes go out. No question may be asked now: it could land inside a picture and become part of it.
 *   waiting    The marker is out (`isWaiting`). Real-time questions are safe again, and a stop for paper extends the wait.
 *   ended      `confirmed` by the marker; `sent` on a printer that never answers one; otherwise `UNCERTAIN`.
 *
 * Invariants:
 * - A job is never sent twice. A printer goes on by itself after a new roll, so a second copy would be a second order.
 * - A real-time answer does not say which question it is for, so only one question is open at a time (`inTurn`).
 * - Silence is a fault only in a printer that has answered that question before (`profile.answers`). Many clones, and
 *   all one-way connections, never answer.
 * - After a job was cut off, the printer may be waiting for the rest of a command (`profile.bytesOwed`). It is given
 *   that many NULs before anything else is printed.
 */
import { PlacardError } from "../../base/errors";
import { Inbox } from "../../link/inbox";
import type { Delivery, Outcome } from "../../link/job";
import type { Wire } from "../../link/wire";
import { ReplyDecoder, type Reply } from "../codec/decode-replies";
import { encodeCode, encodeCounted } from "../codec/encode-commands";
import { describeStatus, fromAnswers, fromStatusBack, HEALTHY_ANSWERS, QUESTIONS, type Status } from "../codec/status";
import { ALL_STATUS_CHANGES, CUTS, STATUS_REQUESTS } from "../codec/tables/operands";
import type { Plan } from "../commands/steps";
import type { Model } from "../models";
import { longestBand, splitAfterBands } from "../receipt/image-bands";
import type { EscposSettings } from "../settings";
import type { PrinterProfile } from "./printer-profile";
import { runSteps } from "./run-steps";

/** What the check before a job found. */
export interface Readiness {
  /** The printer has just answered a status question. */
  answers: boolean;
}

interface SessionHost {
  model: Model;
  settings: EscposSettings;
  profile: PrinterProfile;
  /** How long a job may sit in a printer that is out of paper. */
  maxWait: number;
  observe(status: Status): void;
  progress: (text: string | undefined) => void;
}

const INITIALIZE = encodeCode("initialize");
const STATUS_BACK = { on: encodeCode("status-back", [ALL_STATUS_CHANGES]), off: encodeCode("status-back", [0]) };
const NOTHING = Buffer.alloc(0);
/** A stopped A794 keeps each status request in its buffer, so they become rare. */
const LONGEST_POLL = 120_000;
const LONGEST_COMMAND = 0x10005;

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

/** A generous guess at how long a slow printer takes: by the lines of text, and the bytes of pictures. */
function printingTime(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) lines++;
  return lines * 100 + bytes.length / 20;
}

export class Session {
  /** A job has left whole and its end is awaited, so a real-time command cannot land inside another. */
  isWaiting = false;
  private readonly decoder: ReplyDecoder;
  private readonly inbox = new Inbox<Reply>();
  private isStopped = false;
  private hasStatusBack = false;
  private lastQuestion: Promise<unknown> = Promise.resolve();

  constructor(
    readonly wire: Wire,
    private readonly host: SessionHost,
  ) {
    this.decoder = new ReplyDecoder(host.model.dialect);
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
      if (status) this.observe(status);
      this.inbox.push(reply);
    }
  }

  /** Gives nothing for a printer that has never answered, and throws `TIMEOUT` for one that has stopped. */
  readStatus(): Promise<Status | undefined> {
    return this.inTurn(async () => {
      const answers = { ...HEALTHY_ANSWERS };
      // An answer does not say which question it is for, so they go one at a time.
      for (const name of ["offline", "paper", "errors", "printer"] as const) {
        const answer = await this.ask(name);
        if (answer !== undefined) answers[name] = answer;
        else if (name === "offline") return undefined;
      }
      const status = fromAnswers(answers);
      this.observe(status);
      return status;
    });
  }

  async watchStatus(): Promise<void> {
    if (this.hasStatusBack) return;
    this.hasStatusBack = true;
    await this.wire.send(STATUS_BACK.on, "Report changes", { noSideEffects: true, pauseAfter: 0 });
  }

  /** After a job that was cut off: completes any command that waits for data, and cuts the broken receipt off. */
  async clearUp(): Promise<void> {
    const { profile, model } = this.host;
    if (profile.bytesOwed === 0) return;
    const ending = model.cutter
      ? encodeCode("cut", [CUTS.partialWithFeed], [0])
      : encodeCode("print-and-feed-lines", [4]);
    const bytes = Buffer.concat([Buffer.alloc(profile.bytesOwed), INITIALIZE, ending]);
    await this.wire.send(bytes, "Clear up after a job that was cut off", { noSideEffects: true });
    profile.bytesOwed = 0;
    this.hasStatusBack = false;
    // This also takes the broken job's own end marker, should that come late.
    if (profile.answers.end && this.host.settings.confirm !== "off") {
      const [marker, isEnd] = this.endMarker();
      const match = (reply: Reply): true | undefined => isEnd(reply) || undefined;
      await this.wire.tryRequest(marker, "Ask for the end", { inbox: this.inbox, match, noSideEffects: true });
      await this.readStatus();
    }
  }

  /** Sends a job. If the printer has just answered, it also waits for the end. */
  print(bytes: Buffer, label: string, { answers: isAnswering }: Readiness): Promise<Delivery> {
    return this.withRecovery(Math.min(bytes.length, longestBand(this.host.model)), async () => {
      // A reset ends automatic status back, so that is turned on after it.
      const reset = bytes.subarray(0, 2).equals(INITIALIZE) ? 2 : 0;
      const job = isAnswering
        ? Buffer.concat([bytes.subarray(0, reset), STATUS_BACK.on, bytes.subarray(reset)])
        : bytes;
      this.hasStatusBack = isAnswering;
      const frames = this.host.settings.gap > 0 ? splitAfterBands(job, this.host.model) : [job];
      for (const frame of frames) await this.wire.send(frame, label, { extendDeadline: this.whileStopped() });
      return isAnswering ? this.awaitEnd(printingTime(bytes)) : "sent";
    });
  }

  async carryOut(plan: Plan, { answers: isAnswering }: Readiness): Promise<Outcome> {
    const { steps, manner, reads, takes = 0 } = plan;
    if (manner === "real-time") return this.inTurn(() => this.runSteps(plan));
    await this.stopStatusBack(plan, isAnswering);
    if (reads) return this.runSteps(plan);
    // A command may have reset the printer.
    this.hasStatusBack = false;
    if (manner === "direct") return this.runSteps(plan);
    return this.withRecovery(Math.min(steps[0].bytes.length, LONGEST_COMMAND), async () => {
      const outcome = await this.runSteps(plan);
      if (outcome.delivery === "confirmed" || !isAnswering || takes === Infinity) return outcome;
      return { delivery: await this.awaitEnd(printingTime(steps[0].bytes) + takes) };
    });
  }

  /** A reply of arbitrary bytes cannot be told from automatic status back, so that is turned off before it. */
  private async stopStatusBack({ steps, manner }: Plan, isAnswering: boolean): Promise<void> {
    const isBare = steps.some(({ answer }) => typeof answer === "object" && answer.first === undefined);
    if (!(isBare && isAnswering) && !(manner === "direct" && this.hasStatusBack)) return;
    this.hasStatusBack = false;
    await this.wire.send(STATUS_BACK.off, "Stop reporting changes", { noSideEffects: true, pauseAfter: 0 });
    if (isAnswering) await this.readStatus();
  }

  private runSteps(plan: Plan): Promise<Outcome> {
    const { wire, inbox, decoder, host } = this;
    return runSteps(plan, {
      wire,
      inbox,
      decoder,
      timeout: host.settings.timeout,
      progress: host.progress,
      extendDeadline: this.whileStopped(),
    });
  }

  private async ask(name: keyof typeof QUESTIONS): Promise<number | undefined> {
    const { answers } = this.host.profile;
    const bytes = encodeCode("real-time-status", [QUESTIONS[name]]);
    const meaning = `Ask for the ${name} status`;
    const match = (reply: Reply): number | undefined => (reply.kind === "real-time" ? reply.bytes[0] : undefined);
    const options = { inbox: this.inbox, match, noSideEffects: true, pauseAfter: 0 };
    const isRequired = answers[name] ?? (name === "offline" && this.host.settings.confirm === "on");
    if (answers[name] === false) {
      if (name === "offline") await this.wire.send(bytes, meaning, options);
      return undefined;
    }
    try {
      const answer = await this.wire[isRequired ? "request" : "tryRequest"](bytes, meaning, options);
      answers[name] = answer !== undefined;
      return answer;
    } finally {
      this.decoder.reset();
    }
  }

  /** Newer Epsons echo an id once the job has printed. The others answer `GS r` once they have come to it. */
  private endMarker(): [Buffer, (reply: Reply) => boolean] {
    const { profile, model } = this.host;
    if (!model.extended) return [encodeCode("status", [STATUS_REQUESTS.paper]), ({ kind }) => kind === "byte"];
    profile.lastId = (profile.lastId + 1) % 10_000;
    const id = Buffer.from(String(profile.lastId).padStart(4, "0"));
    const echo = Buffer.from([0x37, 0x22, ...id, 0]);
    return [encodeCounted("process-id", [0x30, 0x30], id), ({ bytes }) => bytes.equals(echo)];
  }

  private async awaitEnd(printing: number): Promise<Delivery> {
    const { profile, settings } = this.host;
    const [marker, isEnd] = this.endMarker();
    if (profile.answers.end === false) {
      await this.wire.send(marker, "Ask for the end");
      return "sent";
    }
    const end = { seen: false, wasStopped: false };
    const stopListening = this.inbox.listen((reply) => {
      end.seen ||= isEnd(reply);
      end.wasStopped ||= this.isStopped;
      return false;
    });
    const wait = (bytes: Buffer, timeout: number): Promise<unknown> =>
      this.wire.tryRequest(bytes, bytes.length > 0 ? "Ask for the end" : "Wait for the end", {
        inbox: this.inbox,
        match: ({ kind }) => end.seen || (kind === "status-back" && end.wasStopped && !this.isStopped) || undefined,
        timeout,
      });
    const allowed = settings.timeout + printing;
    const mayWaitOn = this.whileStopped();
    const hasEnded = (): boolean => end.seen;
    this.isWaiting = true;
    try {
      await wait(marker, allowed);
      // Each stop for paper starts the wait afresh.
      for (let pause = allowed; !hasEnded(); pause = Math.min(pause * 2, Math.max(allowed, LONGEST_POLL))) {
        await this.readStatus();
        end.wasStopped ||= this.isStopped;
        if (hasEnded() || !end.wasStopped || (this.isStopped && !mayWaitOn())) break;
        end.wasStopped = this.isStopped;
        await wait(NOTHING, this.isStopped ? pause : allowed);
      }
    } catch (error) {
      if (!hasEnded()) throw error;
    } finally {
      this.isWaiting = false;
      stopListening();
    }
    if (!hasEnded() && (profile.answers.end === true || this.isStopped || settings.confirm === "on")) {
      throw new PlacardError("TIMEOUT", "The printer never reported the end of the job.");
    }
    profile.answers.end = hasEnded();
    return hasEnded() ? "confirmed" : "sent";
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

  private whileStopped(): () => boolean {
    const until = performance.now() + this.host.maxWait;
    return () => this.isStopped && performance.now() < until;
  }

  private observe(status: Status): void {
    this.isStopped = !status.online;
    this.host.observe(status);
  }

  private inTurn<Result>(question: () => Promise<Result>): Promise<Result> {
    const answer = this.lastQuestion.then(question, question);
    this.lastQuestion = answer;
    return answer;
  }
}
