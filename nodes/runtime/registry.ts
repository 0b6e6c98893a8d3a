import type { NodeDef } from "node-red";
import type { Device } from "../../src/protocol/device";
import type { RunningLink } from "./links/running-link";

export type NodeConfig = NodeDef & Record<string, unknown>;

/** A deployed `placard-link`. */
export interface LinkEntry {
  id: string;
  /** Tells this deploy of the link from the others. */
  run: string;
  name: string;
  registry: Registry;
  running?: RunningLink;
  /** Where its page is served, if it is. */
  webName?: string;
  /** Why it is not running. */
  fault?: string;
}

/** A deployed node that has a link. */
export interface Writer {
  type: string;
  linkId: string;
  /** Undefined if its form cannot work. */
  owner: string | undefined;
  canRedirect: boolean;
  form: Readonly<Record<string, unknown>>;
}

/** The state of the pack within one Node-RED. */
export interface Registry {
  links: Map<string, LinkEntry>;
  /** The last link of each id, running or not, from which the next takes its connection and its state. */
  latest: Map<string, RunningLink>;
  /** Links that have been deleted or disabled, and are finishing in the background. */
  leaving: Set<RunningLink>;
  writers: Map<string, Writer>;
  writersByLink: Map<string, Set<Writer>>;
  /** Set while there are links. */
  deploys?: { isDeploying: boolean; remove(id: string, running: RunningLink): Promise<void>; finish(): Promise<void> };
  /** What follows `placard/` in the editor's routes. Those come first, so no `webName` can be one of these. */
  adminNames: Set<string>;
  /** The throwaway devices behind the previews of open forms. */
  previews: Map<string, { device: Device; expiry: NodeJS.Timeout }>;
}

export const createRegistry = (): Registry => ({
  links: new Map(),
  latest: new Map(),
  leaving: new Set(),
  writers: new Map(),
  writersByLink: new Map(),
  adminNames: new Set(),
  previews: new Map(),
});
