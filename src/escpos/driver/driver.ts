/** Print jobs, commands and status over a link. */
import { errorCode, PlacardError } from "../../base/errors";
import type { Driver, ProbeAnswer, Receiver } from "../../link/driver";
import type { AcceptedJob, Job, Outcome, Reschedule } from "../../link/job";
import { ConnectionLost } from "../../link/connection-lost";
import type { Link } from "../../link/link";
import { Spool, type SpooledJob } from "../../link/spool/spool";
import { StateFile } from "../../link/state-file";
import type { Wire } from "../../link/wire";
import type { Emit } from "../../protocol/protocol";
import type { Request } from "../../protocol/request";
import { describeStatus, type Status } from "../codec/status";
import { planCommand } from "../commands/encode";
import { readName } from "../commands/reads";
import type { Plan } from "../commands/steps";
import type { Model, ModelName } from "../models";
import { receiptBytes } from "../receipt/encode";
import { longestBand } from "../receipt/image-bands";
import type { CommandPayload } from "../schema/command";
import type { PrintPayload } from "../schema/print";
import { resolveModel, type EscposSettings } from "../settings";
import { openProfile, type PrinterProfile, type SavedProfile } from "./printer-profile";
import { Session, type Readiness } from "./session";
import { StatusMonitor } from "./status-monitor";
import { suggestModel } from "./suggest-model";

const PRINT_MAX_WAIT = 3_600_000;
/** How often a job that waits for paper looks again. */
const HOLD: Reschedule = { rescheduleIn: 500 };

const noAnswer = (): PlacardError =>
  new PlacardError("TIMEOUT", "The printer does not answer status requests. Check its power, its cable and the model.");

