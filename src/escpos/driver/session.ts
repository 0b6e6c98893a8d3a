/** The exchange with a printer over one connection: its status, a job's end marker, and the steps of a command. */
import { PlacardError } from "../../base/errors";
import { Inbox } from "../../link/inbox";
import type { Delivery, Outcome } from "../../link/job";
import type { Wire } from "../../link/wire";
import { framesOf, longestBand } from "../receipt/image-bands";
import { encodeCode, encodeCounted } from "../codec/tables/commands";
import type { Knowledge } from "./printer-profile";
import type { Model } from "../models";
import { runSteps, type Plan } from "../commands/steps";
import { ReplyDecoder, type Reply } from "../codec/decode-replies";
import type { EscposSettings } from "../settings";
import { describeStatus, fromAnswers, fromStatusBack, HEALTHY_ANSWERS, QUESTIONS, type Status } from "../codec/status";

interface Host {
  model: Model;
  settings: EscposSettings;
  known: Knowledge;
  /** How long a job may sit in a printer that is out of paper. */
  maxWait: number;
  observe(status: Status): void;
  progress: (text: string | undefined) => void;
}

const INITIALIZE = encodeCode("initialize");
const STATUS_BACK = { on: encodeCode("status-back", [0x0f]), off: encodeCode("status-back", [0]) };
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

export class Conversation {
  /** A job has left whole and its end is awaited, so a real-time command cannot land inside another. */
  isWaiting = false;
  private readonly decoder: ReplyDecoder;
  private readonly inbox = new Inbox<Reply>();
  private isStopped = false;
  private hasStatusBack = false;
  private lastQuestion: Promise<unknown> = Promise.resolve();

