/** Previews an open form by running it, as it stands, on a throwaway virtual device. */
import { randomUUID } from "node:crypto";
import { quote, toError } from "../../../src/base/errors";
import { ignore, isRecord, lookUp, nextTurn } from "../../../src/base/util";
import { collectWarnings } from "../../../src/base/warnings";
import type { Device } from "../../../src/protocol/device";
import type { PaperView, PreviewView } from "../../../src/protocol/views";
import { loadProtocol } from "../../../src/protocols";
import type { AdminRequest } from "../admin-request";
import type { Fields } from "../form/compile";
import { Preparer } from "../form/prepare";
import type { Registry } from "../registry";
import {
  closeThrowaway,
  createThrowaway,
  deliver,
  finishWithin,
  readOpenForm,
  withoutVariables,
  type OpenForm,
} from "./open-form";

const MAX_PREVIEWS = 8;
/** A preview that no editor has asked about for this long is thrown away. */
const LIFETIME = 30_000;
const DEADLINE = 3000;
const REPLY_SHOWN = 300;
const MAX_MEASURED = 100;
const READS_CONTEXT = /\b(flow|global|env)[.[]/;

/** A reply as the form shows it: cut short, and with its bytes only counted. */
function summarise(reply: unknown): string {
  const text = JSON.stringify(reply, function (this: Record<string, unknown>, name, value: unknown) {
    return this[name] instanceof Uint8Array ? quote(this[name]) : value;
  });
  return text.length > REPLY_SHOWN ? `${text.slice(0, REPLY_SHOWN)}...` : text;
}

function discard(registry: Registry, id: string): void {
  const preview = registry.previews.get(id);
  registry.previews.delete(id);
  clearTimeout(preview?.expiry);
  if (preview) void closeThrowaway(preview.device);
}

function keep(registry: Registry, device: Device): string {
  const id = randomUUID();
  registry.previews.set(id, {
    device,
    expiry: setTimeout(() => {
      discard(registry, id);
    }, LIFETIME).unref(),
  });
  for (const old of [...registry.previews.keys()].slice(0, -MAX_PREVIEWS)) discard(registry, old);
  return id;
}

/** Placeholders that a preview cannot fill, for want of a message or of the flow's context, show as their names. */
function preparerFor({ protocol, form, message }: OpenForm): Preparer {
  const sample = message === undefined || READS_CONTEXT.test(JSON.stringify(form));
  const given = { ...withoutVariables(form), ...(message === undefined && { ignorePayload: false }) };
  return new Preparer(protocol, given, { sample, isPreview: true, outer: () => undefined });
}

/** Without a sample from the editor, the node's own fills the form's blanks. It is no data for placeholders. */
function messageFor({ message }: OpenForm, { spec, form, readsMessage }: Preparer): Fields {
  // The throwaway device has none of the terminals that a real message may name.
  if (message) return { ...message, terminal: undefined };
  return readsMessage ? {} : { payload: lookUp(spec.samples ?? {}, String(form.command)) ?? spec.sample };
}

/** Throws what the form would fail with. */
export async function runForm(open: OpenForm, device: Device, view: PreviewView): Promise<void> {
  const preparer = preparerFor(open);
  const prepared = preparer.prepare(messageFor(open, preparer), device.link.settings, collectWarnings(view.warnings));
  const run = async (): Promise<void> => {
    if (prepared.payload !== undefined) await preparer.spec.stage?.(device.driver, prepared.payload, prepared.request);
    const outcome = await deliver(device, preparer, prepared);
    if (outcome && "payload" in outcome) view.reply = summarise(outcome.payload);
  };
  await finishWithin(DEADLINE, run());
  await nextTurn();
}

/** Prints each of `parts`, a form for one block of a receipt, and sees how much paper it takes. */
async function measurePaper(open: OpenForm, parts: unknown[]): Promise<PaperView | undefined> {
  const device = createThrowaway(open);
  try {
    const ends: number[] = [];
    for (const part of parts.slice(0, MAX_MEASURED).filter(isRecord)) {
      const form = { ...part, id: open.form.id, type: open.form.type };
      // A block that its condition leaves out fails for want of content, and rightly takes no paper.
      await runForm({ ...open, form }, device, { warnings: [] }).catch(ignore);
      ends.push(device.virtual?.simulation.paper?.().used ?? 0);
    }
    const paper = device.virtual?.simulation.paper?.();
    return paper && { top: paper.top, ends };
  } finally {
    await closeThrowaway(device);
  }
}

function deployedDevice({ links }: Registry, { link, protocol }: OpenForm): Device | undefined {
  const running = links.get(String(link.id))?.running;
  return running?.protocol === protocol && !running.starting && !running.link.closed ? running : undefined;
}

export async function preview({ registry, body }: AdminRequest): Promise<PreviewView> {
  const view: PreviewView = { warnings: [] };
  try {
    discard(registry, String(body.replaces));
    const open = readOpenForm(body, registry);
    const deployed = deployedDevice(registry, open);
    const device = createThrowaway(open, deployed?.link.virtual === false ? deployed.driver.inspect?.() : {});
    view.id = keep(registry, device);
    await device.link.opened();
    view.device = device.driver.inspect?.();
    const channelsOn = ({ driver }: Device): PreviewView["channels"] =>
      loadProtocol(open.protocol).nodes[open.form.type].channelsFound?.(driver, open.form.id);
    view.channels = deployed && channelsOn(deployed);
    await runForm(open, device, view);
    if (open.message) view.channels ??= channelsOn(device);
    if (Array.isArray(body.parts)) view.paper = await measurePaper(open, body.parts);
  } catch (error) {
    view.error = toError(error).message;
  }
  return view;
}
