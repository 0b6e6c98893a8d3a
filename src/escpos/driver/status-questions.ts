/** The real-time questions to a printer over one connection, and whether their answers say that it has stopped. */
import { ConnectionLost } from "../../link/connection-lost";
import type { Inbox } from "../../link/inbox";
import type { Wire } from "../../link/wire";
import type { Reply, ReplyDecoder } from "../codec/decode-replies";
import { encodeCode } from "../codec/encode-commands";
import { fromAnswers, HEALTHY_ANSWERS, QUESTIONS, type Status } from "../codec/status";
import type { EscposSettings } from "../settings";
import type { PrinterProfile } from "./printer-profile";

export interface QuestionHost {
  settings: EscposSettings;
  profile: PrinterProfile;
  /** How long a job may sit in a printer that is out of paper. */
  maxWait: number;
  observe(status: Status): void;
}

/** A printer that hangs up after this much silence has had its chance to answer. One that is busy hangs up at once. */
const IDLE_HANG_UP = 250;

export const hungUpAfterSilence = (error: unknown, since: number): boolean =>
  error instanceof ConnectionLost && performance.now() - since >= IDLE_HANG_UP;

export class StatusQuestions {
  isStopped = false;
  /** When it last went on after a stop. */
  resumedAt = -Infinity;
  private lastQuestion: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly wire: Wire,
    private readonly inbox: Inbox<Reply>,
    private readonly decoder: ReplyDecoder,
    private readonly host: QuestionHost,
  ) {}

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

  /** Whether a printer may still be taking no data: for `time` because it prints, or for `maxWait` because it has stopped. */
  whileBusy(time: number): () => boolean {
    const start = performance.now();
    return () => performance.now() < start + (this.isStopped ? this.host.maxWait : time);
  }

  observe(status: Status): void {
    if (this.isStopped && status.online) this.resumedAt = performance.now();
    this.isStopped = !status.online;
    this.host.observe(status);
  }

  inTurn<Result>(question: () => Promise<Result>): Promise<Result> {
    const answer = this.lastQuestion.then(question, question);
    this.lastQuestion = answer;
    return answer;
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
    const askedAt = performance.now();
    try {
      const answer = await this.wire[isRequired ? "request" : "tryRequest"](bytes, meaning, options);
      answers[name] = answer !== undefined;
      return answer;
    } catch (error) {
      if (!isRequired && hungUpAfterSilence(error, askedAt)) answers[name] = false;
      throw error;
    } finally {
      this.decoder.reset();
    }
  }
}
