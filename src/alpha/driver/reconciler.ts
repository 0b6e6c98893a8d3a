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
 * - The end of an alert is sent after every outage, and with a managed sign's first content. alerts.ts has their rules.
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
import { fileKey, type Allocation, type SignFile } from "../codec/files";
import { covers, isWider, overlaps } from "../codec/header";
import { isAlert, isRemoval, isSamePlace, placeKey, toRemoval, type Place, type SignContent } from "../content/content";
import { resolveModel, type AlphaSettings } from "../settings";
import { Alerts } from "./alerts";
import { Expiries } from "./expiries";
import { SignMemory } from "./memory";
import { checkFit, findEntry, FIRST_FILE } from "./memory-plan";
import { describeContent, SavedSigns } from "./saved-state";
import type { Session } from "./session";
import { MAX_SIGNS, SEQUENCE_KEY, Signs, type Sign, type StepKey } from "./signs";
import { isSchedule, Steps, type Step } from "./steps";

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
  readonly alerts: Alerts;
  readonly managed: boolean;
  private readonly desired: DesiredState<SignContent>;
  private readonly saved: SavedSigns;
  private readonly expiries: Expiries;
  private readonly progress = new Map<string, Progress>();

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
    this.alerts = new Alerts(this.signs, this.steps, session, {
      remove: (place) => {
        this.remove(place);
      },
      requeue: (places) => {
        this.desired.restore((place) => places.has(place));
      },
    });
    this.saved = new SavedSigns(link, settings, this.signs);
    this.desired = new DesiredState(link, (wire, content, place) => this.run(wire, content, place), {
      saved: this.saved.contentFile,
      // Under manual memory the size of a picture's file is not known, so it cannot be darkened.
      erase: (place, { content }) => {
        if (this.managed || content.kind !== "picture") this.remove(content);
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
    const endedAlerts = isAlert(content) ? this.alerts.endedBy(content) : [];
    if (force) {
      const steps = isAlert(content) ? [this.steps.alert(sign)] : this.steps.contentSteps(content);
      for (const { key } of steps) sign.written.delete(key);
    }
    // The signs know better than the last signature what is there: another header may have written over it.
    const isDue = isAlert(content) ? this.alerts.isDue(sign, content) : this.steps.due(content).length > 0;
    const outcome = this.desired.show(place, describeContent(content, owner), {
      force: force || isDue,
      final: isRemoval(content),
    });
    for (const alert of endedAlerts) this.desired.forget(placeKey(alert));
    if (!isAlert(content) && this.signs.all.size > 1) this.displace(content, sign);
    // A link that is down sends the release when it comes up.
    if (this.managed && !sign.isUsed && !isAlert(content) && (this.link.wire ?? this.link.state === "idle")) {
      this.alerts.queue(header);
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
      if (releases && !this.signs.topAlert(sign.header)) this.alerts.queue(sign.header);
      const first = { header: sign.header, ...FIRST_FILE };
      const isEmpty = this.signs
        .contentsOn(sign.header)
        .every((content) => content.kind === "string" || isAlert(content));
      if (sign.hasPlaylist && isEmpty) this.remove(first);
    }
  }

  /** Queues this content again. It sends only what its signs are not known to have. */
  requeue(isChosen: (content: SignContent) => boolean): void {
    this.desired.restore((_, { content }) => isChosen(content));
  }

  /** The flow erases these signs itself. Their content is forgotten, unless the flow wants it put back. */
  noteErase(header: string, layout: Allocation[] | undefined, { putBack = false } = {}): void {
    for (const content of putBack ? [] : this.contents) {
      if (covers(header, content.header) && !this.isQueued(content)) this.desired.forget(placeKey(content));
    }
    this.signs.get(header);
    this.signs.erased(header, layout);
    this.memory.startAfresh(header);
    for (const sign of this.signs.coveredBy(header)) {
      if (this.signs.contentsOn(sign.header).length === 0) Object.assign(sign, { isUsed: false, hasPlaylist: false });
    }
    this.saved.tables.changed(header);
    if (putBack) this.rewrite(header);
  }

  /** Content leaves when its node is deleted, or edited to write another place. */
  retain(mayWrite: (owner: string) => boolean): void {
    this.desired.retain(mayWrite);
  }

  async close(): Promise<void> {
    this.alerts.close();
    this.expiries.close();
    await this.saved.close();
    await this.desired.close();
  }

  private async run(wire: Wire, content: SignContent, place: string): Promise<Outcome | Reschedule> {
    const sign = this.signs.get(content.header);
    if (isAlert(content)) return this.alerts.write(wire, sign, content);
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

  private async erase(wire: Wire, content: SignContent): Promise<Outcome | Reschedule> {
    if (this.alerts.hides(content.header, content.files)) return this.alerts.postpone(content);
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
    const steps = due.filter((step) => !this.alerts.blocks(header, step));
    // Steps take turns, or a value that changes faster than frames leave would keep the rest from ever going.
    if (steps.every(({ key }) => served.has(key))) served.clear();
    const step = steps.find(({ key }) => !served.has(key));
    this.requeueAround(content, step);
    if (!step) return due.length > 0 ? this.alerts.postpone(content) : { delivery };
    this.signs.writing(header, step.key);
    if (isSchedule(step)) this.saved.tables.changed(header);
    const sent = await this.alerts.send(wire, header, step).catch((error: unknown) => {
      if (errorCode(error) === "REJECTED") this.emit("refusal", header);
      throw error;
    });
    sign.written.set(step.key, step.command);
    if (this.steps.due(content).length === 0) return { delivery: sent };
    this.progress.set(place, { delivery: sent, served: served.add(step.key) });
    return { rescheduleIn: 0 };
  }

  private rewrite(header: string): void {
    this.signs.invalidate(header);
    for (const { served } of this.progress.values()) served.clear();
    this.requeue((content) => overlaps(content.header, header));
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

  private remove(place: Place): void {
    this.desired.keep(placeKey(place), describeContent(toRemoval(place), ""), { final: true });
  }

  private noteUse(content: SignContent): void {
    const sign = this.signs.get(content.header);
    const hasPlaylist = sign.hasPlaylist || (this.managed && !isAlert(content) && content.kind !== "string");
    if (!sign.isUsed || sign.hasPlaylist !== hasPlaylist) this.saved.tables.changed(sign.header);
    Object.assign(sign, { isUsed: true, hasPlaylist });
  }
}

const takesAsMuch = (old: SignFile, file: SignFile): boolean =>
  fileKey(old) === fileKey(file) &&
  (file.width === undefined
    ? old.data.length >= file.data.length
    : old.width === file.width && old.height === file.height);
