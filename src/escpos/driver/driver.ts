/** Print jobs, commands and status over a link. */
import { errorCode, PlacardError } from "../../base/errors";
import type { Emit } from "../../protocol/protocol";
import type { Request } from "../../protocol/request";
import type { Driver, Receiver } from "../../link/driver";
import { type AcceptedJob, ConnectionLost, type Reschedule, type Job, type Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import { Spool, type SpooledJob } from "../../link/spool/spool";
import type { Wire } from "../../link/wire";
import { longestBand } from "../receipt/image-bands";
import type { CommandPayload } from "../schema/command";
import { Conversation } from "./session";
import { receiptBytes } from "../receipt/encode";
import { planCommand } from "../commands/encode";
import { KnowledgeStore, type Knowledge } from "./printer-profile";
import type { Model } from "../models";
import { Monitor } from "./status-monitor";
import type { PrintPayload } from "../schema/print";
import type { Plan } from "../commands/steps";
import { modelOf, type EscposSettings } from "../settings";
import { describeStatus, type Status } from "../codec/status";

const PRINT_MAX_WAIT = 3_600_000;
/** How often a job that waits for paper looks again. */
const HOLD: Reschedule = { rescheduleIn: 500 };

const silence = (): PlacardError =>
  new PlacardError("TIMEOUT", "The printer does not answer status requests. Check its power, its cable and the model.");

export class EscposDriver implements Driver {
  private readonly model: Model;
  private readonly store: KnowledgeStore;
  private readonly known: Knowledge;
  private readonly spool: Spool;
  private readonly monitor: Monitor;
  private readonly maxWait: number;
  private conversation: Conversation | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: EscposSettings,
  ) {
    this.model = modelOf(settings);
    this.maxWait = settings.maxWait ?? PRINT_MAX_WAIT;
    this.store = new KnowledgeStore(link, settings);
    this.known = this.store.known;
    this.monitor = new Monitor(link, settings, () => this.poll());
    this.spool = new Spool(link, {
      onDisk: settings.spool ?? !link.virtual,
      format: this.model.dialect,
      maxWait: this.maxWait,
      run: (job, wire) => this.runPrint(job, wire),
      interrupted: () => (this.known.debris ||= longestBand(this.model)),
      blocked: (isBlocked) => {
        this.monitor.setSpoolBlocked(isBlocked);
      },
    });
  }

  attach(wire: Wire): Receiver {
    const { model, settings, known, maxWait, monitor } = this;
    const conversation = new Conversation(wire, { model, settings, known, maxWait, ...monitor.ears });
    this.conversation = conversation;
    return {
      data: (bytes) => {
        conversation.receive(bytes);
      },
    };
  }

  restore(): void {
    this.monitor.pollNow();
  }

  async close(): Promise<void> {
    this.monitor.close();
    await Promise.all([this.spool.close(), this.store.save()]);
  }

  async print(payload: PrintPayload, request: Request): Promise<AcceptedJob> {
    const { jobId, force } = payload;
    const bytes = await receiptBytes(payload, this.settings, request);
    const messageId = request.message._msgid;
    return this.spool.submit({ bytes, jobId, force, alias: typeof messageId === "string" ? messageId : undefined });
  }

  async command(payload: CommandPayload, request: Request): Promise<AcceptedJob> {
    const plan = await planCommand(payload, this.settings, request);
    const size = plan.steps.reduce((sum, { bytes }) => sum + bytes.length, 0);
    const job = { label: payload.command, size, repeatable: plan.reads };
    if (plan.manner === "real-time") {
      return { outcome: this.atOnce(job, (conversation) => conversation.carryOut(plan, false)) };
    }
    // Jobs from before a restart go first.
    await this.spool.ready;
    return { outcome: this.link.submit({ ...job, run: (wire) => this.runCommand(plan, wire) }) };
  }

  /** Asks the printer now. While the link is down, that is the answer. */
  status(): Promise<Outcome> {
    if (this.monitor.isDown) return Promise.resolve({ delivery: "skipped", payload: this.monitor.snapshot() });
    return this.atOnce({ label: "status", size: 12, repeatable: true }, async (conversation) => {
      // Whoever asks wants the answer waited for, even from a printer that has been silent.
      if (this.known.answers.offline === false) this.known.answers = {};
      if (!(await this.look(conversation))) throw silence();
      return { delivery: "confirmed", payload: this.monitor.snapshot() };
    });
  }

  watch(interval: number, emit: Emit): () => void {
    const stops = [
      this.monitor.watch(interval, (payload) => emit({ payload })),
      this.spool.watch((payload) => emit({ payload }, 1)),
    ];
    return () => {
      for (const stop of stops) stop();
    };
  }

  async probe(): Promise<string> {
    const { payload } = await this.status();
    return `The printer answered: ${describeStatus(payload as Status) ?? "ready"}.`;
  }

  /** Goes ahead of waiting jobs, and does not wait for one that sits in a stopped printer. */
  private atOnce(job: Omit<Job, "run">, run: (conversation: Conversation) => Promise<Outcome>): Promise<Outcome> {
    if (!this.conversation?.isWaiting) {
      return this.link.submit({ ...job, priority: "urgent", run: (wire) => run(this.conversationOn(wire)) });
    }
    return run(this.conversation).catch((error: unknown) => {
      throw error instanceof ConnectionLost ? new PlacardError("TIMEOUT", `No reply. ${error.message}`) : error;
    });
  }

  private conversationOn(wire: Wire): Conversation {
    if (this.conversation?.wire === wire) return this.conversation;
    throw new ConnectionLost("The connection has closed.");
  }

  private async look(conversation: Conversation): Promise<Status | undefined> {
    await this.store.ready;
    try {
      const status = await conversation.readStatus();
      await this.store.save();
      return status;
    } catch (error) {
      if (errorCode(error) === "TIMEOUT") this.monitor.noReply();
      throw error;
    }
  }

  private poll(): Promise<unknown> {
    const run = async (wire: Wire): Promise<Outcome> => {
      const conversation = this.conversationOn(wire);
      // A stopped printer would only pile the command up in its buffer.
      if ((await this.look(conversation))?.online) await conversation.watchStatus();
      return { delivery: "sent" };
    };
    return this.link.submit({
      label: "status",
      size: 0,
      priority: "background",
      internal: true,
      repeatable: true,
      run,
    });
  }

  /** Checks the printer before a job. Gives whether it answered, or that the job must wait. */
  private async check(conversation: Conversation, needsPaper: boolean): Promise<boolean | Reschedule> {
    try {
      const status = this.settings.confirm === "off" ? undefined : await this.look(conversation);
      if (status?.online === false && (needsPaper || this.known.debris > 0)) return HOLD;
      await conversation.clearDebris();
      return status !== undefined;
    } catch (error) {
      if (errorCode(error) === "TIMEOUT") return HOLD;
      throw error;
    }
  }

  private async runPrint(job: SpooledJob, wire: Wire): Promise<Outcome | Reschedule> {
    const conversation = this.conversationOn(wire);
    const isHeard = await this.check(conversation, true);
    if (typeof isHeard === "object" || !(await job.begin())) return HOLD;
    const delivery = await conversation.print(job.bytes, job.label, isHeard);
    await this.store.save();
    return { delivery };
  }

  private async runCommand(plan: Plan, wire: Wire): Promise<Outcome | Reschedule> {
    const conversation = this.conversationOn(wire);
    if (plan.manner === "direct") return conversation.carryOut(plan, false);
    // An Epson that is out of paper obeys nothing until it has some, while an A794 stops only for printing.
    const isHeard = await this.check(conversation, plan.manner === "printing" || this.model.dialect === "epson");
    if (typeof isHeard !== "object") return conversation.carryOut(plan, isHeard);
    if (plan.reads && this.monitor.snapshot().errors.includes("no-reply")) throw silence();
    return HOLD;
  }
}
