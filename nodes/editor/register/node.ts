/** Registers a node type in the editor, from the description of its schema. */
import type { NodeInfo } from "../../../src/schema/field-info";
import { linkFor } from "../base/flow";
import { applyingFields, commandField, hasPreview, type Look } from "../base/node-fields";
import { fieldLabel, lookUp, say } from "../base/texts";
import { asText, findAdvice, isVariable, type Values } from "../base/validate";
import { knownFault } from "./checks";
import { withForms } from "./load-forms";
import { nodeLabel } from "./node-label";
import { copyValues, save } from "./save";

/** In pixels. A terminal's form has room for 80 columns beside its preview. */
const FORM_WIDTH = { usual: 900, terminal: 1060, narrow: 720, margins: 60 };

/** The protocol of each node type, so that a link made from a node's form starts with the right one. */
export const protocolOfType = new Map<string, string>();

function savedNames(info: NodeInfo): string[] {
  const ofCommands = Object.values(info.commands ?? {}).flatMap(({ fields }) => fields);
  const fields = [...commandField(info), ...info.fields, ...ofCommands, ...info.options];
  return [...new Set(fields.filter(({ payloadOnly }) => !payloadOnly).map(({ name }) => name))];
}

function linkProperty({ protocol }: NodeInfo): NodeProperty {
  const suits = (link: EditorNode): boolean =>
    protocol === "" || isVariable(link.protocol) || (asText(link.protocol).toLowerCase() || "alpha") === protocol;
  return {
    value: "",
    type: "placard-link",
    filter: suits,
    validate(id) {
      const link = RED.nodes.node(asText(id));
      return Boolean(this.encodeOnly) || (link && suits(link)) || [say(link ? "advice.otherDevice" : "advice.noLink")];
    },
  };
}

export function registerNode(info: NodeInfo, { everyday = [], ...look }: Look): void {
  const { type, protocol, inputs, outputs } = info;
  const place = { protocol, type };
  const names = savedNames(info);
  const editedNames = hasPreview(info) ? [...names, "sample"] : names;
  const title = (): string => lookUp(place, "nodes", type) || type;
  let values: Values = {};
  protocolOfType.set(type, protocol);

  const property = (name: string): NodeProperty => ({
    validate(value) {
      const field = applyingFields(info, this).find((candidate) => candidate.name === name);
      const advice = field && findAdvice(field, value);
      return !advice || [`${fieldLabel(place, name)}: ${advice}`];
    },
  });
  // The sample has no fault of its own, so it carries the verdict on the whole form.
  const sample: NodeProperty = {
    validate() {
      const fault = knownFault(this, { protocol, type, form: copyValues(this, names), link: linkFor(this, this.link) });
      return !fault || [fault];
    },
  };

  RED.nodes.registerType(type, {
    category: "Placard",
    ...look,
    inputs,
    outputs,
    defaults: {
      name: { value: "" },
      link: linkProperty(info),
      ...Object.fromEntries(names.map((name) => [name, property(name)])),
      ...(hasPreview(info) && { sample }),
    },
    paletteLabel: title,
    label() {
      return this.name || nodeLabel(this, place);
    },
    labelStyle() {
      return this.name ? "node_label_italic" : "";
    },
    outputLabels: (output) => lookUp(place, "outputs", String(output + 1)),
    onpaletteadd() {
      // The palette's filter reads this, and users look for their device by its make.
      const words = `${title()} ${say(`keywords.${protocol || "preview"}`)}`;
      $(`.red-ui-palette-node[data-palette-type="${type}"]`).attr("data-palette-label", words);
    },
    oneditprepare() {
      values = copyValues(this, editedNames);
      const element = $(".placard-form").last();
      // Node-RED measures the tray when this returns, which may be before the form has loaded.
      const room = $("#red-ui-workspace")[0].getBoundingClientRect().right - FORM_WIDTH.margins;
      const wanted = type === "f8000-screen" ? FORM_WIDTH.terminal : FORM_WIDTH.usual;
      if (hasPreview(info)) {
        element.css("min-width", Math.min(wanted, room)).toggleClass("placard-narrow", room < FORM_WIDTH.narrow);
      }
      const form = { info, everyday, node: this, values, element };
      withForms(({ buildNodeForm }) => {
        buildNodeForm(form);
      });
    },
    oneditsave() {
      const kept = ["sample", ...applyingFields(info, values).map(({ name }) => name)];
      save(this, editedNames, Object.fromEntries(kept.map((name) => [name, values[name]])));
    },
  });
}
