/** The one adapter from a message to a job and back. Every protocol's nodes are this, with their own `NodeSpec`. */
import type { Node, NodeAPI, NodeMessage } from "node-red";
import { invalid, toError } from "../../src/base/errors";
import { parse } from "../../src/schema/parse";
import type { Emit } from "../../src/protocol/protocol";
import { readSettings } from "../../src/protocol/settings";
import { waitUpTo, isBlank, nextTurn } from "../../src/base/util";
import type { AcceptedJob, Outcome } from "../../src/link/job";
import type { ProtocolName } from "../../src/protocols";
import { AdmissionQueue } from "./admission-queue";
import { handleAllNow, handleInTurn } from "./burst";
import { type RunningLink, ADMISSION_GRACE } from "./links/running-link";
import { linkEntry, redirect, runningLink } from "./links/find-link";
import { forgetMessage, keepMessage } from "./editor/last-messages";
import { formFields } from "./form/compile";
import { contextReader } from "./form/context";
import { InFlightMessage, type MessageHost } from "./in-flight-message";
import { measure } from "./links/message-budget";
import { OutcomeReporter } from "./outcome-reporter";
import type { Link } from "../../src/link/link";
import { Preparer, type Prepared } from "./form/prepare";
import type { LinkEntry, NodeConfig, Writer } from "./registry";
import { ENCODE_ONLY, INVALID_FORM, NO_LINK, StatusLine, type Status } from "./status";

type Message = NodeMessage & Record<string, unknown>;
type Handler = (message: Message, inFlight: InFlightMessage) => void;

export function startDeviceNode(RED: NodeAPI, node: Node, config: NodeConfig, protocol: ProtocolName): void {
  const entry = linkEntry(RED, config.link);
  const own = runningLink(entry, protocol);
  const used = new Set(own instanceof Error ? [] : [own]);
  let source: Link | Status = own instanceof Error ? NO_LINK : own.link;
  let handle: Handler;
  const writer: Pick<Writer, "owner" | "canRedirect"> = { owner: undefined, canRedirect: true };
  let formWarnings: string[] = [];
  let stopWatching: (() => void) | undefined;
  try {
    const settings = own instanceof Error ? undefined : own.link.settings;
    const preparer = new Preparer(protocol, config, { outer: contextReader(RED, node) }, settings);
    const { form } = preparer;
    const linkFor = (message: Message): RunningLink => {
      const isRedirected = form.allowRedirect === true && !isBlank(message.placardLink);
      const link = isRedirected ? redirect(entry, protocol, message.placardLink) : own;
      if (link instanceof Error) throw link;
      used.add(link);
      return link;
    };
    handle = form.encodeOnly === true ? encoder(preparer) : sender(preparer, linkFor);
    if (form.encodeOnly === true) source = ENCODE_ONLY;
    if (!(own instanceof Error)) stopWatching = watch(node, preparer, own);
    formWarnings = preparer.warnings;
    // No content can have come from an owner such as this.
    writer.owner = form.encodeOnly === true ? `${node.id}#encodeOnly` : preparer.owner;
    writer.canRedirect = form.allowRedirect === true;
  } catch (error) {
    node.error(`The form cannot work: ${toError(error).message}`);
    source = INVALID_FORM;
    handle = () => {
      throw error;
    };
  }
  const reporter = new OutcomeReporter(node, new StatusLine(node, source));
  const host: MessageHost = { open: new Set(), reporter };
  for (const warning of formWarnings) reporter.logOnce(warning);

  // The editor knows a node in a subflow by one id, whichever instance the message has reached.
  const editorId = typeof config._alias === "string" ? config._alias : node.id;
  node.on("input", (message, send, done) => {
    keepMessage(editorId, message);
    const inFlight = new InFlightMessage(host, { message, send, done });
    const start = (): void => {
      try {
        handle(message, inFlight);
      } catch (error) {
        inFlight.fail(error);
      }
    };
    if (source === ENCODE_ONLY) start();
    else handleInTurn(start);
  });

  const unregister = entry && registerWriter(entry, node.id, { type: config.type, form: config, ...writer });
  node.on("close", (removed: boolean, done: () => void) => {
    if (removed) forgetMessage(editorId);
    reporter.beginClosing();
    handleAllNow();
    unregister?.();
    const leave = (): void => {
      stopWatching?.();
      for (const inFlight of [...host.open]) inFlight.leave();
      reporter.finishClosing();
      done();
    };
    // In a deploy the link goes on, and keeps the jobs. When Node-RED stops, the link decides how they end.
    if (entry?.registry.deploys?.isDeploying) leave();
    else void linksStopped(host, used).then(leave);
  });
}

