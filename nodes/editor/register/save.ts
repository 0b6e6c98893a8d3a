import { isBlank } from "../../../src/base/util";
import type { Values } from "../base/validate";

/** What a form edits: a copy, so that Cancel leaves the node as it was. */
export const copyValues = (node: EditorNode, names: string[]): Values =>
  structuredClone(Object.fromEntries(names.map((name) => [name, node[name]])));

/** Writes the edited values into the node. A field that is unset leaves no trace in the flow. */
export function save(node: EditorNode, names: string[], values: Values): void {
  // Node-RED saves these controls itself, and would add an empty one to a flow that has none.
  for (const name of ["name", "tls"]) {
    const control = $(".red-ui-tray").last().find(`#node-input-${name}, #node-config-input-${name}`);
    if (node[name] === undefined && ["", "_ADD_"].includes(control.val() as string)) control.remove();
  }
  for (const name of names) {
    if (!isBlank(values[name])) node[name] = values[name];
    else if (!isBlank(node[name])) Reflect.deleteProperty(node, name);
  }
}