export class EscposDriver implements Driver {
  private readonly model: Model;
  private readonly profileFile: StateFile<SavedProfile>;
  private readonly profile: PrinterProfile;
  private readonly spool: Spool;
  private readonly monitor: StatusMonitor;
  private readonly maxWait: number;
  private session: Session | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: EscposSettings,
  ) {
    this.model = resolveModel(settings);
    this.maxWait = settings.maxWait ?? PRINT_MAX_WAIT;
    const { profile, file } = openProfile(link, settings);
    this.profile = profile;
    this.profileFile = file;
    this.monitor = new StatusMonitor(link, settings, (wire) => this.poll(wire));
    this.spool = new Spool(link, {
      onDisk: settings.spool ?? !link.virtual,
      format: this.model.dialect,
      maxWait: this.maxWait,
      run: (job, wire) => this.runPrint(job, wire),
      interrupted: () => {
        this.profile.bytesOwed ||= longestBand(this.model);
      },
      blocked: (isBlocked) => {
        this.monitor.setSpoolBlocked(isBlocked);
      },
    });
  }

  attach(wire: Wire): Receiver {
    const { model, settings, profile, maxWait, monitor } = this;
    const session = new Session(wire, { model, settings, profile, maxWait, ...monitor.listeners });
    this.session = session;
    return {
      data: (bytes) => {
        session.receive(bytes);
      },
    };
  }

  restore(): void {
    this.monitor.pollNow();
  }

  async close(): Promise<void> {
    this.monitor.close();
    await Promise.all([this.spool.close(), this.profileFile.close()]);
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
      return { outcome: this.runAtOnce(job, (session) => session.carryOut(plan, { answers: false })) };
    }
    // Jobs from before a restart go first.
    await this.spool.ready;
    return { outcome: this.link.submit({ ...job, run: (wire) => this.runCommand(plan, wire) }) };
  }

  /** Asks the printer now. While the link is down, that is the answer. */
  status(): Promise<Outcome> {
    if (this.monitor.isDown) return Promise.resolve({ delivery: "skipped", payload: this.monitor.snapshot() });
    return this.runAtOnce({ label: "status", size: 12, repeatable: true }, async (session) => {
      // Whoever asks wants the answer waited for, even from a printer that has been silent.
      if (this.profile.answers.offline === false) this.profile.answers = {};
      if (!(await this.readStatus(session))) throw noAnswer();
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

  async probe(): Promise<ProbeAnswer> {
    const status = (await this.status()).payload as Status;
    const trouble = describeStatus(status);
    const answer = { message: `The printer answered: ${trouble ?? "ready"}.`, needsAttention: trouble !== undefined };
    // Its name would wait in its buffer, behind a job or until it has paper.
    if (!status.online || this.session?.isWaiting || this.hasUnfinishedJob) return answer;
    const run = (wire: Wire): Promise<Outcome> =>
      this.sessionOn(wire).carryOut(readName(this.model), { answers: true });
    const { payload } = await this.link.submit({ label: "name", size: 9, repeatable: true, priority: "urgent", run });
    const { sentences, model } = suggestModel(payload ?? {}, this.settings.model as ModelName);
    return { ...answer, message: [answer.message, ...sentences].join(" "), model };
  }

  /** Goes ahead of waiting jobs, and does not wait for one that sits in a stopped printer. */
  private runAtOnce(job: Omit<Job, "run">, run: (session: Session) => Promise<Outcome>): Promise<Outcome> {
    if (!this.session?.isWaiting) {
      return this.link.submit({ ...job, priority: "urgent", run: (wire) => run(this.sessionOn(wire)) });
    }
    return run(this.session).catch((error: unknown) => {
      throw error instanceof ConnectionLost ? new PlacardError("TIMEOUT", `No reply. ${error.message}`) : error;
    });
  }

  private sessionOn(wire: Wire): Session {
    if (this.session?.wire === wire) return this.session;
    throw new ConnectionLost("The connection has closed.");
  }

  private async readStatus(session: Session): Promise<Status | undefined> {
    try {
      const status = await session.readStatus();
      await this.profileFile.save();
      return status;
    } catch (error) {
      if (errorCode(error) === "TIMEOUT") this.monitor.noReply();
      throw error;
    }
  }

  private async poll(wire: Wire): Promise<void> {
    const session = this.sessionOn(wire);
    try {
      // A stopped printer would only pile the command up in its buffer.
      if ((await this.readStatus(session))?.online) await session.watchStatus();
    } catch (error) {
      // The status says "no reply" by now.
      if (errorCode(error) !== "TIMEOUT") throw error;
    }
  }

  private get hasUnfinishedJob(): boolean {
    const { bytesOwed, markersOwed, answers } = this.profile;
    return bytesOwed > 0 || (markersOwed.length > 0 && answers.end !== false);
  }

  /** Checks the printer before a job. Gives nothing if the job must wait. */
  private async check(session: Session, { needsPaper }: { needsPaper: boolean }): Promise<Readiness | undefined> {
    try {
      const status = this.settings.confirm === "off" ? undefined : await this.readStatus(session);
      if (status?.online === false && (needsPaper || this.hasUnfinishedJob)) return undefined;
      const readiness = { answers: status !== undefined };
      await session.clearUp(readiness);
      return readiness;
    } catch (error) {
      if (errorCode(error) === "TIMEOUT") return undefined;
      throw error;
    }
  }

  private async runPrint(job: SpooledJob, wire: Wire): Promise<Outcome | Reschedule> {
    const session = this.sessionOn(wire);
    const readiness = await this.check(session, { needsPaper: true });
    if (!readiness || !(await job.begin())) return HOLD;
    const delivery = await session.print(job.bytes, job.label, readiness);
    await this.profileFile.save();
    return { delivery };
  }

  private async runCommand(plan: Plan, wire: Wire): Promise<Outcome | Reschedule> {
    const session = this.sessionOn(wire);
    if (plan.manner === "direct") return session.carryOut(plan, { answers: false });
    // An Epson that is out of paper obeys nothing until it has some, while an A794 stops only for printing.
    const needsPaper = plan.manner === "printing" || this.model.firmware.stopsAtOnce;
    const readiness = await this.check(session, { needsPaper });
    if (readiness) return session.carryOut(plan, readiness);
    if (plan.reads && this.monitor.snapshot().errors.includes("no-reply")) throw noAnswer();
    return HOLD;
  }
}
