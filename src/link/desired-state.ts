/**
 * Displays converge: each place has one wanted content, which is kept while the link is down and across a deploy, and
 * is put back after an outage.
 */
import { toError } from "../base/errors";
import type { Reschedule, Outcome, Priority } from "./job";
import { deployKey } from "./deploy-state";
import type { Link } from "./link";
import type { Wire } from "./wire";

/** What a place should show. It outlasts its driver, so `content` is plain data. */
export interface DesiredContent<Content> {
  content: Content;
  /** Equal signatures mean equal content. */
  signature: string;
  /** The node that sent it. */
  owner: string;
  label: string;
  size: number;
  priority?: Priority;
}

export interface ShowOptions {
  /** Sends it even if the place shows it already. */
  force?: boolean;
  /** Forgets the place once this has been written, as for a deletion. */
  final?: boolean;
}

type Write<Content> = (wire: Wire, content: Content, place: string) => Promise<Outcome | Reschedule>;

const WANTED = deployKey<Map<string, unknown>>("wanted content");

export class DesiredState<Content> {
  readonly wanted: Map<string, DesiredContent<Content> & ShowOptions>;
  private readonly shown = new Map<string, string>();

  constructor(
    private readonly link: Link,
    private readonly write: Write<Content>,
  ) {
    this.wanted = link.deployState.getOrCreate(WANTED, () => new Map()) as typeof this.wanted;
  }

  /** Makes this the wanted content of the place. Throws at once if the queue refuses it. */
  show(place: string, wanted: DesiredContent<Content>, { force, final }: ShowOptions = {}): Promise<Outcome> {
    const isUp = this.link.state === "connected" || this.link.state === "idle";
    const isShown = isUp && !force && this.shown.get(place) === wanted.signature && !this.link.queue.has(place);
    const entry = { ...wanted, final };
    const outcome = isShown ? Promise.resolve<Outcome>({ delivery: "skipped" }) : this.submit(place, entry);
    this.wanted.set(place, entry);
    return outcome;
  }

  /** Sends the wanted content of every place again, or of those chosen. */
  restore(chosen: (place: string, wanted: DesiredContent<Content>) => boolean = () => true): void {
    for (const [place, wanted] of this.wanted) {
      if (!chosen(place, wanted)) continue;
      this.shown.delete(place);
      if (!this.link.queue.has(place)) this.resend(place, wanted);
    }
  }

  /** As `show`, for content that the driver itself wants. It is never refused, and a failure is logged. */
  keep(place: string, wanted: DesiredContent<Content>, { final }: ShowOptions = {}): void {
    const entry = { ...wanted, final };
    this.wanted.set(place, entry);
    this.resend(place, entry);
  }

  /** Stops keeping a place. The device is not told. */
  forget(place: string): void {
    this.wanted.delete(place);
    this.shown.delete(place);
    this.link.queue.withdraw(place);
  }

  /** Forgets the content of nodes that no longer exist. */
  retain(exists: (owner: string) => boolean): void {
    for (const [place, { owner }] of this.wanted) if (!exists(owner)) this.forget(place);
  }

  private resend(place: string, wanted: DesiredContent<Content>): void {
    if (this.link.closed) return;
    this.submit(place, wanted, { internal: true }).catch((error: unknown) => {
      this.link.warn(`${wanted.label} could not be written: ${toError(error).message}`);
    });
  }

  private submit(
    place: string,
    wanted: DesiredContent<Content> & ShowOptions,
    { internal = false } = {},
  ): Promise<Outcome> {
    const { label, size, priority, content, signature, final } = wanted;
    const run = async (wire: Wire): Promise<Outcome | Reschedule> => {
      this.shown.delete(place);
      const result = await this.write(wire, content, place);
      if (this.wanted.get(place) !== wanted) return "rescheduleIn" in result ? { delivery: "superseded" } : result;
      if ("rescheduleIn" in result) return result;
      if (final) this.wanted.delete(place);
      else this.shown.set(place, signature);
      return result;
    };
    return this.link.submit({ place, label, size, priority, internal, run });
  }
}
