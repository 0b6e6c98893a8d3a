/**
 * Keeps each controller showing the areas that the flows want.
 *
 * A place is one area at one address. Its content goes through these states:
 *
 *     accepted   It is the place's desired content. If the screen is known, it has been laid out and has claimed its box.
 *     written    The controller has acknowledged it. It is sent again after an outage or a restart, and at each refresh.
 *     expired    Its timeout has passed. Only its fallback is ever sent again; without one, nothing is.
 *     refused    The controller or the screen's size ruled it out. The place goes back to its last written content.
 *
 * Invariants, and why:
 *
 * - The boxes of two areas on one controller never overlap, since a real screen then shows garbage. A newcomer is
 *   refused, unless the holder dates from before the last deploy, in which its node may have been moved.
 * - A resend carries only what is left of a timeout, or each refresh would keep a dead flow's numbers alive.
 * - Content is laid out when it is accepted, so that its message hears of errors, but drawn only when its turn has
 *   come, since most of a fast stream is replaced before then.
 * - `any`, `all` and a number may name one controller, so the newest content for an area releases that area under
 *   every other name. Otherwise a refresh would bring the older content back.
 * - Content whose node is gone, or now writes another place, becomes a removal. That is retried until it is acknowledged.
 * - Saved content may never have arrived, so if it runs out, its area is deleted: older content could be there.
 * - A test pattern takes the whole screen. Nothing is restored under it; when it ends, everything is.
 *
 * `Player` decides which pages a write starts with, and `Placements` what must be deleted first.
 */
