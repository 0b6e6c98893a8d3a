import type { Node, NodeStatus } from "node-red";
import { errorCode } from "../../src/base/errors";
import type { Link, LinkState, Notice } from "../../src/link/link";

type Status = Required<Pick<NodeStatus, "fill" | "shape" | "text">>;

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

function linkStatus({ state, problem, notice, settings }: Link): Status {
  // Each retry would otherwise flash "connecting" at the flow's Status nodes.
  if (problem !== undefined) return STATES.disconnected;
  if (state !== "connected" && state !== "idle") return STATES[state];
  if (notice) return { fill: LEVELS[notice.level], shape: "dot", text: notice.text };
  // UDP has no connection to vouch for.
  return settings.transport === "udp" ? { ...STATES.connected, shape: "ring", text: "ready" } : STATES[state];
}

/** Keeps a node's status true: its link's state, or the failure of its last message. Only changes are sent. */
export class StatusLine {
  private failure: string | undefined;
  private shown = "";
  private stopped = false;

  constructor(
    private readonly node: Node,
    private readonly source: Link | Status,
  ) {
    if ("settings" in source) source.on("status", this.linkChanged);
    this.update();
  }

  /** Notes how the latest message ended. */
  report(error: Error | undefined): void {
    const failure = error && (errorCode(error) ?? "error").toLowerCase().replace("_", " ");
    if (failure === this.failure) return;
    this.failure = failure;
    this.update();
  }

  stop(): void {
    this.stopped = true;
    if ("settings" in this.source) this.source.off("status", this.linkChanged);
  }

  private readonly linkChanged = (): void => {
    if ("settings" in this.source && this.source.problem !== undefined) this.failure = undefined;
    this.update();
  };

  private update(): void {
    const { source, failure } = this;
    let look = "settings" in source ? linkStatus(source) : source;
    if (failure !== undefined && look.fill !== "red") look = { fill: "red", shape: "dot", text: failure };
    if ("settings" in source && source.virtual) {
      look = { ...look, text: look.text === "connected" ? "virtual" : `virtual, ${look.text}` };
    }
    const key = `${look.fill} ${look.shape} ${look.text}`;
    if (key === this.shown || this.stopped) return;
    this.shown = key;
    this.node.status({ ...look });
  }
}