async function linksStopped({ open }: MessageHost, links: ReadonlySet<RunningLink>): Promise<void> {
  await waitUpTo(ADMISSION_GRACE, Promise.all([...open].flatMap(({ acceptance }) => acceptance ?? [])));
  // Links are told to close just after their nodes.
  await nextTurn();
  await Promise.all([...links].flatMap(({ stopped }) => stopped ?? []));
}

/** Lets the link know whose content to keep after a deploy. Returns the way to undo that. */
function registerWriter(
  { id: linkId, registry }: LinkEntry,
  nodeId: string,
  given: Omit<Writer, "linkId">,
): () => void {
  const writer = { ...given, linkId };
  const ofLink = registry.writersByLink.get(linkId) ?? new Set<Writer>();
  registry.writers.set(nodeId, writer);
  registry.writersByLink.set(linkId, ofLink.add(writer));
  return () => {
    registry.writers.delete(nodeId);
    if (ofLink.delete(writer) && ofLink.size === 0) registry.writersByLink.delete(linkId);
  };
}

/** Runs a step of the protocol's, so that what it refuses is traced back to the form's placeholder. */
function explained<T>(step: () => T | Promise<T>, { explain }: Prepared): T | Promise<T> {
  const rethrow = (error: unknown): never => {
    throw explain(error);
  };
  try {
    const result = step();
    return result instanceof Promise ? result.catch(rethrow) : result;
  } catch (error) {
    return rethrow(error);
  }
}

function sender(preparer: Preparer, linkFor: (message: Message) => RunningLink): Handler {
  const { spec, info } = preparer;
  const prints = info.fields.some(({ name }) => name === "jobId");
  return (message, inFlight) => {
    const running = linkFor(message);
    const { link } = running;
    inFlight.running = running;
    const prepared = preparer.prepare(message, link.settings, inFlight.warn);
    const { payload, request, waitFor } = prepared;
    if (payload === undefined) {
      inFlight.follow({ outcome: link.reconnect().then((): Outcome => ({ delivery: "sent" })) }, "delivered");
      return;
    }
    if (prints) inFlight.jobId = (payload as { jobId?: string }).jobId ?? "";
    const send = (): AcceptedJob | Promise<AcceptedJob> => {
      if (!spec.send) throw invalid(`${info.type} takes no messages.`);
      return spec.send(running.driver, payload, request);
    };
    const findPlace = (): string | undefined => spec.place?.(payload, request);
    inFlight.release = running.budget.hold(message, findPlace);
    const job = running.admission(spec.slow ? info.type : "").admit(
      () => explained(send, prepared),
      () => ({ place: findPlace(), size: measure(payload) }),
    );
    inFlight.follow(job, waitFor);
  };
}

function encoder(preparer: Preparer): Handler {
  const { protocol, spec, form } = preparer;
  const settings = readSettings(protocol, { model: form.model });
  const admission = new AdmissionQueue(settings);
  const encoded = (payload: Buffer): AcceptedJob => ({ outcome: Promise.resolve({ delivery: "encoded", payload }) });
  return (message, inFlight) => {
    const prepared = preparer.prepare(message, settings, inFlight.warn);
    const { payload, request } = prepared;
    const encode = (): AcceptedJob | Promise<AcceptedJob> => {
      const bytes = payload === undefined ? undefined : spec.encode?.(payload, settings, request);
      if (!bytes) throw invalid("reconnect has no bytes. Turn encodeOnly off and choose a link.");
      return bytes instanceof Promise ? bytes.then(encoded) : encoded(bytes);
    };
    const job = admission.admit(
      () => explained(encode, prepared),
      () => ({ size: measure(payload) }),
    );
    inFlight.follow(job, "delivered");
  };
}

function watch(node: Node, { spec, info, form }: Preparer, running: RunningLink): (() => void) | undefined {
  if (!spec.watch) return undefined;
  const fields = parse(spec.schema, formFields(info, form));
  let isClosing = false;
  node.on("close", () => {
    isClosing = true;
  });
  const emit: Emit = (message, output = 0) => {
    if (isClosing) return false;
    const outputs = Array.from<NodeMessage | null>({ length: output }).fill(null);
    node.send([...outputs, { ...message, placard: { ...message.placard, virtual: running.link.virtual } }]);
    return true;
  };
  let stop: (() => void) | undefined;
  const start = (): void => {
    if (!isClosing && !running.link.closed) stop = spec.watch?.(running.driver, fields, emit);
  };
  if (running.starting) void running.starting.then(start);
  else start();
  return () => stop?.();
}
