/** How a node finds its link, or the `NO_LINK` error that says why it has none. */
import type { Node, NodeAPI } from "node-red";
import { PlacardError, quote } from "../../../src/base/errors";
import type { ProtocolName } from "../../../src/protocols";
import type { LinkEntry } from "../registry";
import type { RunningLink } from "./running-link";

export type LinkNode = Node & { placard?: LinkEntry };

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
  if (matches.length > 1) {
    return noLink(`msg.placardLink is ${quote(name)}, but ${matches.length} links have that name. Rename one.`);
  }
  const names = links.slice(0, 20).map((link) => link.name);
  return noLink(`msg.placardLink is ${quote(name)}, but must name a link for ${protocol}: ${names.join(", ")}.`);
}
