/**
 * Makes the signs on a line converge on their wanted content.
 *
 * Each place (a header, a kind and a label; for an alert, a header and a node) has one wanted content, and at most one
 * job in the link's queue. A run of that job sends at most one write and asks to run again, so an alert gets in between
 * any two, and newer content carries on from wherever the older had got to. A run does the first of these that applies:
 *
 *     restarting   the sign is busy after a clear or a table: wait. An alert goes anyway, and is repeated.
 *     inspecting   managed memory has not asked this sign since the start or an outage: ask it (memory.ts).
 *     erasing      the content does not fit the sign's table: take the next step to a new one (memory.ts).
 *     writing      send the first command that the sign is not known to have (steps.ts).
 *
 * Invariants:
 * - A command counts as written only once it has left. From the moment that it starts, the old one no longer counts.
 * - Nothing disturbs a standing alert that can wait for its end. An erase would blank it, and a sign takes no picture
 *   under it, so such content ends `pending` and is queued again at the release. Only what the alert itself shows, or
 *   what other signs are waiting for, goes ahead. A run time or run day write ends an alert too, which is put back at once.
 * - "No alert" is wanted like any content: the release is sent after every outage, and with a managed sign's first content.
 * - Headers overlap (`Z00` includes `Z01`). A write under a wide header queues the narrower content that it overwrote.
 *
 * This file trusts that what has left has arrived. checker.ts reads it back, and repairs what has not.
 */
