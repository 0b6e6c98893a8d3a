/** The status under a node: its link's state while that is news, and otherwise how its last message ended. */
import type { Node, NodeStatus } from "node-red";
import { errorCode } from "../../src/base/errors";
import type { Link, LinkState, Notice } from "../../src/link/link";

export type Status = Required<Pick<NodeStatus, "fill" | "shape" | "text">>;

/** How a message ended. `text` is such as "printed 1042". */
export type Result = Error | { text: string; warnings: number };

const STATES: Record<LinkState, Status> = {
  connecting: { fill: "yellow", shape: "ring", text: "connecting" },
  connected: { fill: "green", shape: "dot", text: "connected" },
  listening: { fill: "yellow", shape: "ring", text: "listening" },
  idle: { fill: "green", shape: "ring", text: "idle" },
  disconnected: { fill: "red", shape: "ring", text: "disconnected" },
  closed: { fill: "grey", shape: "ring", text: "closed" },
};
const LEVELS: Record<Notice["level"], Status["fill"]> = { info: "blue", warning: "yellow", error: "red" };

export const NO_LINK: Status = { fill: "red", shape: "ring", text: "no link" };
export const INVALID_FORM: Status = { fill: "red", shape: "ring", text: "invalid form" };
export const ENCODE_ONLY: Status = { fill: "grey", shape: "dot", text: "encode only" };

/** Each status goes to every open editor and Status node, so results show no more often than this. */
const RESULTS_PER_PERIOD = 5;
const PERIOD = 1000;

function linkStatus({ state, problem, notice, settings }: Link): Status {
  // Each retry would otherwise flash "connecting" at the flow's Status nodes.
  if (problem !== undefined) return STATES.disconnected;
  if (state !== "connected" && state !== "idle") return STATES[state];
  if (notice) return { fill: LEVELS[notice.level], shape: "dot", text: notice.text };
  // UDP has no connection to vouch for.
  return settings.transport === "udp" ? { ...STATES.connected, shape: "ring", text: "ready" } : STATES[state];
}

function withResult(status: Status, result: Result | undefined): Status {
  if (!result || status.fill === "red") return status;
  if (result instanceof Error) {
    return { fill: "red", shape: "dot", text: (errorCode(result) ?? "error").toLowerCase().replace("_", " ") };
  }
  if (status.fill === "yellow") return status;
  const { text, warnings } = result;
  if (warnings > 0) {
    return { fill: "yellow", shape: "dot", text: `${text}, ${warnings} warning${warnings > 1 ? "s" : ""}` };
  }
  return status.fill === "blue" ? status : { ...status, text };
}

function isSameResult(a: Result | undefined, b: Result): boolean {
  if (!a || a instanceof Error || b instanceof Error) return false;
  return a.text === b.text && a.warnings === b.warnings;
}

/** Only changes are sent. */
export class StatusLine {
  private result: Result | undefined;
  private shown = "";
  private isStopped = false;
  private shownInPeriod = 0;
  private period: NodeJS.Timeout | undefined;

  constructor(
    private readonly node: Node,
    private readonly source: Link | Status,
  ) {
    if ("settings" in source) source.on("status", this.linkChanged);
    this.update();
  }

  report(result: Result): void {
    if (this.isStopped || isSameResult(this.result, result)) return;
    this.result = result;
    this.period ??= setTimeout(this.endPeriod, PERIOD).unref();
    if (this.shownInPeriod < RESULTS_PER_PERIOD && this.update()) this.shownInPeriod++;
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.period);
    if ("settings" in this.source) this.source.off("status", this.linkChanged);
  }

  private readonly endPeriod = (): void => {
    this.period = undefined;
    this.shownInPeriod = 0;
    this.update();
  };

  private readonly linkChanged = (): void => {
    if ("settings" in this.source && this.source.problem !== undefined) this.result = undefined;
    this.update();
  };

  /** Gives whether the status has changed. */
  private update(): boolean {
    const { source } = this;
    let status = withResult("settings" in source ? linkStatus(source) : source, this.result);
    if ("settings" in source && source.virtual) {
      status = { ...status, text: status.text === "connected" ? "virtual" : `virtual, ${status.text}` };
    }
    const key = `${status.fill} ${status.shape} ${status.text}`;
    if (key === this.shown || this.isStopped) return false;
    this.shown = key;
    this.node.status({ ...status });
    return true;
  }
}
