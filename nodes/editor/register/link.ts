/** Registers `placard-link` in the editor. */
import { isRealLink } from "../base/flow";
import { choicesOf, LEADING, linkFieldsFor, titleOf, type Protocols } from "../base/link-fields";
import { fieldLabel, lookUp } from "../base/texts";
import { asText, findAdvice, isVariable, type Values } from "../base/validate";
import { withForms } from "./load-forms";
import { protocolOfType } from "./node";
import { copyValues, save } from "./save";
import { addSidebar, removeSidebar } from "./sidebar-tab";

/** The field that says where the device is, for transports without a host. */
const TARGETS: Record<string, string> = { serial: "path", file: "path", system: "printerName" };

export function registerLink(protocols: Protocols): void {
  const namesOf = (protocol: string): string[] => protocols[protocol].fields.map(({ name }) => name);
  const names = [...new Set([...LEADING, ...Object.keys(protocols).flatMap(namesOf)])];
  let edited: () => Values;
  const property = (name: string): NodeProperty => ({
    validate(value) {
      const field = linkFieldsFor(protocols, this).find((candidate) => candidate.name === name);
      const advice = field && findAdvice(field, value);
      return !advice || [`${fieldLabel(choicesOf(protocols, this), name)}: ${advice}`];
    },
  });

  RED.nodes.registerType("placard-link", {
    category: "config",
    defaults: {
      name: { value: "" },
      ...Object.fromEntries(names.map((name) => [name, property(name)])),
      tls: { value: "", type: "tls-config", required: false },
    },
    label() {
      const { protocol, model, transport } = choicesOf(protocols, this);
      const target = asText(this[TARGETS[transport] ?? "host"]) || transport;
      const way = isRealLink(this) ? target : lookUp({ protocol }, "status", "virtual");
      return this.name || `${titleOf(protocols, protocol, model)} (${way})`;
    },
    oneditprepare() {
      const values = copyValues(this, names);
      const isNew = !RED.nodes.node(this.id);
      const opener = RED.editor
        .getEditStack()
        .map(({ type }) => protocolOfType.get(type))
        .findLast(Boolean);
      if (isNew) values.protocol ??= opener ?? choicesOf(protocols, values).protocol;
      edited = () => values;
      withForms(({ buildLinkForm }) => {
        edited = buildLinkForm({ protocols, values, id: this.id, isNew });
      });
    },
    oneditsave() {
      const values = edited();
      // Settings of another transport are kept, for users who switch between them.
      const kept = isVariable(values.protocol)
        ? names
        : [...LEADING, ...namesOf(choicesOf(protocols, values).protocol)];
      save(this, names, Object.fromEntries(kept.map((name) => [name, values[name]])));
    },
    onpaletteadd: addSidebar,
    onpaletteremove: removeSidebar,
  });
}
