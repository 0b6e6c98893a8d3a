/**
 * Finds what a sign has missed or forgotten, and repairs it without disturbing a sign that is right.
 *
 * A sign is checked at each `refresh`, when it refuses a write, and when it answers again after a silence, which is how
 * an outage looks behind a connection that stays up. So a silent sign is asked at growing intervals even without a
 * `refresh`. What can be read back is compared, and written only if it differs. A sign that cannot be asked is sent what
 * does not blink, and its alert.
 *
 * One sign is checked at a time, and each question is a job of its own, so content takes turns with the check.
 */
import { isDeepStrictEqual } from "node:util";
import { toError } from "../../base/errors";
import type { Outcome, Reschedule } from "../../link/job";
import type { Link, Notice } from "../../link/link";
import type { Wire } from "../../link/wire";
import { decodeCommand, describeCommand } from "../codec/decode-command";
import { readCommand } from "../codec/files";
import { covers, overlaps } from "../codec/header";
import { READ, writesAny } from "../codec/tables/commands";
import { isAlert, isSamePlace, type SignContent } from "../content/content";
import type { Model } from "../models";
import { resolveModel, type AlphaSettings } from "../settings";
import type { SignClock } from "./clock";
import { describeRefusal } from "./memory";
import { findEntry } from "./memory-plan";
import type { SignReconciler } from "./reconciler";
import type { Session } from "./session";
import { ALERT_KEY, SEQUENCE_KEY, type Sign, type StepKey } from "./signs";
import { isPicture, type Step } from "./steps";

const SHORTEST_REFRESH = 100;
const PROBE_DELAYS = { first: 1000, longest: 60_000 };
/** A sign may read a file back in a form of its own. It must not blink for that at every refresh. */
const MAX_REPAIRS = 4;
const MINUTE = 60_000;

/** In the order of their thoroughness. A `probe` only asks whether the sign is there. */
const DEPTHS = ["probe", "refresh", "recovery"] as const;
type Depth = (typeof DEPTHS)[number];

