/** What the boxes on a link should show. It outlasts an outage, a deploy and a restart. */
import { tooLarge } from "../../base/errors";
import { ignore, isRecord } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { DesiredState, type DesiredContent } from "../../link/desired-state";
import type { LinkUser } from "../../link/driver";
import type { Outcome, Reschedule } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { emptyAd } from "../codec/encode-lines";
import type { Frame } from "../codec/frame";
import { buildSchedule } from "../listings/build-schedule";
import type { Listings, Schedule } from "../listings/schedule";
import type { Model } from "../models";
import { overlaps } from "./boxes";
import {
  adPlace,
  competes,
  describeAd,
  describeBlank,
  isBlank,
  listingsPlace,
  NO_OWNER,
  selectParts,
  type Content,
  type WantedAd,
  type WantedListings,
} from "./content";
import { SAVED_CONTENT } from "./saved-content";

type Write = (wire: Wire, content: Content, place: string) => Promise<Outcome | Reschedule>;

const MAX_LISTINGS = 8;
const MAX_PLACES = 2000;

/** False only for a form whose own list of commands plainly has no such ad. */
function listsAd({ command, commands, rules }: LinkUser["form"], number: number): boolean {
  if (
    command !== "list" ||
    !Array.isArray(commands) ||
    rules ||
    JSON.stringify(commands.map(adIdentity)).includes("{{")
  ) {
    return true;
  }
  return commands
    .map(adIdentity)
    .some((entry) => /local-ad/i.test(String(entry.command)) && Number(entry.number) === number);
}

function adIdentity(entry: unknown): { command: unknown; number: unknown } {
  if (!isRecord(entry)) return { command: entry, number: 1 };
  return { command: entry.command, number: entry.number ?? 1 };
}

export class WantedContent {
  private readonly state: DesiredState<Content>;
  /** By `select`, with the listings that each was built from. */
  private readonly schedules = new Map<string, { parts: Listings[]; schedule: Schedule }>();

  constructor(
    private readonly link: Link,
    private readonly model: Model,
    write: Write,
  ) {
    this.state = new DesiredState(link, write, {
      saved: SAVED_CONTENT,
      erase: (place) => {
        this.erase(place);
      },
    });
  }

  /** Every `select` that has listings or ads, if only blank ones. */
  get selects(): string[] {
    return [...new Set(this.entries().map(([, { select }]) => select))];
  }

  isWanted(place: string, content: Content): boolean {
    return this.state.wanted.get(place)?.content === content;
  }

  hasListings(select: string): boolean {
    return this.listings(select).some(([, content]) => !isBlank(content));
  }

  /** The `select` of some content of this kind that waits to be written, other than at `place`. */
  waiting(kind: Content["kind"], place?: string): string | undefined {
    return this.entries().find(
      ([other, content]) => content.kind === kind && other !== place && this.link.queue.has(other),
    )?.[1].select;
  }

  /** It is the same object for as long as the listings are. */
  schedule(select: string): Schedule | undefined {
    const parts = selectParts(this.listings(select));
    const built = this.schedules.get(select);
    if (built?.parts.length === parts.length && built.parts.every((part, at) => part === parts[at])) {
      return built.schedule;
    }
    for (const other of this.schedules.keys()) if (this.listings(other).length === 0) this.schedules.delete(other);
    if (parts.length === 0) return undefined;
    const schedule = buildSchedule(parts, this.model, ignore);
    this.schedules.set(select, { parts, schedule });
    return schedule;
  }

  ads(select: string): WantedAd[] {
    return this.entries().flatMap(([, content]) => (content.kind === "ad" && content.select === select ? content : []));
  }

  /** Merged listings replace those that are not merged, and those replace all others for their boxes. */
  showListings(
    wanted: DesiredContent<WantedListings>,
    { place, warn }: { place: string; warn: Warn },
  ): Promise<Outcome> {
    const { content } = wanted;
    const { select, listings } = content;
    const merge = place !== listingsPlace(select);
    const others = this.listings(select).filter(([other]) => other !== place);
    const replaced = others.filter(([other]) => !merge || other === listingsPlace(select));
    const kept = others.filter((entry) => !replaced.includes(entry));
    const count = this.entries().filter(
      ([other, held]) => held.kind === "listings" && !isBlank(held) && other !== place,
    ).length;
    if (listings.channels.length > 0 && count - replaced.filter(([, held]) => !isBlank(held)).length >= MAX_LISTINGS) {
      throw tooLarge(
        `select is "${select}", but a link keeps at most ${MAX_LISTINGS} listings, merged ones included. Clear one first.`,
      );
    }
    this.makeRoom(place);
    buildSchedule(selectParts([...kept, [place, content]]), this.model, warn);
    // Only the feed's plan can tell whether anything differs, so it must not be skipped here.
    const outcome = this.state.show(place, wanted, { force: true });
    for (const [other] of replaced) this.state.forget(other);
    return outcome;
  }

