/** What the admin routes do. The sidebar asks while it is showing; nothing is pushed, so nothing is spent otherwise. */
import { yieldExclusive } from "../../src/base/event-loop";
import type { Device } from "../../src/protocol/device";
import type { LinkView, LogEntry, PictureView, SampleView } from "../../src/protocol/views";
import { encodePng } from "../../src/graphics/png";
import { describeTarget } from "../../src/link/settings";
import type { AdminRequest } from "./admin-request";
import { lastMessage } from "./editor/last-messages";
import type { LinkEntry } from "./registry";

export { listSerialPorts as listPorts } from "../../src/link/transports/serial";
export { discardStranded, listStranded, moveStranded } from "./links/stranded";
export { listPrintQueues } from "../../src/link/transports/system";
export { checkForms } from "./editor/form-check";
export { preview } from "./editor/form-preview";
export { sendNow, sendText } from "./editor/send-now";
export { showTest, testConnection } from "./editor/test-connection";

const JOBS_LISTED = 20;
const TYPED_LENGTH = 2000;

function findDevice({ registry, params }: AdminRequest): Device | undefined {
  const preview = registry.previews.get(params.id ?? "");
  preview?.expiry.refresh();
  return preview?.device ?? registry.links.get(params.id ?? "")?.running;
}

function requestedDevice(request: AdminRequest): Device {
  const device = findDevice(request);
  if (!device) throw new Error("That link is not running.");
  return device;
}

function describeLink({ id, run, name, running, fault }: LinkEntry): LinkView {
  if (!running) {
    return { id, run, name, protocol: "", model: "", target: "", state: "closed", remark: fault, queued: 0, jobs: [] };
  }
  const { link, virtual, protocol, lastError } = running;
  return {
    id,
    run,
    name,
    protocol,
    model: link.settings.model,
    target: describeTarget(link.settings),
    state: link.problem === undefined ? link.state : "disconnected",
    remark: link.problem ?? link.notice?.text,
    lastError,
    isVirtual: link.virtual,
    queued: link.queue.length,
    jobs: link.queue.list(JOBS_LISTED),
    twin: virtual && {
      revision: virtual.revision,
      moving: virtual.simulation.moving(),
      // A mirror only watches: its switches would tell of a device that is not the real one.
      controls: link.virtual ? virtual.controls() : [],
    },
  };
}

export const listLinks = ({ registry }: AdminRequest): LinkView[] => [...registry.links.values()].map(describeLink);

export const readSample = ({ params }: AdminRequest): SampleView => lastMessage(params.id ?? "");

export const readLog = (request: AdminRequest): LogEntry[] =>
  findDevice(request)?.link.log.since(Number(request.query.after) || 0) ?? [];

/** The editor cannot know when a link is redeployed or a preview replaced, so having no picture is no error. */
export async function readPicture(request: AdminRequest): Promise<PictureView> {
  const simulation = findDevice(request)?.virtual?.simulation;
  if (!simulation) return { moving: false };
  // The sidebar asks for all its pictures at once. Each is drawn in a turn of its own, so that flows run in between.
  await yieldExclusive();
  const png = await encodePng(await simulation.render({ still: request.query.still === "true" }));
  return {
    picture: `data:image/png;base64,${png.toString("base64")}`,
    text: simulation.text(),
    moving: simulation.moving(),
  };
}

export function operate(request: AdminRequest): object {
  const { link, virtual } = requestedDevice(request);
  const { name, value } = request.body;
  if (!virtual || !link.virtual) throw new Error("Only a virtual device has controls.");
  const control = virtual.controls().find((candidate) => candidate.name === name && candidate.kind !== "lamp");
  if (!control) throw new Error("The device has no such control.");
  if (control.kind !== "keyboard") virtual.operate(control.name, value === true);
  else if (typeof value === "string") virtual.operate(control.name, value.slice(0, TYPED_LENGTH));
  return {};
}

export function cancelJob(request: AdminRequest): object {
  if (!requestedDevice(request).link.queue.cancel(Number(request.params.job))) {
    throw new Error("That job is no longer waiting.");
  }
  return {};
}
