/** Sends from the editor to a deployed link, with no deploy: an open form with its sample, or a text from the sidebar. */
import { toError } from "../../../src/base/errors";
import { collectWarnings } from "../../../src/base/warnings";
import type { Device } from "../../../src/protocol/device";
import type { SentView } from "../../../src/protocol/views";
import { loadProtocol, type ProtocolName } from "../../../src/protocols";
import type { AdminRequest } from "../admin-request";
import { contextReader } from "../form/context";
import type { Fields } from "../form/compile";
import { Preparer } from "../form/prepare";
import type { RunningLink } from "../links/running-link";
import { deliver, finishWithin, readOpenForm, resolveVariables } from "./open-form";

/** A job that takes longer goes on, and is reported as `pending`. */
const DEADLINE = 10_000;

export async function sendForm(device: Device, preparer: Preparer, message: Fields): Promise<SentView> {
  const view: SentView = { delivery: "pending", warnings: [] };
  const prepared = preparer.prepare(message, device.link.settings, collectWarnings(view.warnings));
  // A trial must neither be skipped as a repeat, nor cause the real order to be.
  if (prepared.payload) Reflect.deleteProperty(prepared.payload, "jobId");
  const delivered = deliver(device, preparer, prepared).then((outcome) => {
    view.delivery = outcome?.delivery ?? "skipped";
  });
  await finishWithin(DEADLINE, delivered);
  return view;
}

/** What the editor sends belongs to no node, so the next deploy takes it off a display. */
export const ownPreparer = (protocol: ProtocolName, form: Fields & { type: string }): Preparer =>
  new Preparer(protocol, { ...form, id: "editor" }, { outer: () => undefined });

function deployedLink({ registry, params }: AdminRequest): RunningLink {
  const running = registry.links.get(params.id ?? "")?.running;
  if (!running) throw new Error("That link is not running. Deploy it first.");
  return running;
}

const failed = (error: unknown): SentView => ({ warnings: [], error: toError(error).message });

export async function sendNow(request: AdminRequest): Promise<SentView> {
  try {
    const running = deployedLink(request);
    const {
      protocol,
      form,
      message = {},
    } = readOpenForm({ ...request.body, protocol: running.protocol }, request.registry);
    const { RED } = request;
    const node = (RED.nodes.getNode(form.id) as ReturnType<typeof RED.nodes.getNode> | null) ?? running.logger.node;
    // Only a deployed flow may erase or reflash a device.
    const given = { ...resolveVariables(RED, node, form), allowDangerous: false, encodeOnly: false };
    return await sendForm(running, new Preparer(protocol, given, { outer: contextReader(RED, node) }), message);
  } catch (error) {
    return failed(error);
  }
}

export async function sendText(request: AdminRequest): Promise<SentView> {
  try {
    const running = deployedLink(request);
    const preparer = ownPreparer(running.protocol, loadProtocol(running.protocol).trial.text);
    return await sendForm(running, preparer, { payload: request.body.text });
  } catch (error) {
    return failed(error);
  }
}
