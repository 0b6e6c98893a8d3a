/** Makes the signs on a line converge on their wanted content, configuring their memory if it is managed. */
import { errorCode, invalid, tooLarge } from "../../base/errors";
import { ignore, LONGEST_TIMER } from "../../base/util";
import { DesiredState, type DesiredContent } from "../../link/desired-state";
import type { Reschedule, Delivery, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import { describeTarget } from "../../link/settings";
import type { Wire } from "../../link/wire";
import { covers, isWider, overlaps } from "../codec/header";
import { isAlert, isSamePlace, placeOf, removalOf, type Content } from "../content/content";
import { CLEAR_MEMORY } from "../commands/encode";
import { keyOfFile, poolCost, type Allocation, type SignFile } from "../codec/files";
import { checkFit } from "./memory-plan";
import type { Line } from "./session";
import { StateFile, type SavedState } from "./saved-state";
import { modelOf, type AlphaSettings } from "../settings";
import { SEQUENCE, Signs, type Sign, type Step } from "./signs";

/** A configuration waits until no new need has come for this long, so that nodes which start together share it. */
const GATHER = 300;
const GATHER_LIMIT = 3000;
const MAX_SIGNS = 256;

/** How a place's frames have gone so far, while it has more to send. */
interface Progress {
  delivery: Delivery;
  /** The keys of the steps that have had their turn. */
  served: Set<string>;
}

export class Board {
  readonly signs: Signs;
  readonly managed: boolean;
  /** How many pictures are being decoded. They will need memory too. */
  preparing = 0;
  /** Told when a sign refuses a write, which may mean that it has lost its memory. */
  onRefusal: () => void = ignore;
  private readonly displays: DesiredState<Content>;
  private readonly file: StateFile;
  private readonly target: string;
  private readonly expiries = new Map<string, NodeJS.Timeout>();
  private readonly progress = new Map<string, Progress>();
  private gathering: { since: number; latest: number } | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly line: Line,
  ) {
    this.managed = settings.memory === "managed";
    this.target = `${settings.model} ${settings.transport} ${describeTarget(settings)}`;
    this.displays = new DesiredState(link, (wire, content, place) => this.write(wire, content, place));
    this.signs = new Signs(
      () => Array.from(this.displays.wanted.values(), ({ content }) => content),
      (content) => link.queue.has(placeOf(content)),
    );
    this.file = new StateFile(link.directory, () => this.snapshot(), link.warn);
    const state = (link.deployState.get("signs") as SavedState | undefined) ?? this.file.load();
    if (state) this.adopt(state);
  }

  find(place: string): Content | undefined {
    return this.displays.wanted.get(place)?.content;
  }

  /** Throws at once if the content is refused. */
  show(content: Content, owner: string, force = false): Promise<Outcome> {
    const place = placeOf(content);
    const previous = this.find(place);
    if (!this.signs.all.has(content.to) && this.signs.all.size >= MAX_SIGNS)
      throw tooLarge(`address is one too many: a link keeps ${MAX_SIGNS} signs.`);
    if (content.files.length === 0) content = removalOf(previous ?? content);
    else if (this.managed && !isAlert(content)) this.checkRoom(content, place, previous);
    const sign = this.signs.get(content.to);
    if (force)
      for (const file of content.files.length > 0 ? content.files : [content])
        sign.written.delete(`${file.kind}/${file.label}`);
    // The signs know better than the last signature what is there: another header may have written over it.
    const isDue = force || this.signs.steps(content, this.managed).length > 0;
    const outcome = this.displays.show(place, wantedFor(content, owner), {
      force: isDue,
      final: content.files.length === 0,
    });
    if (this.signs.all.size > 1) this.displace(content, sign, owner);
    this.armExpiry(place, content, owner);
    this.file.touch(
      !previous || !previous.expiresAt !== !content.expiresAt || !previous.files.length !== !content.files.length,
    );
    return outcome;
  }

  /** Sends everything again: on every sign, or on those under one header. */
  restore(to?: string): void {
    for (const sign of to === undefined ? this.signs.all.values() : this.signs.overlapping(to)) {
      sign.written.clear();
      if (to === undefined) sign.configuring = undefined;
    }
    for (const { served } of this.progress.values()) served.clear();
    this.displays.restore((_, { content }) => to === undefined || overlaps(content.to, to));
  }

  /** A write to the run time or run day table ends an alert, so it is put back. */
  restoreAlerts(to: string): void {
    for (const sign of this.signs.overlapping(to)) sign.written.delete("text/0");
    this.displays.restore((_, { content }) => isAlert(content) && overlaps(content.to, to));
  }

  /** The user has erased these signs, so their content is not put back. */
  forget(to: string, layout: Allocation[] | undefined): void {
    for (const [place, { content }] of this.displays.wanted) {
      if (covers(to, content.to) && !this.link.queue.has(place)) this.displays.forget(place);
    }
    this.signs.get(to);
    this.signs.erased(to, layout);
    this.file.touch(true);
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
    this.link.deployState.set("signs", this.snapshot());
    await this.file.close();
  }

  /** Content for a header takes the place of what was sent to some of its signs alone. */
  private displace(content: Content, sign: Sign, owner: string): void {
    for (const { to } of this.signs.all.values()) {
      const displaced = to !== sign.to && covers(sign.to, to) && this.find(placeOf({ ...content, to }));
      if (!displaced) continue;
      sign.written.delete(SEQUENCE);
      // A removal cannot reach a file that only some of the signs have.
      if (content.files.length === 0 && isWider(sign.to, to)) this.remove(displaced, owner);
      else this.displays.forget(placeOf(displaced));
    }
  }

  private checkRoom(content: Content, place: string, previous: Content | undefined): void {
    if (content.files.every((file) => previous?.files.some((old) => takesAsMuch(old, file)))) return;
    const others = this.signs.contentsOn(content.to).filter((other) => placeOf(other) !== place && !isAlert(other));
    const taken = others.find(
      (other) =>
        !isSamePlace(other, content) &&
        other.files.some((file) => content.files.some((own) => keyOfFile(own) === keyOfFile(file))),
    );
    if (taken)
      throw invalid(
        `label is "${content.label}", which the ${taken.kind} "${taken.label}" uses for a part of its own. Choose a letter or a digit.`,
      );
    checkFit(
      [...others, content].flatMap(({ files }) => files),
      modelOf(this.settings).pool,
    );
    if (!this.signs.needsLayout(content) || (previous && this.signs.needsLayout(previous))) return;
    const now = performance.now();
    const { since = now, latest = now } = this.gathering ?? {};
    this.gathering = { since: now - latest < GATHER_LIMIT ? since : now, latest: now };
  }

  /** Sends one frame and asks to go again, so that an alert can get in between frames. */
  private async write(wire: Wire, content: Content, place: string): Promise<Outcome | Reschedule> {
    const { to } = content;
    const sign = this.signs.get(to);
    if (this.managed && (this.signs.needsLayout(content) || (sign.configuring && !isAlert(content))))
      return this.configure(wire, sign);
    const steps = this.signs.steps(content, this.managed);
    const { delivery, served } = this.progress.get(place) ?? { delivery: "skipped", served: new Set<string>() };
    this.progress.delete(place);
    // Steps take turns, or a value that changes faster than frames leave would keep the rest from ever going.
    if (steps.every(({ key }) => served.has(key))) served.clear();
    const step = steps.find(({ key }) => !served.has(key));
    this.restoreAround(content, step);
    if (!step) return { delivery };
    this.signs.writing(to, step);
    const sent = await this.line.write(wire, to, [step.command]).catch((error: unknown) => {
      if (errorCode(error) === "REJECTED" && this.managed) this.onRefusal();
      throw error;
    });
    this.signs.wrote(to, step);
    if (steps.length === 1) return { delivery: sent };
    this.progress.set(place, { delivery: sent, served: served.add(step.key) });
    return { rescheduleIn: 0 };
  }

  /** Queues the other content that a step disturbs. Each sends only what its signs then lack. */
  private restoreAround(content: Content, step: Step | undefined): void {
    if (step?.key.startsWith("E")) this.restoreAlerts(content.to);
    if (this.signs.all.size === 1) return;
    const mayChangeSequence = step !== undefined && !step.key.startsWith("string/");
    this.displays.restore((_, { content: other }) => {
      if (!isSamePlace(other, content)) return mayChangeSequence && isWider(content.to, other.to);
      // A sign whose own content is removed goes back to that of a wider header.
      if (content.files.length === 0) return other.files.length > 0 && overlaps(other.to, content.to);
      return step !== undefined && isWider(content.to, other.to);
    });
  }

  private async configure(wire: Wire, sign: Sign): Promise<Reschedule> {
    const now = performance.now();
    const { since = -Infinity, latest = -Infinity } = this.gathering ?? {};
    if (now - since < GATHER_LIMIT && (this.preparing > 0 || now - latest < GATHER)) return { rescheduleIn: 50 };
    this.gathering = undefined;
    const { to } = sign;
    const { command, layout } = this.signs.configure(sign, modelOf(this.settings).pool);
    const old = sign.configuring?.old ?? this.signs.overlapping(to).flatMap((other) => other.layout ?? []);
    const pictures = command === CLEAR_MEMORY ? undefined : command.slice(2);
    if (command === CLEAR_MEMORY) {
      // Should the power fail from here on, the next start must know that the sign is empty.
      this.signs.erased(to, []);
      await this.file.save();
    }
    sign.configuring = undefined;
    await this.line.write(wire, to, [command]).catch((error: unknown) => {
      // Silence is no reason to erase the sign again. The write that follows will report it.
      if (errorCode(error) !== "TIMEOUT") throw error;
    });
    if (layout) this.signs.erased(to, layout);
    else sign.configuring = { old, pictures };
    this.restore(to);
    if (layout) await this.file.save();
    return { rescheduleIn: 0 };
  }

  private remove(content: Content, owner: string): void {
    this.displays.keep(placeOf(content), wantedFor(removalOf(content), owner), { final: true });
    this.file.touch(true);
  }

  private armExpiry(place: string, { expiresAt }: Content, owner: string): void {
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
      version: 1,
      target: this.target,
      signs: Array.from(this.signs.all.values(), ({ to, layout, scheduled }) => ({
        to,
        layout,
        scheduled: [...scheduled],
      })),
      contents: Array.from(this.displays.wanted.values(), ({ owner, content }) => ({ owner, content })),
    };
  }

  private adopt({ target, signs, contents }: SavedState): void {
    for (const { to, layout, scheduled } of target === this.target ? signs : []) {
      const sign = this.signs.get(to);
      sign.scheduled = new Set(scheduled);
      // A sign ignores a table that is larger than its pool, which the user may have corrected since.
      if (this.managed) sign.layout = layout && poolCost(layout) > modelOf(this.settings).pool ? [] : layout;
    }
    for (const { owner, content } of contents) {
      const isOver = content.expiresAt !== undefined && content.expiresAt <= Date.now();
      const wanted = isOver ? removalOf(content) : content;
      this.displays.wanted.set(placeOf(content), { ...wantedFor(wanted, owner), final: wanted.files.length === 0 });
      this.armExpiry(placeOf(content), wanted, owner);
    }
  }
}

const takesAsMuch = (old: SignFile, file: SignFile): boolean =>
  keyOfFile(old) === keyOfFile(file) &&
  (file.width === undefined
    ? old.data.length >= file.data.length
    : old.width === file.width && old.height === file.height);

function wantedFor(content: Content, owner: string): DesiredContent<Content> {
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
