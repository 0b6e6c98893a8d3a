import type { Node, NodeAPI } from "node-red";
import { invalid, toError } from "../../../src/base/errors";
import { isBlank } from "../../../src/base/util";

/** `flow.name`, `global[store].name` and `env.NAME` on a form, as in the core template node. */
export function contextReader(RED: NodeAPI, node: Node): (name: string) => unknown {
  return (name) => {
    if (name.startsWith("env.")) {
      const value: unknown = RED.util.evaluateNodeProperty(name.slice("env.".length), "env", node, {});
      return isBlank(value) ? undefined : value;
    }
    const match = /^(flow|global)(?:\[(\w+)\])?\.(.+)$/.exec(name);
    if (!match) return undefined;
    const [, scope, store, key] = match;
    try {
      return node.context()[scope as "flow" | "global"].get(key, store);
    } catch (error) {
      const remedy = "Check the name, or copy the value into the message with a change node.";
      throw invalid(`The form cannot read {{${name}}}: ${toError(error).message}. ${remedy}`);
    }
  };
}
