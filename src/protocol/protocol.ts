/** The contract between a protocol folder and the rest of the pack. */
import type { z } from "zod";
import type { Driver } from "../link/driver";
import type { AcceptedJob } from "../link/job";
import type { Link } from "../link/link";
import type { LinkSettings, TransportName } from "../link/settings";
import type { DeviceSimulation, SimulationEvents } from "../link/simulation";
import type { CallerNaming } from "../link/transports/shared-port";
import type { TemplatePart } from "../text/template";
import type { Permission, Request } from "./request";

/**
 * Sends a new message from a node. `placard` joins `msg.placard`; `output` counts from 0. Gives false, and sends
 * nothing, once the node has been told to close.
 */
export type Emit = (message: { placard?: object; [property: string]: unknown }, output?: number) => boolean;

/**
 * The channels in the last listings that a node read, before its form chose or renamed any. A form's table of them
 * writes two fields:
 *
 * - `channels` has an entry for each ticked row, in the order in which they are shown: `{ channel: <its id> }`. The
 *   entry's `name` renames the channel, its `number` renumbers it, and its `color` colours its row.
 * - `otherChannels: true` also shows the channels without an entry, all by number. Set it while every row is ticked, so
 *   that renaming does not filter. A blank `channels` shows all as well.
 */
export interface FoundChannels {
  /** The few hundred with the lowest numbers, and those that the form chose. `number` may be blank. */
  channels: { id: string; number: string; name: string; shownName: string }[];
  /** How many there were. */
  total: number;
  /** The most characters of a name, and the most channels, that the device shows. */
  nameLength: number;
  maxChannels: number;
}

/** All that one node type does. The runtime supplies the rules for messages, and the editor the form. */
export interface NodeSpec<Payload = unknown, D = Driver, Settings = LinkSettings> {
  /** Made by `object()` or `commands()`. */
  schema: z.ZodType<Payload>;
  permissions?: readonly Permission[];
  /** Further settings that exist only on the form. They reach the protocol in `request.form`. */
  options?: z.ZodRawShape;
  outputs?: number;
  /** The payload that the form's preview uses where the form leaves the content to the message. */
  sample?: unknown;
  /** As `sample`, by command. */
  samples?: Readonly<Record<string, unknown>>;
  /** Puts on the preview's device whatever it takes for this node's effect to be seen. */
  stage?(driver: D, payload: Payload, request: Request): Promise<unknown>;
  /**
   * Accepts a message: returns once its job is queued, or throws. Without it the node has no input. Calls on one link
   * never overlap, so messages keep their order even when this is asynchronous.
   */
  send?(driver: D, payload: Payload, request: Request): AcceptedJob | Promise<AcceptedJob>;
  /** The display place of a payload. While an earlier `send` is busy, only the newest for each place waits. */
  place?(payload: Payload, request: Request): string | undefined;
  /** The fields that decide the place. When a deploy changes one on the form, the node's content leaves the device. */
  placeFields?: readonly string[];
  /** Lets the link's other nodes overtake this one while its `send` is busy with a long input. */
  slow?: boolean;
  /** Throws if a form's template has wrong markup. It is given with each section shown once, and its values empty. */
  checkTemplate?(parts: readonly TemplatePart[], command: string): unknown;
  /**
   * Throws at deploy for a mistake that the schema cannot see. The form's placeholders are still unfilled. `settings`
   * are those of its link, unless it has none or a message may choose another.
   */
  checkForm?(form: Readonly<Record<string, unknown>>, settings: Settings | undefined): void;
  /** The bytes for `encodeOnly`. Without it the form does not offer that. */
  encode?(payload: Payload, settings: Settings, request: Request): Buffer | Promise<Buffer>;
  /** For the form of the deployed node with this id. Gives nothing until that node has read listings. */
  channelsFound?(driver: D, nodeId: string): FoundChannels | undefined;
  /** Starts emitting the device's events; `form` is the form, validated. Returns the way to stop. */
  watch?(driver: D, form: Payload, emit: Emit): () => void;
}

export interface ModelEntry<Settings> {
  title: string;
  /** What choosing this model fills in on the link. */
  defaults: Partial<Settings>;
}

/** How the editor puts something on a device that no node has been wired to yet. Each form names its node type. */
export interface Trial<Settings> {
  /** The form for a line of text. */
  text: { type: string; [field: string]: unknown };
  /** The form for "Show a test", if the device has something better than a text. */
  test?: { type: string; [field: string]: unknown };
  /** How long the link must stay open after the test, to take it off again. */
  lasts?: number;
  /** What keeps a test from harming a device whose link has not been deployed. */
  settings?: Partial<Settings>;
}

export interface Protocol<D extends Driver = Driver, Settings extends LinkSettings = LinkSettings> {
  /** The default model comes first. */
  models: Readonly<Record<string, ModelEntry<Settings>>>;
  transports: readonly TransportName[];
  /** What a transport fills in, over the model's defaults. */
  transportDefaults?: Partial<Record<TransportName, Partial<Settings>>>;
  /** The protocol's own link fields. */
  settings: z.ZodRawShape;
  /** The link fields that the driver reads afresh at each use. A deploy that changes only these keeps the driver. */
  liveSettings?: readonly string[];
  /** The link fields that a real device is asked for when they are blank. A virtual one can only guess them. */
  askedOfDevice?: readonly string[];
  /** Its driver has `pages`, so a link's `webName` needs no picture. */
  hasOperatorPages?: boolean;
  /** A connection starts with a negotiation, so a new driver cannot take over the last one's. */
  negotiatesOnConnect?: boolean;
  /** For devices that dial in and say who they are, so that their links can share a port. */
  callerNaming?(settings: Settings): CallerNaming;
  createDriver(link: Link, settings: Settings): D;
  createSimulation(settings: Settings, events: SimulationEvents): DeviceSimulation;
  nodes: Readonly<Record<string, NodeSpec<unknown, D, Settings>>>;
  trial: Trial<Settings>;
  /** Further tables for the reference in `docs/`, by heading: schemas of nested values such as spans. */
  reference?: Readonly<Record<string, z.ZodType>>;
}

/** The settings of a link whose protocol has these fields of its own. */
export type SettingsOf<Shape extends z.ZodRawShape> = LinkSettings & z.output<z.ZodObject<Shape>>;

/** Gives a protocol's nodes their payload types: `const node = nodeFor<MyDriver, MySettings>()`. */
export function nodeFor<D, Settings>(): <Payload>(
  spec: NodeSpec<Payload, D, Settings>,
) => NodeSpec<unknown, D, Settings> {
  return (spec) => spec;
}
