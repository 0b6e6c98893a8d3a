/** Questions about the flow in the editor. */
import { asText, type Values } from "./validate";

/** The nodes of a type that will run on a link. */
export function nodesOnLink(type: string, linkId: unknown): EditorNode[] {
  const isEnabled = (node: EditorNode): boolean => !node.d && !RED.nodes.workspace(node.z ?? "")?.disabled;
  return RED.nodes.filterNodes({ type }).filter((node) => node.link === linkId && !node.encodeOnly && isEnabled(node));
}

export const labelOf = (node: EditorNode): string => RED.utils.getNodeLabel(node, node.id);

/** A link's form, without the editor's bookkeeping. */
export function linkValues(id: unknown): Values {
  const link = RED.nodes.node(asText(id));
  const names = Object.keys((link?._def as NodeDefinition | undefined)?.defaults ?? {});
  return link ? Object.fromEntries(["id", ...names].map((name) => [name, link[name]])) : {};
}

export const isRealLink = ({ transport, useVirtual }: Values): boolean =>
  !["", "virtual"].includes(asText(transport)) && asText(useVirtual) !== "true";

/** The link that a form's previews and checks go by. */
export const linkFor = (form: Values, linkId: unknown): Values =>
  form.encodeOnly ? { model: form.model } : linkValues(linkId);
