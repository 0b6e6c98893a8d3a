/**
 * Makes the signs on a line converge on their wanted content, and configures their memory if it is managed.
 *
 * Each place (a header, a kind and a label) has one wanted content, and at most one job in the link's queue. A run of
 * that job compares the content with what its sign is known to hold (`Signs.steps`), sends the first command that is
 * lacking, and asks to run again. So an alert gets in between any two frames, and newer content carries on from
 * wherever the older had got to.
 *
 * Content that does not fit the sign's memory table first takes the sign through these states, one frame for each:
 *
 *     in use -> gathering needs -> cleared -> (large pictures allocated) -> table sent -> in use
 *
 * Invariants:
 * - A command counts as written only once it has left. From the moment it starts, the old one no longer counts.
 * - The clear is on disk before it is sent, so a restart never trusts a table that is gone.
 * - A table is planned for all wanted content, and all of it is queued again afterwards, since a table erases the sign.
 * - Headers overlap (`Z00` includes `Z01`). A write under a wide header queues the narrower content that it overwrote.
 */
import { errorCode, invalid, tooLarge } from "../../base/errors";
import { ignore, LONGEST_TIMER } from "../../base/util";
import { deployKey } from "../../link/deploy-state";
import { DesiredState, type DesiredContent } from "../../link/desired-state";
import type { Delivery, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import { describeTarget } from "../../link/settings";
import { StateFile } from "../../link/state-file";
import type { Wire } from "../../link/wire";
import { fileKey, poolCost, type Allocation, type SignFile } from "../codec/files";
import { covers, isWider, overlaps } from "../codec/header";
import { CLEAR_MEMORY, writesAny } from "../codec/tables/commands";
import { isAlert, isSamePlace, placeKey, toRemoval, type SignContent } from "../content/content";
import { resolveModel, type AlphaSettings } from "../settings";
import { checkFit } from "./memory-plan";
import { SAVED_STATE, type SavedState } from "./saved-state";
import type { Session } from "./session";
import { SEQUENCE, Signs, type Sign, type Step } from "./signs";

/** A configuration waits until no new need has come for this long, so that nodes which start together share it. */
const GATHER = 300;
const GATHER_LIMIT = 3000;
const MAX_SIGNS = 256;
const SIGNS_KEY = deployKey<SavedState>("signs");

/** How a place's frames have gone so far, while it has more to send. */
interface Progress {
  delivery: Delivery;
  /** The keys of the steps that have had their turn. */
  served: Set<string>;
}

export class SignReconciler {
  readonly signs: Signs;
  readonly managed: boolean;
  /** How many pictures are being decoded. They will need memory too. */
  preparing = 0;
  /** Told when a sign refuses a write, which may mean that it has lost its memory. */
  onRefusal: () => void = ignore;
  private readonly displays: DesiredState<SignContent>;
  private readonly file: StateFile<SavedState>;
  private readonly target: string;
  private readonly expiries = new Map<string, NodeJS.Timeout>();
  private readonly progress = new Map<string, Progress>();
  private gathering: { since: number; latest: number } | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly session: Session,
  ) {
    this.managed = settings.memory === "managed";
    this.target = `${settings.model} ${settings.transport} ${describeTarget(settings)}`;
    this.displays = new DesiredState(link, (wire, content, place) => this.write(wire, content, place));
    this.signs = new Signs(
      () => Array.from(this.displays.wanted.values(), ({ content }) => content),
      (content) => link.queue.has(placeKey(content)),
    );
    this.file = new StateFile(link, {
      name: "signs.json",
      schema: SAVED_STATE,
      snapshot: () => this.snapshot(),
      isEmpty: ({ signs }) => signs.length === 0,
    });
    const state = link.deployState.get(SIGNS_KEY) ?? this.file.load();
    if (state) this.adopt(state);
  }

  find(place: string): SignContent | undefined {
    return this.displays.wanted.get(place)?.content;
  }

  /** Throws at once if the content is refused. */
  show(content: SignContent, owner: string, { force = false } = {}): Promise<Outcome> {
    const place = placeKey(content);
    const previous = this.find(place);
    if (!this.signs.all.has(content.header) && this.signs.all.size >= MAX_SIGNS) {
      throw tooLarge(`address is one too many: a link keeps ${MAX_SIGNS} signs.`);
    }
    if (content.files.length === 0) content = toRemoval(previous ?? content);
    else if (this.managed && !isAlert(content)) this.checkRoom(content, place, previous);
    const sign = this.signs.get(content.header);
    if (force) {
      for (const file of content.files.length > 0 ? content.files : [content]) {
        sign.written.delete(`${file.kind}/${file.label}`);
      }
    }
    // The signs know better than the last signature what is there: another header may have written over it.
    const isDue = force || this.signs.steps(content, this.managed).length > 0;
    const outcome = this.displays.show(place, wantedFor(content, owner), {
      force: isDue,
      final: content.files.length === 0,
    });
    if (this.signs.all.size > 1) this.displace(content, sign, owner);
    this.armExpiry(place, content, owner);
    this.file.changed(place);
    return outcome;
  }

  /** Sends everything again: on every sign, or on those under one header. */
  restore(header?: string): void {
    for (const sign of header === undefined ? this.signs.all.values() : this.signs.overlapping(header)) {
      sign.written.clear();
      if (header === undefined) sign.configuring = undefined;
    }
    for (const { served } of this.progress.values()) served.clear();
    this.displays.restore((_, { content }) => header === undefined || overlaps(content.header, header));
  }

  /** A write to the run time or run day table ends an alert, so it is put back. */
  restoreAlerts(header: string): void {
    for (const sign of this.signs.overlapping(header)) sign.written.delete("text/0");
    this.displays.restore((_, { content }) => isAlert(content) && overlaps(content.header, header));
  }

  /** The user has erased these signs, so their content is not put back. */
  forget(header: string, layout: Allocation[] | undefined): void {
    for (const [place, { content }] of this.displays.wanted) {
      if (covers(header, content.header) && !this.link.queue.has(place)) this.displays.forget(place);
    }
    this.signs.get(header);
    this.signs.erased(header, layout);
    this.file.changed(header);
  }

  /** Managed content leaves the sign with its node, and so does an alert. Other content stays, but is no longer kept. */
  retain(exists: (owner: string) => boolean): void {
    for (const [place, { owner, content }] of [...this.displays.wanted]) {
      if (exists(owner) || content.files.length === 0) continue;
      if (this.managed || isAlert(content)) this.remove(content, owner);
      else this.displays.forget(place);
    }
  }

  async close(): Promise<void> {
    for (const timer of this.expiries.values()) clearTimeout(timer);
    this.link.deployState.set(SIGNS_KEY, this.snapshot());
    await this.file.close();
  }

  /** Content for a header takes the place of what was sent to some of its signs alone. */
  private displace(content: SignContent, sign: Sign, owner: string): void {
    for (const { header } of this.signs.all.values()) {
      const displaced =
        header !== sign.header && covers(sign.header, header) && this.find(placeKey({ ...content, header }));
      if (!displaced) continue;
      sign.written.delete(SEQUENCE);
      // A removal cannot reach a file that only some of the signs have.
      if (content.files.length === 0 && isWider(sign.header, header)) this.remove(displaced, owner);
      else this.displays.forget(placeKey(displaced));
    }
  }

  private checkRoom(content: SignContent, place: string, previous: SignContent | undefined): void {
    if (content.files.every((file) => previous?.files.some((old) => takesAsMuch(old, file)))) return;
    const others = this.signs
      .contentsOn(content.header)
      .filter((other) => placeKey(other) !== place && !isAlert(other));
    const taken = others.find(
      (other) =>
        !isSamePlace(other, content) &&
        other.files.some((file) => content.files.some((own) => fileKey(own) === fileKey(file))),
    );
    if (taken) {
      throw invalid(
        `label is "${content.label}", which the ${taken.kind} "${taken.label}" uses for a part of its own. Choose a letter or a digit.`,
      );
    }
    checkFit(
      [...others, content].flatMap(({ files }) => files),
      resolveModel(this.settings).pool,
    );
    if (!this.signs.needsLayout(content) || (previous && this.signs.needsLayout(previous))) return;
    const now = performance.now();
    const { since = now, latest = now } = this.gathering ?? {};
    this.gathering = { since: now - latest < GATHER_LIMIT ? since : now, latest: now };
  }

  /** Sends one frame and asks to go again, so that an alert can get in between frames. */
  private async write(wire: Wire, content: SignContent, place: string): Promise<Outcome | Reschedule> {
    const { header } = content;
    const sign = this.signs.get(header);
    if (this.managed && (this.signs.needsLayout(content) || (sign.configuring && !isAlert(content)))) {
      return this.configure(wire, sign);
    }
    const steps = this.signs.steps(content, this.managed);
    const { delivery, served } = this.progress.get(place) ?? { delivery: "skipped", served: new Set<string>() };
    this.progress.delete(place);
    // Steps take turns, or a value that changes faster than frames leave would keep the rest from ever going.
    if (steps.every(({ key }) => served.has(key))) served.clear();
    const step = steps.find(({ key }) => !served.has(key));
    this.restoreAround(content, step);
    if (!step) return { delivery };
    this.signs.writing(header, step);
    const sent = await this.session.write(wire, header, [step.command]).catch((error: unknown) => {
      if (errorCode(error) === "REJECTED" && this.managed) this.onRefusal();
      throw error;
    });
    this.signs.wrote(header, step);
    if (steps.length === 1) return { delivery: sent };
    this.progress.set(place, { delivery: sent, served: served.add(step.key) });
    return { rescheduleIn: 0 };
  }

  /** Queues the other content that a step disturbs. Each sends only what its signs then lack. */
  private restoreAround(content: SignContent, step: Step | undefined): void {
    if (step && writesAny(step.key, "runTimes", "runDays")) this.restoreAlerts(content.header);
    if (this.signs.all.size === 1) return;
    const mayChangeSequence = step !== undefined && !step.key.startsWith("string/");
    this.displays.restore((_, { content: other }) => {
      if (!isSamePlace(other, content)) return mayChangeSequence && isWider(content.header, other.header);
      // A sign whose own content is removed goes back to that of a wider header.
      if (content.files.length === 0) return other.files.length > 0 && overlaps(other.header, content.header);
      return step !== undefined && isWider(content.header, other.header);
    });
  }

  private async configure(wire: Wire, sign: Sign): Promise<Reschedule> {
    const now = performance.now();
    const { since = -Infinity, latest = -Infinity } = this.gathering ?? {};
    if (now - since < GATHER_LIMIT && (this.preparing > 0 || now - latest < GATHER)) return { rescheduleIn: 50 };
    this.gathering = undefined;
    const { header } = sign;
    const { command, layout } = this.signs.configure(sign, resolveModel(this.settings).pool);
    const old = sign.configuring?.old ?? this.signs.overlapping(header).flatMap((other) => other.layout ?? []);
    const pictures = command === CLEAR_MEMORY ? undefined : command.slice(2);
    if (command === CLEAR_MEMORY) {
      // Should the power fail from here on, the next start must know that the sign is empty.
      this.signs.erased(header, []);
      await this.file.save();
    }
    sign.configuring = undefined;
    await this.session.write(wire, header, [command]).catch((error: unknown) => {
      // Silence is no reason to erase the sign again. The write that follows will report it.
      if (errorCode(error) !== "TIMEOUT") throw error;
    });
    if (layout) this.signs.erased(header, layout);
    else sign.configuring = { old, pictures };
    this.restore(header);
    if (layout) await this.file.save();
    return { rescheduleIn: 0 };
  }

  private remove(content: SignContent, owner: string): void {
    this.displays.keep(placeKey(content), wantedFor(toRemoval(content), owner), { final: true });
    this.file.changed(placeKey(content));
  }

  private armExpiry(place: string, { expiresAt }: SignContent, owner: string): void {
    clearTimeout(this.expiries.get(place));
    this.expiries.delete(place);
    if (expiresAt === undefined) return;
    const expire = (): void => {
      const content = this.find(place);
      this.expiries.delete(place);
      if (content?.expiresAt === expiresAt) this.remove(content, owner);
    };
    this.expiries.set(place, setTimeout(expire, Math.min(LONGEST_TIMER, expiresAt - Date.now())));
  }

  private snapshot(): SavedState {
    return {
      target: this.target,
      signs: Array.from(this.signs.all.values(), ({ header, layout, scheduled }) => ({
        header,
        layout,
        scheduled: [...scheduled],
      })),
      contents: Array.from(this.displays.wanted.values(), ({ owner, content }) => ({ owner, content })),
    };
  }

  private adopt({ target, signs, contents }: SavedState): void {
    for (const { header, layout, scheduled } of target === this.target ? signs : []) {
      const sign = this.signs.get(header);
      sign.scheduled = new Set(scheduled);
      // A sign ignores a table that is larger than its pool, which the user may have corrected since.
      if (this.managed) sign.layout = layout && poolCost(layout) > resolveModel(this.settings).pool ? [] : layout;
    }
    for (const { owner, content } of contents) {
      const isOver = content.expiresAt !== undefined && content.expiresAt <= Date.now();
      const wanted = isOver ? toRemoval(content) : content;
      this.displays.wanted.set(placeKey(content), { ...wantedFor(wanted, owner), final: wanted.files.length === 0 });
      this.armExpiry(placeKey(content), wanted, owner);
    }
  }
}

const takesAsMuch = (old: SignFile, file: SignFile): boolean =>
  fileKey(old) === fileKey(file) &&
  (file.width === undefined
    ? old.data.length >= file.data.length
    : old.width === file.width && old.height === file.height);

function wantedFor(content: SignContent, owner: string): DesiredContent<SignContent> {
  const { kind, label, files, times, days, show } = content;
  const signature = JSON.stringify([files, times, days, show]);
  return {
    content,
    owner,
    signature,
    size: signature.length,
    label: isAlert(content) ? "Alert" : `${kind} ${label}`,
    priority: isAlert(content) ? "urgent" : "normal",
  };
}
