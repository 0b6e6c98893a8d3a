/** Follows Node-RED's deploys, for what must happen between and after them and belongs to no one node. */
import type { NodeAPI } from "node-red";
import { toError } from "../../../src/base/errors";
import { nodeIdOf } from "../../../src/protocol/request";
import type { Registry } from "../registry";
import type { RunningLink } from "./running-link";
import { logStrandedJobs } from "./stranded";

/** A deploy that never starts its flows, for want of a node type, must not keep ports for good. */
const LONGEST_DEPLOY = 60_000;

export class Deploys {
  /** Whether nodes are being closed for a deploy, and not because Node-RED or its flows are stopping. */
  isDeploying = false;
  private startedConfig: unknown;
  private deadline: NodeJS.Timeout | undefined;
  /** What each node's `owner` was when this process first saw it, which is what a bare id in older state stands for. */
  private readonly firstOwners = new Map<string, string | undefined>();
  private readonly reportedStranded = new Set<string>();

  constructor(
    private readonly RED: NodeAPI,
    private readonly registry: Registry,
  ) {
    RED.events.on("flows:stopping", this.stopping).on("flows:started", this.started);
  }

  /** Stops a link that has been deleted, and forgets it. */
  async remove(id: string, running: RunningLink): Promise<void> {
    const { latest } = this.registry;
    await this.stopInBackground(running);
    if (latest.get(id) !== running) return;
    latest.delete(id);
    running.virtual?.close();
  }

  /** For when Node-RED stops. Waits for the links that are finishing in the background. */
  async finish(): Promise<void> {
    const { registry, RED } = this;
    if (registry.links.size === 0) {
      RED.events.off("flows:stopping", this.stopping).off("flows:started", this.started);
      clearTimeout(this.deadline);
      registry.deploys = undefined;
    }
    await Promise.all([...registry.leaving].map((running) => running.stop()));
  }

  /** In a deploy the event has the new flows already. When Node-RED stops, it has those that were started. */
  private readonly stopping = ({ config }: { config: unknown }): void => {
    this.isDeploying = this.startedConfig !== undefined && config !== this.startedConfig;
    clearTimeout(this.deadline);
    if (this.isDeploying) this.deadline = setTimeout(this.stopUnclaimed, LONGEST_DEPLOY).unref();
    else if (this.registry.links.size === 0) void this.finish();
  };

  private readonly started = ({ config }: { config: unknown }): void => {
    this.startedConfig = config;
    this.isDeploying = false;
    clearTimeout(this.deadline);
    this.stopUnclaimed();
    for (const [id, { owner }] of this.registry.writers) if (!this.firstOwners.has(id)) this.firstOwners.set(id, owner);
    for (const [id, { running }] of this.registry.links) {
      if (running?.starting) {
        void running.starting.then(() => {
          if (!running.stopped && !this.isDeploying) this.retain(id, running);
        });
      } else if (running) this.retain(id, running);
    }
    const starts = [...this.registry.links.values()].flatMap(({ running }) => running?.starting ?? []);
    void Promise.all(starts).then(() => this.reportStranded());
  };

  /** A link that no node has taken up is disabled, or on a disabled tab. It frees its port, and keeps its state. */
  private readonly stopUnclaimed = (): void => {
    const { latest, links } = this.registry;
    for (const [id, running] of latest) if (links.get(id)?.running !== running) void this.stopInBackground(running);
  };

  private async stopInBackground(running: RunningLink): Promise<void> {
    const { leaving } = this.registry;
    leaving.add(running);
    await running.stop();
    // When many links are deleted together, the last one looks for the jobs of all.
    if (leaving.delete(running) && leaving.size === 0) void this.reportStranded();
  }

  private retain(linkId: string, running: RunningLink): void {
    const { writers, writersByLink } = this.registry;
    const mayWrite = (owner: string): boolean => {
      const id = nodeIdOf(owner);
      const writer = writers.get(id);
      if (!writer || (writer.linkId !== linkId && !writer.canRedirect)) return false;
      // A form with a mistake in it says nothing of where it will write.
      return writer.owner === undefined || writer.owner === (owner === id ? this.firstOwners.get(id) : owner);
    };
    const users = [...(writersByLink.get(linkId) ?? [])].flatMap(({ type, owner, form }) =>
      owner ? [{ type, owner, form }] : [],
    );
    try {
      if (!running.link.closed) running.driver.retain?.(mayWrite, users);
    } catch (error) {
      running.link.warn(toError(error).message);
    }
  }

  private reportStranded(): Promise<void> {
    return logStrandedJobs(this.RED, this.registry, this.reportedStranded);
  }
}
