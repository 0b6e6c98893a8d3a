/** The config node. Its link may be older than it, and may outlive it: see `RunningLink`. */
import { randomUUID } from "node:crypto";
import type { TlsOptions } from "node:tls";
import type { Node, NodeAPI } from "node-red";
import { invalid, toError } from "../../src/base/errors";
import { isBlank } from "../../src/base/util";
import { readSettings } from "../../src/protocol/settings";
import { loadProtocol, PROTOCOLS, type ProtocolName } from "../../src/protocols";
import { choice } from "../../src/schema/fields";
import { parse } from "../../src/schema/parse";
import { Deploys } from "./links/deploys";
import type { LinkNode } from "./links/find-link";
import { RunningLink, type LinkPlan } from "./links/running-link";
import { claimStateFolder } from "./links/state-folder";
import type { LinkEntry, NodeConfig, Registry } from "./registry";
import { claimWebName } from "./web/serve";

const PROTOCOL = choice(PROTOCOLS);

export const readProtocol = (given: unknown): ProtocolName =>
  parse(PROTOCOL, isBlank(given) ? PROTOCOLS[0] : given, "protocol");

export function startLinkNode(RED: NodeAPI, node: LinkNode, config: NodeConfig, registry: Registry): void {
  registry.deploys ??= new Deploys(RED, registry);
  const { deploys } = registry;
  const entry: LinkEntry = { id: node.id, run: randomUUID(), name: config.name || node.id, registry };
  node.placard = entry;
  registry.links.set(node.id, entry);
  try {
    entry.running = openLink(RED, node, readPlan(RED, config, entry.name), registry);
    registry.latest.set(node.id, entry.running);
    claimWebName(RED, node, entry);
  } catch (error) {
    entry.fault = toError(error).message;
    node.error(entry.fault);
  }

  node.on("close", (removed: boolean, done: () => void) => {
    registry.links.delete(node.id);
    const running = registry.latest.get(node.id);
    if (!deploys.isDeploying) {
      void Promise.all([running?.stop(), deploys.finish()]).then(() => {
        done();
      });
      return;
    }
    // Until the deploy is over, Node-RED drops what is sent to the nodes that it has closed. So nothing is waited for.
    if (removed && running) void deploys.remove(node.id, running);
    done();
  });
}

function readPlan(RED: NodeAPI, config: NodeConfig, name: string): LinkPlan {
  const protocol = readProtocol(config.protocol);
  const settings = readSettings(loadProtocol(protocol), config);
  return { protocol, name, settings, tls: settings.transport === "tcp-server" ? readTls(RED, config.tls) : undefined };
}

function openLink(RED: NodeAPI, node: Node, plan: LinkPlan, { latest, leaving }: Registry): RunningLink {
  const previous = latest.get(node.id);
  if (previous?.resume(plan, node)) return previous;
  const folder = claimStateFolder(RED, node.id);
  if (folder.problem !== undefined) node.warn(folder.problem);
  try {
    return new RunningLink(plan, { node }, folder, previous, [...leaving]);
  } catch (error) {
    folder.release();
    throw error;
  }
}

/** Reads one of Node-RED's own `tls-config` nodes. A link that asks for TLS never falls back to plain text. */
function readTls(RED: NodeAPI, id: unknown): TlsOptions | undefined {
  if (typeof id !== "string" || id === "") return undefined;
  const node = RED.nodes.getNode(id) as (Node & { addTLSOptions?: (options: TlsOptions) => TlsOptions }) | null;
  const options = node?.addTLSOptions?.({});
  if (options?.pfx ?? (options?.cert && options.key)) return options;
  throw invalid("tls has no certificate and private key. Add both to the TLS configuration, and deploy it.");
}
