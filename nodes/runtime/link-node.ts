import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { TlsOptions } from "node:tls";
import type { Node, NodeAPI } from "node-red";
import { openDevice } from "../../src/protocol/device";
import { invalid, PlacardError, quote, toError } from "../../src/base/errors";
import { choice } from "../../src/schema/fields";
import { parse } from "../../src/schema/parse";
import { readSettings } from "../../src/protocol/settings";
import { waitUpTo, isBlank } from "../../src/base/util";
import { DeployState } from "../../src/link/deploy-state";
import type { Link } from "../../src/link/link";
import { loadProtocol, PROTOCOLS, type ProtocolName } from "../../src/protocols";
import { AdmissionQueue } from "./admission-queue";
import type { NodeConfig, LinkEntry, Registry, RunningLink } from "./registry";

type LinkNode = Node & { placard?: LinkEntry };

/** How long a deploy waits for messages that are still being prepared or spooled. */
export const ADMISSION_GRACE = 3000;

/** A link that has been up for this long has recovered, so its next failure is news even if the reason is the same. */
const RECOVERED = 60_000;

const PROTOCOL = choice(PROTOCOLS);

export const readProtocol = (given: unknown): ProtocolName =>
  parse(PROTOCOL, isBlank(given) ? PROTOCOLS[0] : given, "protocol");

export function startLinkNode(RED: NodeAPI, node: LinkNode, config: NodeConfig, registry: Registry): void {
  const entry: LinkEntry = { id: node.id, run: randomUUID(), name: config.name || node.id, registry };
  registry.links.set(node.id, (node.placard = entry));
  const admissions = new Map<string, AdmissionQueue>();
  try {
    entry.running = openLink(RED, node, config, entry, admissions);
  } catch (error) {
    entry.fault = toError(error).message;
    node.error(entry.fault);
  }
  const { running } = entry;

  const prune = (): void => running?.driver.retain?.((owner) => Boolean(RED.nodes.getNode(owner)), []);
  if (running) logProblems(node, running.link);
  RED.events.on("flows:started", prune);
  // Each link listens, and 200 links are no leak.
  RED.events.setMaxListeners(RED.events.getMaxListeners() && RED.events.getMaxListeners() + 1);

  node.on("close", (removed: boolean, done: () => void) => {
    RED.events.off("flows:started", prune);
    RED.events.setMaxListeners(RED.events.getMaxListeners() && RED.events.getMaxListeners() - 1);
    registry.links.delete(node.id);
    const stop = async (): Promise<void> => {
      await waitUpTo(ADMISSION_GRACE, Promise.all([...admissions.values()].map(({ idle }) => idle)));
      await running?.link.close();
      if (!removed) return;
      registry.previousDeploys.get(node.id)?.virtual?.close();
      registry.previousDeploys.delete(node.id);
    };
    const stopped = stop().catch((error: unknown) => {
      node.warn(toError(error).message);
    });
    if (running) running.stopped = stopped;
    void stopped.then(done);
  });
}

/** Logs why a link is down, but not at each retry, nor each time that a device takes the call and hangs up. */
function logProblems(node: Node, link: Link): void {
  let logged: string | undefined;
  let upSince: number | undefined;
  link.on("status", () => {
    if (link.problem === undefined) {
      upSince ??= performance.now();
      return;
    }
    const hadRecovered = upSince !== undefined && performance.now() - upSince > RECOVERED;
    if (hadRecovered || link.problem !== logged) node.warn(link.problem);
    logged = link.problem;
    upSince = undefined;
  });
}

function openLink(
  RED: NodeAPI,
  node: Node,
  config: NodeConfig,
  entry: LinkEntry,
  admissions: Map<string, AdmissionQueue>,
): RunningLink {
  const protocolName = readProtocol(config.protocol);
  const protocol = loadProtocol(protocolName);
  const settings = readSettings(protocol, config);
  const { previousDeploys } = entry.registry;
  const previous = previousDeploys.get(node.id);
  const deployState = previous?.protocol === protocolName ? previous.deployState : new DeployState();
  const isSame = previous?.protocol === protocolName && previous.settings === JSON.stringify(settings);
  if (!isSame) previous?.virtual?.close();
  const { userDir } = RED.settings;
  const device = openDevice(protocol, settings, {
    name: entry.name,
    tls: settings.transport === "tcp-server" ? readTls(RED, config.tls) : undefined,
    virtual: isSame ? previous.virtual : undefined,
    directory: userDir ? join(userDir, "placard", encodeURIComponent(node.id).replace(/^\./, "%2E")) : undefined,
    deployState,
    warn: (text) => {
      node.warn(text);
    },
  });
  previousDeploys.set(node.id, {
    protocol: protocolName,
    settings: JSON.stringify(settings),
    deployState,
    virtual: device.virtual,
  });
  const admission = (line: string): AdmissionQueue => {
    const found = admissions.get(line) ?? new AdmissionQueue(settings.maxQueue);
    admissions.set(line, found);
    return found;
  };
  return { ...device, protocol: protocolName, admission };
}

/** Reads one of Node-RED's own `tls-config` nodes. A link that asks for TLS never falls back to plain text. */
function readTls(RED: NodeAPI, id: unknown): TlsOptions | undefined {
  if (typeof id !== "string" || id === "") return undefined;
  const node = RED.nodes.getNode(id) as (Node & { addTLSOptions?: (options: TlsOptions) => TlsOptions }) | null;
  const options = node?.addTLSOptions?.({});
  if (options?.pfx ?? (options?.cert && options.key)) return options;
  throw invalid("tls has no certificate and private key. Add both to the TLS configuration, and deploy it.");
}

export function linkEntry(RED: NodeAPI, id: unknown): LinkEntry | undefined {
  return typeof id === "string" ? (RED.nodes.getNode(id) as LinkNode | null)?.placard : undefined;
}

const noLink = (message: string): PlacardError => new PlacardError("NO_LINK", message);

/** The running link behind an entry, or the `NO_LINK` error that says why there is none. */
export function runningLink(entry: LinkEntry | undefined, protocol?: ProtocolName): RunningLink | PlacardError {
  if (!entry) return noLink("The node's link is missing or disabled. Choose a link in its form, and deploy.");
  if (!entry.running) return noLink(`The link "${entry.name}" is not set up: ${entry.fault ?? ""}`);
  if (protocol === undefined || entry.running.protocol === protocol) return entry.running;
  return noLink(`The link "${entry.name}" is for ${entry.running.protocol}. Choose a link for ${protocol}.`);
}

/** The link that `msg.placardLink` names. */
export function redirect(
  own: LinkEntry | undefined,
  protocol: ProtocolName,
  name: unknown,
): RunningLink | PlacardError {
  if (!own) return runningLink(own);
  const links = [...own.registry.links.values()].filter(({ running }) => running?.protocol === protocol);
  const matches = links.filter((link) => link.name === (typeof name === "number" ? String(name) : name));
  if (matches.length === 1) return runningLink(matches[0]);
  if (matches.length > 1)
    return noLink(`msg.placardLink is ${quote(name)}, but ${matches.length} links have that name. Rename one.`);
  const names = links.slice(0, 20).map((link) => link.name);
  return noLink(`msg.placardLink is ${quote(name)}, but must name a link for ${protocol}: ${names.join(", ")}.`);
}
