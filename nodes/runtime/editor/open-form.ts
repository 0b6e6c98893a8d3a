/** A form as the editor holds it, which need not have been deployed, and the way to run it on a device. */
import type { Node, NodeAPI } from "node-red";
import { toError } from "../../../src/base/errors";
import { LIMITS } from "../../../src/base/limits";
import { isRecord, lookUp, waitUpTo } from "../../../src/base/util";
import type { Outcome } from "../../../src/link/job";
import type { LinkSettings } from "../../../src/link/settings";
import { Device } from "../../../src/protocol/device";
import { readSettings } from "../../../src/protocol/settings";
import { loadProtocol, type ProtocolName } from "../../../src/protocols";
import type { Fields } from "../form/compile";
import type { Prepared, Preparer } from "../form/prepare";
import { readProtocol } from "../link-node";
import type { Registry } from "../registry";

export interface OpenForm {
  protocol: ProtocolName;
  form: Fields & { id: string; type: string };
  /** The form of its link. */
  link: Fields;
  /** The sample, if the editor has one. */
  message: Fields | undefined;
}

const TEXT_FIELDS = ["text", "template", "content", "qr", "heading"];

const isVariable = (value: unknown): value is string => typeof value === "string" && /^\$\{[^}]+\}$/.test(value);

const recordOf = (given: unknown): Fields => (isRecord(given) ? given : {});

export function readOpenForm(body: Fields, { links }: Registry): OpenForm {
  const protocol = readProtocol(body.protocol);
  const type = String(body.type);
  if (!lookUp(loadProtocol(protocol).nodes, type)) throw new Error("There is no such node type.");
  const id = typeof body.id === "string" ? body.id : "editor";
  const link = recordOf(body.link);
  // Only a deployed flow may name a file on this host.
  const deployed: Fields = { ...links.get(String(link.id))?.running?.link.settings };
  return {
    protocol,
    form: { ...recordOf(body.form), id, type },
    link: { ...link, fontFile: deployed.fontFile },
    message: isRecord(body.message) ? body.message : undefined,
  };
}

/** Copies a form with each `${NAME}` replaced, at any depth. A field is left out if `replace` gives undefined. */
function mapVariables(
  value: unknown,
  replace: (variable: string, key: string) => unknown,
  key = "",
  depth = 0,
): unknown {
  if (isVariable(value)) return replace(value, key);
  if (depth > LIMITS.nesting) return value;
  if (Array.isArray(value)) return value.map((entry) => mapVariables(entry, replace, "text", depth + 1));
  if (!isRecord(value)) return value;
  const members = Object.entries(value).map(([name, member]) => [name, mapVariables(member, replace, name, depth + 1)]);
  return Object.fromEntries(members.filter(([, member]) => member !== undefined));
}

/**
 * A user who may only look can ask for a preview or a check, so those read no environment variable. One that stands for
 * a text shows as it is written, and any other leaves its field unset.
 */
export const withoutVariables = <Form extends Fields>(form: Form): Form =>
  mapVariables(form, (variable, key) => (TEXT_FIELDS.includes(key) ? variable : undefined)) as Form;

/** The link's settings, for a virtual device. `learnt` is what the real one has said of itself, for the link's blanks. */
export function virtualSettings({ protocol, link }: OpenForm, learnt: object = {}): LinkSettings {
  const form = { ...learnt, ...withoutVariables(link), transport: "virtual", port: undefined, printSpeed: undefined };
  return readSettings(loadProtocol(protocol), form);
}

export function createThrowaway(open: OpenForm, learnt?: object): Device {
  return new Device(loadProtocol(open.protocol), virtualSettings(open, learnt));
}

export async function closeThrowaway({ link, virtual }: Device): Promise<void> {
  await link.close();
  virtual?.close();
}

/** Settles with the job's outcome. An error names the placeholder that it is about. */
export async function deliver(device: Device, { spec }: Preparer, prepared: Prepared): Promise<Outcome | undefined> {
  const { payload, request, explain } = prepared;
  if (payload === undefined || !spec.send) return undefined;
  try {
    const { outcome } = await spec.send(device.driver, payload, request);
    return await outcome;
  } catch (error) {
    throw explain(error);
  }
}

/** Fills in each `${NAME}`, as a deploy does for this node. */
export function resolveVariables<Form extends Fields>(RED: NodeAPI, node: Node, form: Form): Form {
  return mapVariables(form, (variable) =>
    RED.util.evaluateNodeProperty(variable.slice(2, -1), "env", node, {}),
  ) as Form;
}

/** Waits for `work` for at most `ms`, and fails with it if it fails in that time. */
export async function finishWithin(ms: number, work: Promise<unknown>): Promise<void> {
  let failure: Error | undefined;
  await waitUpTo(
    ms,
    work.catch((error: unknown) => {
      failure = toError(error);
    }),
  );
  if (failure) throw failure;
}
