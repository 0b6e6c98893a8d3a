/** The one adapter from a message to a job and back. Every protocol's nodes are this, with their own `NodeSpec`. */
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { errorCode, invalid, toError } from "../../src/base/errors";
import { parse } from "../../src/schema/parse";
import type { Emit } from "../../src/protocol/protocol";
import { readSettings } from "../../src/protocol/settings";
import { waitUpTo, isBlank, isRecord, nextTurn } from "../../src/base/util";
import type { AcceptedJob, Outcome } from "../../src/link/job";
import type { ProtocolName } from "../../src/protocols";
import { AdmissionQueue } from "./admission-queue";
import { ADMISSION_GRACE, linkEntry, redirect, runningLink } from "./link-node";
import { formFields } from "./merge";
import { InFlightMessage, type MessageHost } from "./in-flight-message";
import { createPreparer, type Preparer } from "./prepare";
import type { NodeConfig, RunningLink } from "./registry";
import { ENCODE_ONLY, INVALID_FORM, NO_LINK, StatusLine } from "./status";

type Message = NodeMessage & Record<string, unknown>;
type Handler = (message: Message, inFlight: InFlightMessage) => void;

export function startDeviceNode(RED: NodeAPI, node: Node, config: NodeConfig, protocol: ProtocolName): void {
  const entry = linkEntry(RED, config.link);
  const own = runningLink(entry, protocol);
  const used = new Set(own instanceof Error ? [] : [own]);
  let status: StatusLine;
  let handle: Handler;
  let stopWatching: (() => void) | undefined;
  try {
    const preparer = createPreparer(protocol, config, { outer: contextReader(RED, node) });
    const { form } = preparer;
    const linkFor = (message: Message): RunningLink => {
      const isRedirected = form.allowRedirect === true && !isBlank(message.placardLink);
      const link = isRedirected ? redirect(entry, protocol, message.placardLink) : own;
      if (link instanceof Error) throw link;
      used.add(link);
      return link;
    };
    handle = form.encodeOnly === true ? encoder(preparer) : sender(preparer, linkFor);
    if (!(own instanceof Error)) stopWatching = watch(node, preparer, own);
    status = new StatusLine(node, form.encodeOnly === true ? ENCODE_ONLY : own instanceof Error ? NO_LINK : own.link);
  } catch (error) {
    node.error(toError(error).message);
    status = new StatusLine(node, INVALID_FORM);
    handle = () => {
      throw error;
    };
  }

  /** How messages ended once the node had been told to close, when the flow may no longer be there to see it. */
  let lastOutcomes: Map<string, number> | undefined;
  const host: MessageHost = {
    open: new Set(),
    ended: (result) => {
      status.report(result instanceof Error ? result : undefined);
      if (!lastOutcomes) return;
      const word = result instanceof Error ? (errorCode(result) ?? "failed") : result.delivery;
      lastOutcomes.set(word, (lastOutcomes.get(word) ?? 0) + 1);
    },
    failedLate: (error) => {
      status.report(error);
      node.warn(`A job that had been accepted failed with ${errorCode(error) ?? "an error"}: ${error.message}`);
    },
  };

  node.on("input", (message, send, done) => {
    const inFlight = new InFlightMessage(host, message, send, done);
    try {
      handle(message, inFlight);
    } catch (error) {
      inFlight.fail(error);
    }
  });

  node.on("close", (removed: boolean, done: () => void) => {
    const outcomes = (lastOutcomes = new Map<string, number>());
    status.stop();
    const stop = async (): Promise<void> => {
      await waitUpTo(ADMISSION_GRACE, Promise.all([...host.open].flatMap(({ acceptance }) => acceptance ?? [])));
      if (removed) for (const { driver } of used) driver.retain?.((owner) => owner !== node.id);
      // Links are told to close just after their nodes. One that is closing decides how its jobs end.
      await nextTurn();
      await Promise.all([...used].flatMap(({ stopped }) => stopped ?? []));
      stopWatching?.();
      for (const inFlight of [...host.open]) inFlight.leave();
      const summary = [...outcomes].map(([word, count]) => `${count} ${word}`).join(", ");
      if (summary) node.warn(`Messages that ended as the node stopped: ${summary}.`);
    };
    stop()
      .catch((error: unknown) => {
        node.warn(toError(error).message);
      })
      .finally(done);
  });
}