import { EventEmitter } from "node:events";
import { errorCode, invalid, tooLarge } from "../../base/errors";
import { DesiredState } from "../../link/desired-state";
import type { Delivery, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { fileKey, writeCommand, type Allocation, type FileShape, type SignFile } from "../codec/files";
import { covers, isWider, overlaps } from "../codec/header";
import { PRIORITY_LABEL } from "../codec/tables/codes";
import { isAlert, isRemoval, isSamePlace, placeKey, toRemoval, type Place, type SignContent } from "../content/content";
import { resolveModel, type AlphaSettings } from "../settings";
import { Expiries } from "./expiries";
import { SignMemory } from "./memory";
import { checkFit, findEntry, FIRST_FILE } from "./memory-plan";
import { describeContent, SavedSigns } from "./saved-state";
import type { Session } from "./session";
import { ALERT_KEY, callsFile, MAX_SIGNS, SEQUENCE_KEY, Signs, type Sign, type StepKey } from "./signs";
import { isPicture, isSchedule, RELEASE, Steps, type Step } from "./steps";

/** How often an alert is repeated to a sign that may still be restarting. */
const ALERT_REPEAT = 2000;

/** How a place's frames have gone so far, while it has more to send. */
interface Progress {
  delivery: Delivery;
  /** The steps that have had their turn. */
  served: Set<StepKey>;
}

export class SignReconciler extends EventEmitter<{ refusal: [header: string] }> {
  readonly signs: Signs;
  readonly steps: Steps;
  readonly memory: SignMemory;
  readonly managed: boolean;
  private readonly desired: DesiredState<SignContent>;
  private readonly saved: SavedSigns;
  private readonly expiries: Expiries;
  /** By header: the timer that repeats its alert. */
  private readonly repeats = new Map<string, NodeJS.Timeout>();
  private readonly progress = new Map<string, Progress>();
  /** The places that wait for an alert to end. */
  private readonly postponed = new Set<string>();

  constructor(
    private readonly link: Link,
    settings: AlphaSettings,
    private readonly session: Session,
  ) {
    super();
    const model = resolveModel(settings);
    this.managed = settings.memory === "managed";
    this.signs = new Signs(model, () => this.contents);
    this.steps = new Steps(this.signs, model, this.managed, (content) => this.isQueued(content));
    this.saved = new SavedSigns(link, settings, this.signs);
    this.desired = new DesiredState(link, (wire, content, place) => this.run(wire, content, place), {
      saved: this.saved.contentFile,
      // Under manual memory the files are the flow's own affair, so they stay.
      erase: (place, { content }) => {
        if (this.managed || isAlert(content)) this.remove(content);
        else this.desired.forget(place);
      },
    });
    this.memory = new SignMemory(settings, this.signs, session, {
      save: () => this.saved.tables.save(),
      rewrite: (header) => {
        this.rewrite(header);
      },
    });
    this.expiries = new Expiries((content) => {
      if (this.find(content) === content) this.remove(content);
    });
    this.saved.load();
    for (const content of this.contents) {
      this.noteUse(content);
      this.expiries.resume(content);
    }
    link.on("clockStep", (step) => {
      for (const content of this.contents.filter(({ expiresAt }) => expiresAt !== undefined)) {
        this.expiries.shift(content, step);
        this.desired.changed(placeKey(content));
      }
    });
  }

  get contents(): SignContent[] {
    return Array.from(this.desired.wanted.values(), ({ content }) => content);
  }

  find(place: Place): SignContent | undefined {
    return this.desired.wanted.get(placeKey(place))?.content;
  }

  isQueued(content: SignContent): boolean {
    return this.link.queue.has(placeKey(content));
  }

  /** Throws at once if the content is refused. */
  show(given: SignContent, owner: string, { force = false } = {}): Promise<Outcome> {
    const { header } = given;
    const place = placeKey(given);
    const previous = this.find(given);
    if (!this.signs.all.has(header) && this.signs.all.size >= MAX_SIGNS) {
      throw tooLarge(`address is one too many: a link keeps ${MAX_SIGNS} signs.`);
    }
    const sign = this.signs.get(header);
    const content = isRemoval(given) ? toRemoval(previous ?? given) : given;
    if (isAlert(content)) content.rank = 1 + Math.max(0, ...this.contents.map(({ rank = 0 }) => rank));
    else if (this.managed && !isRemoval(content)) this.checkRoom(content, previous);
    const endedAlerts = isAlert(content) ? this.alertsEndedBy(content) : [];
    if (force) {
      for (const file of isRemoval(content) ? [content] : content.files) {
        sign.written.delete(`${file.kind}/${file.label}`);
      }
    }
    // The signs know better than the last signature what is there: another header may have written over it.
    const isDue = isAlert(content) ? this.isAlertDue(sign, content) : this.steps.due(content).length > 0;
    const outcome = this.desired.show(place, describeContent(content, owner), {
      force: force || isDue,
      final: isRemoval(content),
    });
    for (const alert of endedAlerts) this.desired.forget(placeKey(alert));
    if (!isAlert(content) && this.signs.all.size > 1) this.displace(content, sign);
    // A link that is down sends the release when it comes up.
    if (this.managed && !sign.isUsed && !isAlert(content) && (this.link.wire ?? this.link.state === "idle")) {
      this.queueAlert(header);
    }
    this.noteUse(content);
    this.expiries.watch(content);
    // Neither is in the signature.
    if ((content.ttl ?? previous?.ttl ?? content.rank) !== undefined) this.desired.changed(place);
    return outcome;
  }

  /** After an outage: every sign is asked afresh, and is sent all that it should hold. */
  restore(): void {
    for (const sign of this.signs.all.values()) this.memory.distrust(sign);
    for (const sign of [...this.signs.all.values()]) {
      this.rewrite(sign.header);
      const releases = sign.isUsed && (this.managed || !sign.isUntouched);
      if (releases && !this.signs.topAlert(sign.header)) this.queueAlert(sign.header);
      const first = { header: sign.header, ...FIRST_FILE };
      const isEmpty = this.signs
        .contentsOn(sign.header)
        .every((content) => content.kind === "string" || isAlert(content));
      if (sign.hasPlaylist && isEmpty) this.remove(toRemoval(first));
    }
  }

  /** Queues this content again. It sends only what its signs are not known to have. */
  requeue(isChosen: (content: SignContent) => boolean): void {
    this.desired.restore((_, { content }) => isChosen(content));
  }

  /** A write to the run time or run day table ends an alert, so it is put back. */
  restoreAlerts(header: string): void {
    for (const alerted of new Set(this.signs.alertsOn(header).map((alert) => alert.header))) this.queueAlert(alerted);
  }

  /** The flow has erased these signs itself, so their content is not put back. */
  forget(header: string, layout: Allocation[] | undefined): void {
    for (const content of this.contents) {
      if (covers(header, content.header) && !this.isQueued(content)) this.desired.forget(placeKey(content));
    }
    this.signs.get(header);
    this.signs.erased(header, layout);
    this.memory.startAfresh(header);
    for (const sign of this.signs.coveredBy(header)) {
      if (this.signs.contentsOn(sign.header).length === 0) Object.assign(sign, { isUsed: false, hasPlaylist: false });
    }
    this.saved.tables.changed(header);
  }

  /** Content leaves when its node is deleted, or edited to write another place. */
  retain(mayWrite: (owner: string) => boolean): void {
    this.desired.retain(mayWrite);
  }

  /** Whether a step must wait for the end of an alert. */
  isBlocked(header: string, step: Step): boolean {
    return step.file !== undefined && isPicture(step) && this.isHidden(header, [step.file]);
  }

  /** Sends one step, without noting it, and mends what it does to an alert. */
  async send(wire: Wire, header: string, step: Step, { confirms = true } = {}): Promise<Delivery> {
    const liftsAlert = isPicture(step) && this.signs.alertsOn(header).length > 0;
    if (liftsAlert || isSchedule(step)) this.restoreAlerts(header);
    if (liftsAlert) await this.session.transmit(wire, header, [RELEASE.command]);
    if (confirms) return this.session.write(wire, header, [step.command]);
    await this.session.transmit(wire, header, [step.command], { urgent: step.key === ALERT_KEY });
    return "sent";
  }

  async close(): Promise<void> {
    for (const timer of this.repeats.values()) clearTimeout(timer);
    this.expiries.close();
    await this.saved.close();
    await this.desired.close();
  }

  private async run(wire: Wire, content: SignContent, place: string): Promise<Outcome | Reschedule> {
    const sign = this.signs.get(content.header);
    if (isAlert(content)) return this.writeAlert(wire, sign, content);
    if (this.session.restartTime > 0) return { rescheduleIn: this.session.restartTime };
    if (this.managed && this.memory.isInspectionDue(sign)) {
      await this.memory.inspect(wire, sign);
      return { rescheduleIn: 0 };
    }
    if (this.managed && (this.signs.needsLayout(content) || this.memory.isErasing(sign))) {
      return this.erase(wire, content);
    }
    return this.writeNext(wire, sign, content, place);
  }

  private async writeAlert(wire: Wire, sign: Sign, content: SignContent): Promise<Outcome | Reschedule> {
    const { header } = sign;
    const step = this.steps.due(content).at(0);
    const top = this.signs.topAlert(header);
    const isCovered = !isRemoval(content) && top !== content;
    if (isCovered) return { delivery: "pending" };
    const wait = this.session.restartTime;
    if (step) this.signs.writing(header, ALERT_KEY);
    // Signs with a newer alert of their own get it again.
    for (const alert of step ? this.signs.alertsOn(header) : []) {
      if ((alert.rank ?? 0) > (top?.rank ?? 0)) this.queueAlert(alert.header);
    }
    this.requeue((other) => this.postponed.has(placeKey(other)));
    this.postponed.clear();
    if (!step) return { delivery: "skipped" };
    if (wait > 0) this.repeatAlert(header, Math.min(wait, ALERT_REPEAT));
    const delivery = await this.send(wire, header, step, { confirms: wait === 0 });
    sign.written.set(ALERT_KEY, step.command);
    return { delivery };
  }

  private async erase(wire: Wire, content: SignContent): Promise<Outcome | Reschedule> {
    if (this.isHidden(content.header, content.files)) return this.postpone(content);
    try {
      return { rescheduleIn: await this.memory.erase(wire, content) };
    } catch (error) {
      // It was accepted before the sign had told how little memory it has.
      if (errorCode(error) === "TOO_LARGE" && this.find(content) === content) this.remove(content);
      throw error;
    }
  }

  private async writeNext(wire: Wire, sign: Sign, content: SignContent, place: string): Promise<Outcome | Reschedule> {
    const { header } = sign;
    const { delivery, served } = this.progress.get(place) ?? { delivery: "skipped", served: new Set<StepKey>() };
    this.progress.delete(place);
    const due = this.steps.due(content);
    const steps = due.filter((step) => !this.isBlocked(header, step));
    // Steps take turns, or a value that changes faster than frames leave would keep the rest from ever going.
    if (steps.every(({ key }) => served.has(key))) served.clear();
    const step = steps.find(({ key }) => !served.has(key));
    this.requeueAround(content, step);
    if (!step) return due.length > 0 ? this.postpone(content) : { delivery };
    this.signs.writing(header, step.key);
    if (isSchedule(step)) this.saved.tables.changed(header);
    const sent = await this.send(wire, header, step).catch((error: unknown) => {
      if (errorCode(error) === "REJECTED") this.emit("refusal", header);
      throw error;
    });
    sign.written.set(step.key, step.command);
    if (this.steps.due(content).length === 0) return { delivery: sent };
    this.progress.set(place, { delivery: sent, served: served.add(step.key) });
    return { rescheduleIn: 0 };
  }

  /** Whether an alert hides these files on every sign under a header, and none shows them itself. */
  private isHidden(header: string, files: readonly FileShape[]): boolean {
    const isShown = (alert: SignContent): boolean => files.some((file) => callsFile(alert, file));
    return this.signs.topAlert(header) !== undefined && !this.signs.alertsOn(header).some(isShown);
  }

  private postpone(content: SignContent): Outcome {
    this.postponed.add(placeKey(content));
    // A removal is not kept. The texts that call its picture darken it in its place.
    for (const other of isRemoval(content) ? this.signs.contentsOn(content.header) : []) {
      if (callsFile(other, { kind: "dots", label: content.label })) this.postponed.add(placeKey(other));
    }
    return { delivery: "pending" };
  }

  private rewrite(header: string): void {
    this.signs.invalidate(header);
    for (const { served } of this.progress.values()) served.clear();
    this.requeue((content) => overlaps(content.header, header));
  }

  /** Has the alert that should show under a header written again, or else the release. */
  private queueAlert(header: string): void {
    this.signs.get(header).written.delete(ALERT_KEY);
    this.remove(toRemoval({ header, kind: "text", label: PRIORITY_LABEL }));
  }

  private isAlertDue({ written }: Sign, content: SignContent): boolean {
    return isRemoval(content) || written.get(ALERT_KEY) !== writeCommand(content.files[0]);
  }

  /** A node's alert replaces its own on narrower headers. A clear from a node that holds none ends everybody's. */
  private alertsEndedBy(content: SignContent): SignContent[] {
    const alerts = this.signs.alertsOn(content.header);
    const endsAll = isRemoval(content) && !alerts.some(({ holder }) => holder === content.holder);
    return alerts.filter(
      (alert) =>
        covers(content.header, alert.header) &&
        placeKey(alert) !== placeKey(content) &&
        (endsAll || alert.holder === content.holder),
    );
  }

  /** Content for a header takes the place of what was sent to some of its signs alone. */
  private displace(content: SignContent, sign: Sign): void {
    for (const { header } of this.signs.coveredBy(sign.header)) {
      const displaced = header !== sign.header && this.find({ ...content, header });
      if (!displaced) continue;
      sign.written.delete(SEQUENCE_KEY);
      // A removal cannot reach a file that only some of the signs have.
      if (isRemoval(content) && isWider(sign.header, header)) this.remove(displaced);
      else this.desired.forget(placeKey(displaced));
    }
  }

  /** Queues the content of other headers that a step disturbs. */
  private requeueAround(content: SignContent, step: Step | undefined): void {
    if (this.signs.all.size === 1) return;
    const mayChangeSequence = step !== undefined && step.file?.kind !== "string";
    this.requeue((other) => {
      if (isAlert(other)) return false;
      if (!isSamePlace(other, content)) return mayChangeSequence && isWider(content.header, other.header);
      // A sign whose own content is removed goes back to that of a wider header.
      if (isRemoval(content)) return !isRemoval(other) && overlaps(other.header, content.header);
      return step !== undefined && isWider(content.header, other.header);
    });
  }

  private checkRoom(content: SignContent, previous: SignContent | undefined): void {
    if (content.files.every((file) => previous?.files.some((old) => takesAsMuch(old, file)))) return;
    const others = this.signs.contentsOn(content.header).filter((other) => other !== previous && !isAlert(other));
    const taken = others.find(
      (other) => !isSamePlace(other, content) && other.files.some((file) => findEntry(content.files, file)),
    );
    if (taken) {
      throw invalid(
        `label is "${content.label}", which the ${taken.kind} "${taken.label}" uses for a part of its own. Choose a letter or a digit.`,
      );
    }
    checkFit(
      [...others, content].flatMap(({ files }) => files),
      this.memory.pool(content.header),
    );
    if (this.signs.needsLayout(content) && !(previous && this.signs.needsLayout(previous))) this.memory.expectErase();
  }

  private remove(content: SignContent): void {
    this.desired.keep(placeKey(content), describeContent(toRemoval(content), ""), { final: true });
  }

  private noteUse(content: SignContent): void {
    const sign = this.signs.get(content.header);
    const hasPlaylist = sign.hasPlaylist || (this.managed && !isAlert(content) && content.kind !== "string");
    if (!sign.isUsed || sign.hasPlaylist !== hasPlaylist) this.saved.tables.changed(sign.header);
    Object.assign(sign, { isUsed: true, hasPlaylist });
  }

  private repeatAlert(header: string, delay: number): void {
    clearTimeout(this.repeats.get(header));
    const repeat = (): void => {
      this.queueAlert(header);
    };
    this.repeats.set(header, setTimeout(repeat, delay));
  }
}

const takesAsMuch = (old: SignFile, file: SignFile): boolean =>
  fileKey(old) === fileKey(file) &&
  (file.width === undefined
    ? old.data.length >= file.data.length
    : old.width === file.width && old.height === file.height);
