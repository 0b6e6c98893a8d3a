/** Previews an open form by running it, as it stands, on a throwaway virtual device. */
import { randomUUID } from "node:crypto";
import { Device } from "../../src/protocol/device";
import { quote, toError } from "../../src/base/errors";
import { collectWarnings } from "../../src/base/warnings";
import { readSettings } from "../../src/protocol/settings";
import { waitUpTo, isRecord, lookUp, nextTurn } from "../../src/base/util";
import type { PreviewView } from "../../src/protocol/views";
import { loadProtocol } from "../../src/protocols";
import type { AdminRequest } from "./admin-request";
import { readProtocol } from "./link-node";
import { Preparer } from "./form/prepare";
import type { Registry } from "./registry";

const MAX_PREVIEWS = 8;
/** A preview that no editor has asked about for this long is thrown away. */
const LIFETIME = 30_000;
const DEADLINE = 3000;
const REPLY_SHOWN = 300;

/** An environment variable is not read for a preview, which a user who may only look can ask for. */
function withoutVariables(form: unknown): Record<string, unknown> {
  const entries = Object.entries(isRecord(form) ? form : {});
  return Object.fromEntries(entries.filter(([, value]) => typeof value !== "string" || !/^\$\{[^}]+\}$/.test(value)));
}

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
  void preview?.device.link.close().then(() => preview.device.virtual?.close());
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

export async function preview({ registry, body }: AdminRequest): Promise<PreviewView> {
  const view: PreviewView = { warnings: [] };
  try {
    discard(registry, String(body.replaces));
    const protocolName = readProtocol(body.protocol);
    const protocol = loadProtocol(protocolName);
    const type = String(body.type);
    if (!lookUp(protocol.nodes, type)) throw new Error("There is no such node type.");
    const form = { ...withoutVariables(body.form), id: "preview", type, ignorePayload: false };
    const preparer = new Preparer(protocolName, form, { sample: true, outer: () => undefined });
    const { spec } = preparer;
    const settings = readSettings(protocol, { ...withoutVariables(body.link), transport: "virtual", port: undefined });
    const device = new Device(protocol, settings);
    view.id = keep(registry, device);
    await device.link.opened();

    const sample = lookUp(spec.samples ?? {}, String(preparer.form.command)) ?? spec.sample;
    // The sample is for the form's blanks. It is no data for placeholders, which show their names.
    const message = preparer.readsMessage ? {} : { payload: sample };
    const { payload, request } = preparer.prepare(message, settings, collectWarnings(view.warnings));
    if (payload === undefined || !spec.send) return view;
    await waitUpTo(DEADLINE, spec.stage?.(device.driver, payload, request) ?? Promise.resolve());
    const { outcome } = await spec.send(device.driver, payload, request);
    const settled = outcome.then(
      (result) => {
        if ("payload" in result) view.reply = summarise(result.payload);
      },
      (error: unknown) => {
        view.error = toError(error).message;
      },
    );
    await waitUpTo(DEADLINE, settled);
    await nextTurn();
  } catch (error) {
    view.error = toError(error).message;
  }
  return view;
}