export class SignChecker {
  private readonly waiting = new Map<Sign, Depth>();
  private isRunning = false;
  private readonly refreshTimer: NodeJS.Timeout | undefined;
  private probeTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly session: Session,
    private readonly reconciler: SignReconciler,
    private readonly clock: SignClock,
  ) {
    const { signs, memory } = reconciler;
    const refresh = (): void => {
      for (const header of signs.all.keys()) this.request(header, "refresh");
    };
    if (settings.refresh > 0) {
      this.refreshTimer = setInterval(refresh, Math.max(settings.refresh, SHORTEST_REFRESH)).unref();
    }
    session.on("silence", () => {
      this.probeLater(PROBE_DELAYS.first);
      this.showNotice();
    });
    session.on("recovery", (header) => {
      this.request(header, "recovery");
      this.showNotice();
    });
    reconciler.on("refusal", (header) => {
      if (!reconciler.managed) return;
      memory.startInspection(signs.get(header));
      this.request(header, "recovery");
    });
    memory.on("lost", (header) => {
      link.warn(`The sign at ${header} has lost its memory, and is being restored.`);
      clock.setAgain();
    });
    memory.on("gaveUp", (header) => {
      link.warn(describeRefusal(header));
      this.showNotice();
    });
  }

  showNotice(): void {
    const { signs, memory } = this.reconciler;
    const headers = [...signs.all.keys()];
    let notice: Notice | undefined;
    if (headers.some((header) => memory.hasGivenUp(header))) notice = { text: "memory refused", level: "error" };
    else if (headers.some((header) => this.session.contact(header) === "lost")) {
      notice = { text: "no answer", level: "warning" };
    }
    this.link.setNotice(notice);
  }

  close(): void {
    clearInterval(this.refreshTimer);
    clearTimeout(this.probeTimer);
  }

  private probeLater(delay: number): void {
    clearTimeout(this.probeTimer);
    const probe = (): void => {
      // The printable formats are for pagers, which never answer and may charge for each message.
      const worthAsking = this.settings.format === "raw" ? ["silent", "lost"] : ["lost"];
      const silent = [...this.reconciler.signs.all.keys()].filter((header) =>
        worthAsking.includes(this.session.contact(header)),
      );
      for (const header of silent) this.request(header, "probe");
      if (silent.length > 0) this.probeLater(Math.min(2 * delay, PROBE_DELAYS.longest));
    };
    const { refresh } = this.settings;
    if (!this.link.closed && (refresh === 0 || delay < refresh)) this.probeTimer = setTimeout(probe, delay).unref();
  }

  private request(header: string, depth: Depth): void {
    const sign = this.reconciler.signs.all.get(header);
    if (!sign?.isUsed) return;
    if (DEPTHS.indexOf(depth) >= DEPTHS.indexOf(this.waiting.get(sign) ?? depth)) this.waiting.set(sign, depth);
    if (!this.isRunning) void this.checkWaiting();
  }

  private async checkWaiting(): Promise<void> {
    this.isRunning = true;
    for (const [sign, depth] of this.waiting) {
      this.waiting.delete(sign);
      try {
        await this.check(sign, depth);
      } catch (error) {
        if (this.link.closed) break;
        this.link.warn(`Checking the sign at ${sign.header} failed: ${toError(error).message}`);
      }
    }
    this.isRunning = false;
  }

  /** Waits for the line, and has it for one piece of work. */
  private async takeTurn(work: (wire: Wire) => Promise<void>): Promise<void> {
    const run = async (wire: Wire): Promise<Outcome | Reschedule> => {
      if (this.session.restartTime > 0) return { rescheduleIn: this.session.restartTime };
      await work(wire);
      return { delivery: "sent" };
    };
    await this.link.submit({
      label: "Checking the sign",
      size: 0,
      internal: true,
      repeatable: true,
      maxWait: Infinity,
      run,
    });
  }

  private async check(sign: Sign, depth: Depth): Promise<void> {
    const { signs, memory, managed } = this.reconciler;
    let isStarted = false;
    do {
      await this.takeTurn(async (wire) => {
        if (!isStarted && !memory.isInspectionDue(sign)) memory.startInspection(sign);
        isStarted = true;
        if (memory.isInspectionDue(sign)) await memory.inspect(wire, sign);
      });
    } while (memory.isInspectionDue(sign));
    // An answer after a silence has asked for a recovery, which follows.
    if (depth === "probe" || this.waiting.get(sign) === "recovery") return;
    if (depth === "recovery") {
      sign.verified.clear();
      sign.repairs.clear();
    }
    if (managed && !memory.hasGivenUp(sign.header)) {
      this.reconciler.requeue((content) => overlaps(content.header, sign.header) && signs.needsLayout(content));
    }
    for (const key of this.expectedSteps(sign).keys()) {
      await this.takeTurn((wire) => this.verify(wire, sign, key, depth));
    }
    if (this.clock.keeps(sign.header) && this.answers(sign)) await this.verifyClock(sign);
  }

  private answers({ header }: Sign): boolean {
    return this.session.contact(header) === "answering";
  }

  /** What every sign under a header should hold, apart from what is about to be written anyway. The alert comes first. */
  private expectedSteps(sign: Sign): Map<StepKey, Step> {
    const { reconciler } = this;
    const { signs, steps, managed, memory } = reconciler;
    const { header } = sign;
    // Where only some of the signs under this header have other content, there is no one right answer.
    const rivals = signs.contentsOn(header).filter((other) => !covers(other.header, header));
    const isWaiting = (content: SignContent): boolean =>
      reconciler.isQueued(content) && overlaps(content.header, header);
    const waitingKeys = reconciler.contents
      .filter(isWaiting)
      .flatMap((content) => steps.due(content).map(({ key }) => key));
    const expected = rivals.some(isAlert) ? [] : [steps.alert(sign)];
    for (const content of memory.isInFlux(sign) ? [] : signs.contentsFor(header)) {
      const isOwn = content.header === header || this.answers(sign);
      if (!isOwn || rivals.some((rival) => isSamePlace(rival, content)) || (managed && signs.needsLayout(content))) {
        continue;
      }
      expected.push(...steps.contentSteps(content));
    }
    if (sign.hasPlaylist && rivals.every((rival) => isAlert(rival) || rival.kind === "string")) {
      expected.push(...steps.playlist(sign));
    }
    const isOpen = (step: Step): boolean =>
      !waitingKeys.includes(step.key) && !sign.overridden.has(step.key) && !reconciler.alerts.blocks(header, step);
    return new Map(expected.filter(isOpen).map((step) => [step.key, step]));
  }

  private async verify(wire: Wire, sign: Sign, key: StepKey, depth: Depth): Promise<void> {
    const step = this.expectedSteps(sign).get(key);
    const repairs = sign.repairs.get(key) ?? 0;
    // Reading a picture takes long and may blank the sign, so once is enough.
    if (!step || repairs > MAX_REPAIRS || (isPicture(step) && sign.verified.has(key))) return;
    // Reading a STRING file blanks the sign, and writing one does not.
    const isString = step.file?.kind === "string";
    const reply = isString ? undefined : await this.readBack(wire, sign, step);
    if (this.expectedSteps(sign).get(key)?.command !== step.command) return;
    if (reply !== undefined && isSameSetting(step, reply, resolveModel(this.settings))) {
      sign.verified.add(key);
      sign.repairs.delete(key);
      return;
    }
    const isHarmless = isString || key === SEQUENCE_KEY || key === ALERT_KEY;
    if (reply === undefined && !isHarmless && !(depth === "recovery" && this.answers(sign))) return;
    if (reply !== undefined && !this.countRepair(sign, step, reply)) return;
    await this.reconciler.alerts.send(wire, sign.header, step, { confirms: false });
  }

  private async readBack(wire: Wire, sign: Sign, step: Step): Promise<string | undefined> {
    if (!this.answers(sign)) return undefined;
    const reply = await this.session.ask(wire, sign.header, readBackCommand(step));
    // Either the sign has gone, or only this question went astray.
    if (reply === undefined) await this.session.askPool(wire, sign.header);
    return reply;
  }

  /** Gives false where writing the same again would not help. */
  private countRepair(sign: Sign, { key, command, file }: Step, reply: string): boolean {
    const repairs = (sign.repairs.get(key) ?? 0) + 1;
    sign.repairs.set(key, repairs);
    const entry = this.reconciler.managed && file?.kind === "text" ? findEntry(sign.layout ?? [], file) : undefined;
    const kept = reply.slice(2);
    if (entry && repairs > 2 && kept !== "" && command.startsWith(reply)) {
      // The file keeps being cut short, so it is smaller than the sign's table says.
      sign.layout = sign.layout?.map((other) => (other === entry ? { ...entry, size: kept.length } : other));
      this.reconciler.requeue((content) => this.reconciler.signs.needsLayout(content));
      return false;
    }
    if (repairs <= MAX_REPAIRS) return true;
    const what = describeCommand(command, resolveModel(this.settings)).slice(0, 80);
    this.link.warn(
      `The sign at ${sign.header} does not keep "${what}", which will not be sent again. Check its memory.`,
    );
    return false;
  }

  /** Setting a clock restarts its minute, which would hold back the sign's counters. So it is set only if it is wrong. */
  private async verifyClock(sign: Sign): Promise<void> {
    for (const question of [READ.time, READ.day]) {
      await this.takeTurn(async (wire) => {
        const reply = await this.session.ask(wire, sign.header, question);
        const right = [-2 * MINUTE, -MINUTE, 0, MINUTE].flatMap((offset) => this.clock.commands(offset));
        if (reply !== undefined && !right.includes(reply)) this.clock.setAgain();
      });
    }
  }
}

function readBackCommand({ key, file }: Step): string {
  if (file) return readCommand(file);
  if (key === SEQUENCE_KEY) return READ.runSequence;
  return writesAny(key, "runTimes") ? READ.runTimes : READ.runDays;
}

/** A sign answers a read with the command that would write it, though not always in the same spelling. */
function isSameSetting({ command }: Step, reply: string, model: Model): boolean {
  if (command === reply) return true;
  const wanted = decodeCommand(command, model);
  const found = decodeCommand(reply, model);
  if (!wanted || !found || !("files" in wanted && "files" in found)) return isDeepStrictEqual(wanted, found);
  // The reply lists every file.
  return found.files.some((entry) => isDeepStrictEqual(entry, wanted.files[0]));
}