  constructor(
    readonly wire: Wire,
    private readonly host: Host,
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
      const { known } = this.host;
      if (reply.kind === "real-time" && known.answers.offline === false) known.answers = {};
      if ((reply.kind === "byte" || reply.kind === "block") && known.answers.end === false) delete known.answers.end;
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

  /** Feeds a command that is still waiting for its data, and parts the broken receipt from the next. */
  async clearDebris(): Promise<void> {
    const { known, model } = this.host;
    if (known.debris === 0) return;
    const ending = model.cutter ? encodeCode("cut", [66], [0]) : encodeCode("print-and-feed-lines", [4]);
    const bytes = Buffer.concat([Buffer.alloc(known.debris), INITIALIZE, ending]);
    await this.wire.send(bytes, "Clear up after a job that was cut off", { noSideEffects: true });
    known.debris = 0;
    this.hasStatusBack = false;
    // This also takes the broken job's own end marker, should that come late.
    if (known.answers.end && this.host.settings.confirm !== "off") {
      const [marker, isEnd] = this.endMarker();
      const match = (reply: Reply): true | undefined => isEnd(reply) || undefined;
      await this.wire.tryRequest(marker, "Ask for the end", { inbox: this.inbox, match, noSideEffects: true });
      await this.readStatus();
    }
  }

  /** Sends a job. If the printer has just answered, it also waits for the end. */
  print(bytes: Buffer, label: string, isHeard: boolean): Promise<Delivery> {
    return this.risking(Math.min(bytes.length, longestBand(this.host.model)), async () => {
      // A reset ends automatic status back, so that is turned on after it.
      const reset = bytes.subarray(0, 2).equals(INITIALIZE) ? 2 : 0;
      const job = isHeard ? Buffer.concat([bytes.subarray(0, reset), STATUS_BACK.on, bytes.subarray(reset)]) : bytes;
      this.hasStatusBack = isHeard;
      const frames = this.host.settings.gap > 0 ? framesOf(job, this.host.model) : [job];
      for (const frame of frames) await this.wire.send(frame, label, { extendDeadline: this.patience() });
      return isHeard ? this.awaitEnd(printingTime(bytes)) : "sent";
    });
  }

  async carryOut(plan: Plan, isHeard: boolean): Promise<Outcome> {
    const { steps, manner, reads, takes = 0 } = plan;
    if (manner === "real-time") return this.inTurn(() => this.runSteps(plan));
    await this.silenceFor(plan, isHeard);
    if (reads) return this.runSteps(plan);
    // A command may have reset the printer.
    this.hasStatusBack = false;
    if (manner === "direct") return this.runSteps(plan);
    return this.risking(Math.min(steps[0].bytes.length, LONGEST_COMMAND), async () => {
      const outcome = await this.runSteps(plan);
      if (outcome.delivery === "confirmed" || !isHeard || takes === Infinity) return outcome;
      return { delivery: await this.awaitEnd(printingTime(steps[0].bytes) + takes) };
    });
  }

  /** A reply of arbitrary bytes cannot be told from automatic status back, so that is turned off before it. */
  private async silenceFor({ steps, manner }: Plan, isHeard: boolean): Promise<void> {
    const isBare = steps.some(({ answer }) => typeof answer === "object" && answer.first === undefined);
    if (!(isBare && isHeard) && !(manner === "direct" && this.hasStatusBack)) return;
    this.hasStatusBack = false;
    await this.wire.send(STATUS_BACK.off, "Stop reporting changes", { noSideEffects: true, pauseAfter: 0 });
    if (isHeard) await this.readStatus();
  }

  private runSteps(plan: Plan): Promise<Outcome> {
    const { wire, inbox, decoder, host } = this;
    return runSteps(plan, {
      wire,
      inbox,
      decoder,
      timeout: host.settings.timeout,
      progress: host.progress,
      extendDeadline: this.patience(),
    });
  }

  private async ask(name: keyof typeof QUESTIONS): Promise<number | undefined> {
    const { answers } = this.host.known;
    const [bytes, meaning] = [encodeCode("real-time-status", [QUESTIONS[name]]), `Ask for the ${name} status`];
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
    const { known, model } = this.host;
    if (!model.extended) return [encodeCode("status", [1]), ({ kind }) => kind === "byte"];
    known.lastId = (known.lastId + 1) % 10_000;
    const id = Buffer.from(String(known.lastId).padStart(4, "0"));
    const echo = Buffer.from([0x37, 0x22, ...id, 0]);
    return [encodeCounted("process-id", [0x30, 0x30], id), ({ bytes }) => bytes.equals(echo)];
  }

  private async awaitEnd(printing: number): Promise<Delivery> {
    const { known, settings } = this.host;
    const [marker, isEnd] = this.endMarker();
    if (known.answers.end === false) {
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
    const [allowed, isPatient] = [settings.timeout + printing, this.patience()];
    const hasEnded = (): boolean => end.seen;
    this.isWaiting = true;
    try {
      await wait(marker, allowed);
      // Each stop for paper starts the wait afresh.
      for (let pause = allowed; !hasEnded(); pause = Math.min(pause * 2, Math.max(allowed, LONGEST_POLL))) {
        await this.readStatus();
        end.wasStopped ||= this.isStopped;
        if (hasEnded() || !end.wasStopped || (this.isStopped && !isPatient())) break;
        end.wasStopped = this.isStopped;
        await wait(NOTHING, this.isStopped ? pause : allowed);
      }
    } catch (error) {
      if (!hasEnded()) throw error;
    } finally {
      this.isWaiting = false;
      stopListening();
    }
    if (!hasEnded() && (known.answers.end === true || this.isStopped || settings.confirm === "on")) {
      throw new PlacardError("TIMEOUT", "The printer never reported the end of the job.");
    }
    known.answers.end = hasEnded();
    return hasEnded() ? "confirmed" : "sent";
  }

  /** Runs something that leaves the printer in an unknown state if it breaks off. */
  private async risking<Result>(length: number, work: () => Promise<Result>): Promise<Result> {
    const { sideEffectCount } = this.wire;
    try {
      return await work();
    } catch (error) {
      const isRefusal = error instanceof PlacardError && error.code !== "TIMEOUT";
      if (isRefusal || this.wire.sideEffectCount === sideEffectCount) throw error;
      this.host.known.debris = length;
      if (!(error instanceof PlacardError)) throw error;
      throw new PlacardError(
        "UNCERTAIN",
        `The job was sent but not confirmed, and was not sent again. ${error.message}`,
      );
    }
  }

  private patience(): () => boolean {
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
