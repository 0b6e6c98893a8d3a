/**
 * Displays converge: each place has one wanted content, and the device is brought to show it.
 *
 * `wanted` is what the flow has asked for. It outlasts an outage and a deploy, and with `saved` a restart too. `shown`
 * is what the device is known to have. A place leaves `shown` before a write begins and comes back only when that has
 * succeeded, so a message is `skipped` only on sure knowledge. Whatever is wanted and not shown is in the queue, or is
 * put there by `restore`: after an outage, when a silent address answers again, and whenever the driver refreshes.
 */
import { z } from "zod";
import { errorCode, toError } from "../base/errors";
import { deployKey } from "./deploy-state";
import { PRIORITIES, type Outcome, type Priority, type Reschedule } from "./job";
import type { Link } from "./link";
import { StateFile } from "./state-file";
import type { Wire } from "./wire";

/** What a place should show. It outlasts its driver, so `content` is plain data. */
export interface DesiredContent<Content> {
  content: Content;
  /** Equal signatures mean equal content. */
  signature: string;
  /** The `owner` of the request that sent it. */
  owner: string;
  label: string;
  size: number;
  priority?: Priority;
  /** The device on the line that answers for it. If that times out, it is tried again at growing intervals. */
  address?: string;
}

export interface ShowOptions {
  /** Sends it even if the place shows it already. */
  force?: boolean;
  /** Forgets the place once this has been written, as for a deletion. */
  final?: boolean;
}

export interface DesiredStateOptions<Content> {
  /** Takes content off the device when its node can no longer write it, by `keep`. Without this it is only forgotten. */
  erase?: (place: string, wanted: DesiredContent<Content>) => void;
  /** Keeps the wanted content in this file. `content` is used in both directions; what it does not name is not saved. */
  saved?: { name: string; version: number; content: z.ZodType<Content>; migrate?: (saved: unknown) => unknown };
}

type Write<Content> = (wire: Wire, content: Content, place: string) => Promise<Outcome | Reschedule>;
type Entry<Content> = DesiredContent<Content> & Pick<ShowOptions, "final">;

interface Saved<Content> {
  version: number;
  places: (Entry<Content> & { place: string })[];
}

const WANTED = deployKey<Map<string, unknown>>("wanted content");

const SAVED_ENTRY = {
  place: z.string(),
  signature: z.string(),
  owner: z.string(),
  label: z.string(),
  size: z.number(),
  priority: z.enum(PRIORITIES).optional(),
  address: z.string().optional(),
  final: z.boolean().optional(),
};

/** A schema is large and slow to make, so all links of a protocol share one. */
const savedSchemas = new WeakMap<z.ZodType, z.ZodType>();

function savedSchema<Content>(version: number, content: z.ZodType<Content>): z.ZodType<Saved<Content>> {
  const schema =
    savedSchemas.get(content) ??
    z.object({ version: z.literal(version), places: z.array(z.object({ ...SAVED_ENTRY, content })) });
  savedSchemas.set(content, schema);
  return schema as z.ZodType<Saved<Content>>;
}

export class DesiredState<Content> {
  readonly wanted: Map<string, Entry<Content>>;
  private readonly shown = new Map<string, string>();
  private readonly file: StateFile<Saved<Content>> | undefined;

  constructor(
    private readonly link: Link,
    private readonly write: Write<Content>,
    private readonly options: DesiredStateOptions<Content> = {},
  ) {
    this.file = this.createFile();
    const load = (): Map<string, unknown> =>
      new Map(this.file?.load()?.places.map(({ place, ...entry }) => [place, entry]));
    this.wanted = link.deployState.getOrCreate(WANTED, load) as typeof this.wanted;
    link.on("answered", (address) => {
      this.restore((place, wanted) => wanted.address === address && !link.queue.has(place));
    });
  }

  /** Makes this the wanted content of the place. Throws at once if the queue refuses it. */
  show(place: string, wanted: DesiredContent<Content>, { force, final }: ShowOptions = {}): Promise<Outcome> {
    const isUp = this.link.state === "connected" || this.link.state === "idle";
    const isHeard = wanted.address === undefined || !this.link.silent.has(wanted.address);
    const isShown =
      isUp && isHeard && !force && this.shown.get(place) === wanted.signature && !this.link.queue.has(place);
    const entry = { ...wanted, final };
    const outcome = isShown ? Promise.resolve<Outcome>({ delivery: "skipped" }) : this.submit(place, entry);
    this.set(place, entry);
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
    this.set(place, entry);
    this.resend(place, entry);
  }

  /** Notes content that has reached the device in another way, such as by a command. */
  adopt(place: string, wanted: DesiredContent<Content>): void {
    this.link.queue.withdraw(place);
    this.set(place, wanted);
    this.shown.set(place, wanted.signature);
  }

  /** Stops keeping a place. The device is not told. */
  forget(place: string): void {
    this.set(place, undefined);
    this.shown.delete(place);
    this.link.queue.withdraw(place);
  }

  /** Removes the content that its node can no longer write. */
  retain(mayWrite: (owner: string) => boolean): void {
    for (const [place, wanted] of [...this.wanted]) {
      if (wanted.final || mayWrite(wanted.owner)) continue;
      if (this.options.erase) this.options.erase(place, wanted);
      else this.forget(place);
    }
  }

  /** Notes that a place's content was changed in place, so that it is saved. */
  changed(place: string): void {
    this.file?.changed(place);
  }

  /** Saves for the last time. */
  async close(): Promise<void> {
    await this.file?.close();
  }

  private set(place: string, entry: Entry<Content> | undefined): void {
    const before = this.wanted.get(place);
    if (entry) this.wanted.set(place, entry);
    else this.wanted.delete(place);
    const isSame =
      before?.signature === entry?.signature && before?.owner === entry?.owner && before?.final === entry?.final;
    if (!isSame) this.changed(place);
  }

  private resend(place: string, wanted: Entry<Content>): void {
    if (this.link.closed) return;
    const wasSilent = wanted.address !== undefined && this.link.silent.has(wanted.address);
    this.submit(place, wanted, { internal: true }).catch((error: unknown) => {
      if (!wasSilent) this.link.warn(`${wanted.label} could not be written: ${toError(error).message}`);
    });
  }

  private submit(place: string, wanted: Entry<Content>, { internal = false } = {}): Promise<Outcome> {
    const { label, size, priority, address, content, signature, final } = wanted;
    const run = async (wire: Wire): Promise<Outcome | Reschedule> => {
      this.shown.delete(place);
      const result = await this.write(wire, content, place);
      if (this.wanted.get(place) !== wanted) return "rescheduleIn" in result ? { delivery: "superseded" } : result;
      if ("rescheduleIn" in result) return result;
      if (final) this.set(place, undefined);
      else this.shown.set(place, signature);
      return result;
    };
    const failed = (error: Error): void => {
      const isRetried = address !== undefined && errorCode(error) === "TIMEOUT" && !this.link.queue.has(place);
      const latest = this.wanted.get(place);
      if (isRetried && latest) this.resend(place, latest);
    };
    return this.link.submit({ place, label, size, priority, address, internal, run, failed });
  }

  private createFile(): StateFile<Saved<Content>> | undefined {
    if (!this.options.saved) return undefined;
    const { name, version, content, migrate } = this.options.saved;
    return new StateFile<Saved<Content>>(this.link, {
      name,
      migrate,
      schema: savedSchema(version, content),
      snapshot: () => ({ version, places: Array.from(this.wanted, ([place, entry]) => ({ place, ...entry })) }),
      isEmpty: ({ places }) => places.length === 0,
    });
  }
}
