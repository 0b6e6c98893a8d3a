/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
/** All that runs when Node-RED starts. The rest of the pack loads when a flow or the editor first needs it. */
import type { Node, NodeAPI, NodeDef } from "node-red";
import type { ProtocolName } from "../../src/protocols";
import type * as Runtime from "./index";
import type { NodeConfig } from "./registry";

export const runtime = (): typeof Runtime => require("./index") as typeof Runtime;

export function registerNode(RED: NodeAPI, type: string, start: (node: Node, config: NodeConfig) => void): void {
  RED.nodes.registerType(type, function (this: Node, config: NodeDef) {
    RED.nodes.createNode(this, config);
    start(this, config as NodeConfig);
  });
}

/** The whole of a protocol's node file. What the node does is its entry in the protocol's `nodes`. */
export function deviceNode(protocol: ProtocolName, type: string): (RED: NodeAPI) => void {
  return (RED) => {
    registerNode(RED, type, (node, config) => {
      runtime().startDeviceNode(RED, node, config, protocol);
    });
  };
}