import { errorCode, invalid, PlacardError, tooLarge } from "../../base/errors";
import { ignore } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Box } from "../../graphics/bitmap";
import { ConnectionLost } from "../../link/connection-lost";
import { DesiredState, type DesiredContent, type ShowOptions } from "../../link/desired-state";
import type { AcceptedJob, Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import type { Request } from "../../protocol/request";
import { describeBox, overlap, type Update } from "../codec/area";
import { likelyScreen, type Screen } from "../codec/screen";
import { timesOut } from "../codec/tables/codes";
import { contentSignature, contentSize, isRemoval, toAreaSpec, type AreaSpec } from "../content/area-spec";
import { compose } from "../content/compose";
import type { Eventually } from "../content/layout";
import type { Composition } from "../content/pages";
import { answeringAddress, mayCoincide, onScreen, type Address } from "../schema/address";
import type { AreaPayload } from "../schema/dynamic-area";
import type { OnbonSettings } from "../settings";
import { AWAIT_CALLER } from "./inbound-peers";
import { Placements } from "./placements";
import { Player } from "./player";
import { SAVED_AREAS, type AreaContent } from "./saved-areas";
import type { Session } from "./session";

type DesiredArea = DesiredContent<AreaContent> & ShowOptions;

/** What a driver holds beside the plain data of a content. */
interface Work {
  warn: Warn;
  composition?: Composition;
  /** What the place goes back to if this content turns out to be impossible. */
  earlier?: DesiredArea;
}

/** Four for each of the 256 controllers that an RS-485 line can carry. */
const MAX_AREAS = 1024;

export const placeName = ({ address, area }: { address: Address; area: number }): string => `${address}/${area}`;

const hasExpired = ({ expires }: AreaContent): boolean => expires <= performance.now();
const isHidden = (content: AreaContent): boolean =>
  hasExpired(content) && content.spec.runMode === "loop-until-timeout";

/** Two nodes that leave `area` unset, as anyone does at first, erase each other. */
function warnIfShared(before: AreaSpec, after: AreaSpec, warn: Warn): void {
  const isElsewhere = (["left", "top", "width", "height"] as const).some((side) => before[side] !== after[side]);
  if (!isElsewhere || isRemoval(before) || isRemoval(after)) return;
  warn(
    `Another node had area ${after.area} in another part of the screen, and its content is now gone. Give each node an area of its own, or use one node with widgets.`,
  );
}

export class AreaReconciler {
  private readonly desired: DesiredState<AreaContent>;
  private readonly placements: Placements;
  private readonly player: Player;
  private readonly work = new WeakMap<AreaContent, Work>();
  /** For each screen that shows a test pattern, the timer that ends it. */
  private readonly patterns = new Map<Address, NodeJS.Timeout>();

  constructor(
    private readonly link: Link,
    private readonly settings: OnbonSettings,
    private readonly session: Session,
  ) {
    this.desired = new DesiredState(link, (wire, content, place) => this.write(wire, content, place), {
      saved: SAVED_AREAS,
      erase: (place, wanted) => {
        this.erase(place, wanted);
      },
    });
    this.placements = new Placements(link, session);
    this.player = new Player(this.placements, (due) => {
      this.desired.restore((place, { content }) => place === due && this.isRestorable(content));
    });
    this.inherit();
    link.on("clockStep", (step) => {
      this.followClockStep(step);
    });
  }

  /** Once the screen is known, content is checked at once. Before that, it waits for its turn and the Ping. */
  show(payload: AreaPayload, request: Request): AcceptedJob | Promise<AcceptedJob> {
    const spec = toAreaSpec(payload, request);
    const screen = isRemoval(spec) ? undefined : likelyScreen(this.settings, this.session.known(spec.address));
    const composition = screen && this.compose(spec, screen, request.warn);
    const accept = (composed?: Composition): AcceptedJob => this.accept(spec, composed, request, payload.force);
    return composition instanceof Promise ? composition.then(accept) : accept(composition);
  }

  /** Sends again what the screens that an address may reach should be showing by now. */
  restore(address: Address): void {
    this.desired.restore((_, { content }) => mayCoincide(content.spec.address, address) && this.isRestorable(content));
  }

  /** After an outage the screen may be dark, so nothing waits for a scroll to end. */
  restoreAfterOutage(): void {
    for (const place of this.desired.wanted.keys()) this.player.stop(place);
    this.restore("all");
  }

  retain(mayWrite: (owner: string) => boolean): void {
    this.desired.retain(mayWrite);
    this.inherit();
  }

  /** Stops keeping these areas, or all. The controller is not told. */
  forget(address: Address, areas?: readonly number[]): void {
    for (const [place, { spec }] of this.contentsOn(address)) {
      if (areas?.includes(spec.area) ?? true) this.release(place, spec, address);
    }
  }

  remove(wire: Wire, address: Address, areas?: readonly number[]): Promise<Outcome> {
    return this.placements.remove(wire, address, areas);
  }

  /** Puts an area on in place of all the others, until it times out or new content comes. */
  async showTestPattern(wire: Wire, address: Address, area: Update, screen: Screen): Promise<Outcome> {
    const end = (): void => {
      this.endTestPattern(address);
    };
    clearTimeout(this.patterns.get(address));
    this.patterns.set(address, setTimeout(end, area.timeout).unref());
    try {
      await this.placements.remove(wire, address);
      return await this.placements.put(wire, address, [area], screen);
    } catch (error) {
      end();
      throw error;
    }
  }

  async close(): Promise<void> {
    this.player.close();
    for (const timer of this.patterns.values()) clearTimeout(timer);
    await Promise.all([this.desired.close(), this.placements.close()]);
  }

  private accept(spec: AreaSpec, composition: Composition | undefined, request: Request, force?: boolean): AcceptedJob {
    const { address, area, runMode, timeout } = spec;
    const expires = timesOut(runMode) ? performance.now() + timeout : Infinity;
    const place = placeName(spec);
    const signature = contentSignature(spec);
    const before = this.desired.wanted.get(place);
    if (!before && this.desired.wanted.size >= MAX_AREAS) {
      throw tooLarge(
        `address is one too many: a link keeps ${MAX_AREAS} areas. Delete those of screens that are gone.`,
      );
    }
    // A repeat that will be skipped takes the place of the content that was written.
    const written = !timesOut(runMode) && before?.signature === signature && before.content.written;
    const content: AreaContent = { spec, expires, written, inherited: false };
    if (composition) this.claim(content, composition.box, request.warn);
    const isSound = before && (before.content.written || isRemoval(before.content.spec));
    const earlier = isSound ? before : before && this.work.get(before.content)?.earlier;
    this.work.set(content, { warn: request.warn, composition, earlier });
    this.endTestPattern(address);

    const label = `Area ${area}${onScreen(address)}`;
    const size = contentSize(spec);
    const wanted = { content, signature, owner: request.owner, label, size, address: answeringAddress(address) };
    // Content that has a timeout is sent even if it is the same, or the controller would take the flow for dead.
    const options = { force: force === true || timesOut(runMode), final: isRemoval(spec) || runMode === "once" };
    if (force) this.player.stop(place);
    const outcome = this.desired.show(place, wanted, options);
    if (timesOut(runMode)) this.desired.changed(place);
    if (before && before.owner !== request.owner) warnIfShared(before.content.spec, spec, request.warn);
    // The same area under another name for its controller would otherwise come back with the next refresh.
    for (const [other, { spec: kept }] of this.contentsOn(address)) {
      if (other !== place && kept.area === area) this.release(other, kept, address);
    }
    return { outcome };
  }

  /** Stops keeping a place for the sake of `address`. What is on its way to all screens must still reach the others. */
  private release(place: string, kept: AreaSpec, address: Address): void {
    const isOwed = kept.address === "all" && typeof address === "number" && this.link.queue.has(place);
    this.player.stop(place);
    if (!isOwed) this.desired.forget(place);
    else if (this.desired.wanted.delete(place)) this.desired.changed(place);
  }

  /** Gives a content its box, unless another area has some of it. One from before a deploy makes way. */
  private claim(content: AreaContent, box: Box, warn: Warn): void {
    const { address, area } = content.spec;
    const rivals = this.contentsOn(address).flatMap(([place, other]) =>
      other.spec.area !== area && other.box && overlap(box, other.box) && !isHidden(other)
        ? { place, id: other.spec.area, box: other.box, inherited: other.inherited }
        : [],
    );
    const holder = rivals.find(({ inherited }) => !inherited);
    if (holder) {
      throw invalid(
        `Area ${area} (${describeBox(box)}) overlaps area ${holder.id} (${describeBox(holder.box)}). ` +
          "Change the left, top, width or height of one, or clear the other first.",
      );
    }
    for (const { place, id } of rivals) {
      warn(`Area ${id} was in the way with content from before the last deploy, and was removed.`);
      this.desired.forget(place);
    }
    content.box = box;
  }

  private async write(wire: Wire, content: AreaContent, place: string): Promise<Outcome | Reschedule> {
    if (!this.session.peers.serves(wire)) return AWAIT_CALLER;
    const { spec } = content;
    if (isRemoval(spec)) {
      this.player.stop(place);
      return this.placements.remove(wire, spec.address, [spec.area]);
    }
    // A test pattern may have gone on while this was waiting.
    if (!content.written) this.endTestPattern(spec.address);
    else if (!this.isRestorable(content)) return { delivery: "skipped" };
    const own = this.desired.wanted.get(place);
    try {
      const composition = await this.composeForScreen(wire, content);
      if (hasExpired(content) && !content.written) throw this.expireUnsent(place, content);
      if (isHidden(content)) {
        if (content.loaded && own && this.desired.wanted.get(place) === own) this.erase(place, own);
        return { delivery: "skipped" };
      }
      const playable = { spec, composition, expires: content.expires, warn: this.work.get(content)?.warn ?? ignore };
      const outcome = await (hasExpired(content)
        ? this.player.playFallback(wire, place, playable)
        : this.player.play(wire, place, playable));
      if ("rescheduleIn" in outcome) return outcome;
      content.written = true;
      this.work.set(content, { warn: ignore, composition });
      // Content that came meanwhile must go back to this one, and not to the one before.
      const newer = this.desired.wanted.get(place)?.content;
      const newerWork = newer && newer !== content ? this.work.get(newer) : undefined;
      if (newerWork) newerWork.earlier = own?.final ? undefined : own;
      return outcome;
    } catch (error) {
      const mayPass = error instanceof ConnectionLost || errorCode(error) === "TIMEOUT";
      if (!mayPass && !content.written) this.rollBack(place, content);
      throw error;
    }
  }

  /** Composes a content afresh if the screen is not the one that it was composed for. */
  private async composeForScreen(wire: Wire, content: AreaContent): Promise<Composition> {
    const screen = await this.session.screenAt(wire, content.spec.address);
    const work = this.work.get(content) ?? { warn: ignore };
    if (work.composition && JSON.stringify(work.composition.screen) === JSON.stringify(screen)) return work.composition;
    const composition = await this.compose(content.spec, screen, work.warn);
    this.claim(content, composition.box, work.warn);
    work.composition = composition;
    return composition;
  }

  /** Content that ran out while it waited still ends what was there before: with its fallback, or with darkness. */
  private expireUnsent(place: string, content: AreaContent): PlacardError {
    const wanted = this.desired.wanted.get(place);
    if (wanted?.content === content) {
      const final = isHidden(content);
      const spec = final ? { ...content.spec, sources: [] } : content.spec;
      this.desired.keep(place, { ...wanted, content: { ...content, spec, written: !final } }, { final });
    }
    return new PlacardError("EXPIRED", "The content's timeout passed before its turn came, so it was not sent.");
  }

  /**
   * Content that cannot be shown must not displace the good content before it. That is sent again, since its area may
   * have been deleted for a move, or lost in the outage during which the other waited.
   */
  private rollBack(place: string, content: AreaContent): void {
    if (this.desired.wanted.get(place)?.content !== content) return;
    const earlier = this.work.get(content)?.earlier;
    if (earlier) this.desired.keep(place, earlier, { final: earlier.final });
    else this.desired.forget(place);
  }

  private endTestPattern(address: Address): void {
    for (const [covered, timer] of this.patterns) {
      if (!mayCoincide(covered, address)) continue;
      clearTimeout(timer);
      this.patterns.delete(covered);
      this.restore(covered);
    }
  }

  private compose(spec: AreaSpec, screen: Screen, warn: Warn): Eventually<Composition> {
    return compose(spec, screen, { ...this.settings, warn, hasLink: true });
  }

  private erase(place: string, wanted: DesiredContent<AreaContent>): void {
    const spec = { ...wanted.content.spec, runMode: "loop" as const, border: undefined, sources: [] };
    const content = { spec, expires: Infinity, written: false, inherited: false };
    this.desired.keep(place, { ...wanted, content, signature: contentSignature(spec), size: 0 }, { final: true });
  }

  private isRestorable(content: AreaContent): boolean {
    const isCovered = [...this.patterns.keys()].some((covered) => mayCoincide(covered, content.spec.address));
    return !isCovered && !(content.written && !content.loaded && isHidden(content));
  }

  /** Clocks on the screen are drawn again. Saved content turns out older if the date was behind at the start. */
  private followClockStep(step: number): void {
    for (const [place, wanted] of [...this.desired.wanted]) {
      const { content } = wanted;
      if (content.expires === Infinity) continue;
      const wasShowing = !isHidden(content);
      if (content.loaded && step > 0) content.expires -= step;
      if (wasShowing && isHidden(content)) this.erase(place, wanted);
      else this.desired.changed(place);
    }
    this.restore("all");
  }

  private inherit(): void {
    for (const { content } of this.desired.wanted.values()) content.inherited = true;
  }

  private contentsOn(address: Address): [place: string, content: AreaContent][] {
    return [...this.desired.wanted]
      .filter(([, { content }]) => mayCoincide(content.spec.address, address))
      .map(([place, { content }]) => [place, content]);
  }
}
