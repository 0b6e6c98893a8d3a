import type { NodeDef } from "node-red";
import type { Device } from "../../src/protocol/device";
import type { DeployState } from "../../src/link/deploy-state";
import type { VirtualDevice } from "../../src/link/virtual-device";
import type { ProtocolName } from "../../src/protocols";
import type { AdmissionQueue } from "./admission-queue";

export type NodeConfig = NodeDef & Record<string, unknown>;

/** A link whose settings were valid. */
export interface RunningLink extends Device {
  protocol: ProtocolName;
  /** The line in which messages wait to be accepted. A slow node type has its own. */
  admission(line: string): AdmissionQueue;
  /** Set once the link has been told to stop. */
  stopped?: Promise<void>;
}

/** A deployed `placard-link`. */
export interface LinkEntry {
  id: string;
  /** Tells this deploy of the link from the others. */
  run: string;
  name: string;
  registry: Registry;
  running?: RunningLink;
  /** Why it is not running. */
  fault?: string;
}

/** What a link leaves to the one that replaces it in a deploy. */
export interface PreviousDeploy {
  protocol: ProtocolName;
  settings: string;
  deployState: DeployState;
  virtual: VirtualDevice | undefined;
}

/** The state of the pack within one Node-RED. */
export interface Registry {
  links: Map<string, LinkEntry>;
  previousDeploys: Map<string, PreviousDeploy>;
  /** The throwaway devices behind the previews of open forms. */
  previews: Map<string, { device: Device; expiry: NodeJS.Timeout }>;
}

export const createRegistry = (): Registry => ({ links: new Map(), previousDeploys: new Map(), previews: new Map() });