function sender(preparer: Preparer, linkFor: (message: Message) => RunningLink): Handler {
  const { spec, info } = preparer;
  return (message, inFlight) => {
    const running = linkFor(message);
    const { link, driver } = running;
    const { payload, request, waitFor } = preparer.prepare(message, inFlight.warn);
    inFlight.running = running;
    if (payload === undefined) {
      inFlight.follow({ outcome: link.reconnect().then((): Outcome => ({ delivery: "sent" })) }, false);
      return;
    }
    const accept = (): AcceptedJob | Promise<AcceptedJob> => {
      if (!spec.send) throw invalid(`${info.type} takes no messages.`);
      return spec.send(driver, payload, request);
    };
    const admission = running.admission(spec.slow ? info.type : "");
    const job = admission.admit(accept, () => ({ place: spec.place?.(payload, request), size: sizeOf(payload) }));
    inFlight.follow(job, waitFor === "accepted");
  };
}

function encoder(preparer: Preparer): Handler {
  const { protocol, spec, form } = preparer;
  const settings = readSettings(protocol, { model: form.model });
  const admission = new AdmissionQueue(settings.maxQueue);
  const encoded = (payload: Buffer): AcceptedJob => ({ outcome: Promise.resolve({ delivery: "encoded", payload }) });
  return (message, inFlight) => {
    const { payload, request } = preparer.prepare(message, inFlight.warn);
    const accept = (): AcceptedJob | Promise<AcceptedJob> => {
      const bytes = payload === undefined ? undefined : spec.encode?.(payload, settings, request);
      if (!bytes) throw invalid("reconnect has no bytes. Turn encodeOnly off and choose a link.");
      return bytes instanceof Promise ? bytes.then(encoded) : encoded(bytes);
    };
    inFlight.follow(
      admission.admit(accept, () => ({ size: sizeOf(payload) })),
      false,
    );
  };
}

function watch(node: Node, { spec, info, form }: Preparer, { driver, link }: RunningLink): (() => void) | undefined {
  if (!spec.watch) return undefined;
  let isClosing = false;
  node.on("close", () => (isClosing = true));
  const emit: Emit = (message, output = 0) => {
    if (isClosing) return false;
    const outputs = Array.from<NodeMessage | null>({ length: output }).fill(null);
    node.send([...outputs, { ...message, placard: { ...message.placard, virtual: link.virtual } }]);
    return true;
  };
  return spec.watch(driver, parse(spec.schema, formFields(info, form)), emit);
}

/** `flow.name`, `global[store].name` and `env.NAME` in a form's template, as in the core template node. */
function contextReader(RED: NodeAPI, node: Node): (name: string) => unknown {
  return (name) => {
    if (name.startsWith("env.")) {
      const value: unknown = RED.util.evaluateNodeProperty(name.slice("env.".length), "env", node, {});
      return isBlank(value) ? undefined : value;
    }
    const match = /^(flow|global)(?:\[(\w+)\])?\.(.+)$/.exec(name);
    if (!match) return undefined;
    const [, scope, store, key] = match;
    try {
      return node.context()[scope as "flow" | "global"].get(key, store);
    } catch (error) {
      const remedy = "Check the name, or copy the value into the message with a change node.";
      throw invalid(`template cannot read {{${name}}}: ${toError(error).message}. ${remedy}`);
    }
  };
}

/** The bytes of the strings and Buffers in the first few levels of a payload. */
function sizeOf(value: unknown, depth = 3): number {
  if (typeof value === "string" || value instanceof Uint8Array) return value.length;
  if (depth < 0 || !(Array.isArray(value) || isRecord(value))) return 8;
  return Object.values(value).reduce<number>((sum, member) => sum + sizeOf(member, depth - 1), 0);
}