  showAd(
    select: string,
    number: number,
    frame: Frame,
    { owner, force }: { owner: string; force?: boolean },
  ): Promise<Outcome> {
    const place = adPlace(select, number);
    this.makeRoom(place);
    return this.state.show(place, describeAd(select, number, frame, owner), { force });
  }

  resetAds(select: string, owner: string): Promise<Outcome> {
    const reset = { content: { kind: "ad-reset", select }, signature: "", owner, label: "Ad reset", size: 0 } as const;
    const outcome = this.state.show(`ad-reset ${select}`, reset, { force: true, final: true });
    this.withdrawAds(select);
    this.noteAdReset(select, owner);
    return outcome;
  }

  /** Takes ads that are still waiting out of the queue, since a command is about to replace them. */
  withdrawAds(select: string, number?: number): void {
    for (const ad of this.ads(select)) {
      if ((number ?? ad.number) === ad.number) this.link.queue.withdraw(adPlace(select, ad.number));
    }
  }

  /** Keeps an ad that a list of commands has sent, unless a newer one is waiting. */
  noteAd(select: string, number: number, frame: Frame, owner: string): void {
    const place = adPlace(select, number);
    if (this.link.queue.has(place) || (!this.state.wanted.has(place) && this.state.wanted.size >= MAX_PLACES)) return;
    this.state.adopt(place, describeAd(select, number, frame, owner));
  }

  noteAdReset(select: string, owner: string): void {
    for (const { number } of this.ads(select)) this.noteAd(select, number, emptyAd(number), owner);
  }

  /** A `lineup` command takes over boxes whose listings have been cleared. */
  noteLineup(select: string): void {
    for (const [place, content] of this.entries()) {
      if (
        content.kind === "listings" &&
        isBlank(content) &&
        overlaps(content.select, select) &&
        !this.link.queue.has(place)
      ) {
        this.state.forget(place);
      }
    }
  }

  /** Stops repeating removals that would now remove other content. */
  dropStaleBlanks(): void {
    const entries = this.entries();
    const shown = entries.filter(([, content]) => !isBlank(content));
    for (const [place, content] of entries.filter((entry) => isBlank(entry[1]))) {
      if (!this.link.queue.has(place) && shown.some(([, other]) => competes(content, other))) this.state.forget(place);
    }
  }

  restore(): void {
    this.dropStaleBlanks();
    this.state.restore();
  }

  /** Has the feed look at these listings again. */
  resendListings(select: string): void {
    const place = this.listings(select).at(0)?.[0];
    this.state.restore((other) => other === place);
  }

  retain(mayWrite: (owner: string) => boolean, users: readonly LinkUser[]): void {
    this.state.retain((owner) => owner === NO_OWNER || mayWrite(owner));
    for (const [place, { owner, content }] of [...this.state.wanted]) {
      const form = users.find((user) => user.owner === owner)?.form;
      if (content.kind === "ad" && form && !listsAd(form, content.number)) this.erase(place);
    }
  }

  /** Listings that set the box to a time of their own run on from it, whatever this host's clock does. */
  clockStepped(step: number): void {
    for (const [place, content] of this.entries()) {
      if (content.kind !== "listings" || content.listings.clockShift === 0) continue;
      content.listings.clockShift -= step;
      this.state.changed(place);
    }
    this.schedules.clear();
  }

  close(): Promise<void> {
    return this.state.close();
  }

  private erase(place: string): void {
    const content = this.state.wanted.get(place)?.content;
    if (content && content.kind !== "ad-reset") this.state.keep(place, describeBlank(content));
  }

  private entries(): [place: string, content: Content][] {
    return Array.from(this.state.wanted, ([place, { content }]) => [place, content]);
  }

  private listings(select: string): [place: string, content: WantedListings][] {
    return this.entries().filter(
      (entry): entry is [string, WantedListings] => entry[1].kind === "listings" && entry[1].select === select,
    );
  }

  private makeRoom(place: string): void {
    const { wanted } = this.state;
    if (wanted.has(place) || wanted.size < MAX_PLACES) return;
    const blank = this.entries().find(([other, content]) => isBlank(content) && !this.link.queue.has(other));
    if (!blank) throw tooLarge(`A link keeps at most ${MAX_PLACES} ads. Clear some, or use fewer values of select.`);
    this.state.forget(blank[0]);
  }
}
