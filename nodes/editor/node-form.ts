/** Registers a node type in the editor. Its form is made from the description of its schema. */
import type { FieldInfo, NodeInfo } from "../../src/schema/field-info";
import { labelled } from "./controls";
import { Preview } from "./preview";
import { fold, foldedRows, optionRow, row, save, unfoldIfFew, type Section } from "./rows";
import { choiceLabel, fieldLabel, lookUp, say } from "./texts";
import { asText, isValid, type Values } from "./validate";

export interface Look {
  color: string;
  icon: string;
}

const commandOf = (values: Values): string => asText(values.command).toLowerCase();

/** The fields that apply with the command that `values` has chosen. */
function fieldsFor({ fields, options, commands }: NodeInfo, values: Values): FieldInfo[] {
  const command = commandOf(values);
  if (!commands) return unfoldIfFew(fields);
  const own = Object.hasOwn(commands, command) ? unfoldIfFew(commands[command].fields) : [];
  return [...own, ...options.filter((option) => option.commands?.includes(command)), ...fields];
}

function commandField({ commands }: NodeInfo): FieldInfo[] {
  return commands ? [{ name: "command", control: "choice", required: true, choices: Object.keys(commands) }] : [];
}

/** The protocol of each node type, so that a link made from a node's form starts with the right one. */
export const protocolOfType = new Map<string, string>();

export function registerNode(info: NodeInfo, look: Look): void {
  const { type, protocol, inputs, outputs } = info;
  const place = { protocol, type };
  const everyField = [
    ...commandField(info),
    ...info.fields,
    ...Object.values(info.commands ?? {}).flatMap(({ fields }) => fields),
  ];
  const names = [
    ...new Set([...everyField, ...info.options].filter(({ payloadOnly }) => !payloadOnly).map(({ name }) => name)),
  ];
  const applying = (values: Values): FieldInfo[] => [
    ...commandField(info),
    ...fieldsFor(info, values),
    ...info.options,
  ];
  const title = (): string => lookUp(place, "nodes", type) || type;
  let values: Values = {};
  protocolOfType.set(type, protocol);

  const property = (name: string): NodeProperty => ({
    // Node-RED takes a string as the reason for a failure only from a validator with two parameters.
    // eslint-disable-next-line @typescript-eslint/no-unused-vars
    validate(value, _options) {
      const field = applying(this).find((candidate) => candidate.name === name);
      return !field || isValid(field, value) || say("invalid", { field: fieldLabel(place, name) });
    },
  });

  RED.nodes.registerType(type, {
    category: "Placard",
    ...look,
    inputs,
    outputs,
    defaults: {
      name: { value: "" },
      link: {
        value: "",
        type: "placard-link",
        filter: (link) => protocol === "" || (link.protocol || "alpha") === protocol,
        validate(id) {
          return Boolean(this.encodeOnly) || (typeof id === "string" && RED.nodes.node(id) !== undefined);
        },
      },
      ...Object.fromEntries(names.map((name) => [name, property(name)])),
    },
    paletteLabel: title,
    label() {
      return this.name || (commandOf(this) ? choiceLabel(place, "command", commandOf(this)) : title());
    },
    labelStyle() {
      return this.name ? "node_label_italic" : "";
    },
    outputLabels: (output) => lookUp(place, "outputs", String(output + 1)),
    oneditprepare() {
      values = structuredClone(Object.fromEntries(names.map((name) => [name, this[name]])));
      buildForm(info, values);
    },
    oneditsave() {
      // What was typed for another command is dropped.
      save(this, names, Object.fromEntries(applying(values).map(({ name }) => [name, values[name]])));
    },
  });
}

function buildForm(info: NodeInfo, values: Values): void {
  const { type, protocol } = info;
  const linkSelect = $("#node-input-link");
  const preview = new Preview(() => {
    const link = values.encodeOnly ? { model: values.model } : RED.nodes.node(linkSelect.val() as string);
    const plain = Object.entries(link ?? {}).filter(
      ([, value]) => typeof value !== "function" && (typeof value !== "object" || Array.isArray(value)),
    );
    return { protocol, type, form: values, link: Object.fromEntries(plain.filter(([name]) => name !== "users")) };
  });
  const hasPreview = info.inputs > 0 && protocol !== "";
  const body = $("<div>");
  const section: Section = {
    values,
    place: { protocol, type },
    changed: (name) => {
      if (name === "command") fillBody();
      if (name === "encodeOnly") showLinkOrModel();
      if (hasPreview) preview.refresh();
    },
  };
  const fillBody = (): void => {
    const own = { ...section, place: { ...section.place, command: commandOf(values) } };
    preview.element.detach();
    const hint = lookUp(section.place, "hints", commandOf(values) || type);
    body
      .empty()
      .append(
        hint ? $("<div class='form-row form-tips'>").text(hint) : [],
        foldedRows(fieldsFor(info, values), own, hasPreview ? preview.element : $()),
      );
  };
  const optionOf = (field: FieldInfo): JQuery =>
    field.name === "model"
      ? row(field, section, (binding) => labelled(binding, new Map(field.choices?.map((model) => [model, model]))))
      : optionRow(field, section);
  const general = info.options
    .filter(({ commands }) => !commands)
    .sort((a, b) => Number(a.encoding ?? 0) - Number(b.encoding ?? 0));
  const options = fold(say("messages"), general, values, optionOf);
  const showLinkOrModel = (): void => {
    linkSelect.closest(".form-row").toggle(!values.encodeOnly);
    for (const { name } of general.filter(({ encoding }) => encoding)) {
      options.find(`[data-field="${name}"]`).toggle(Boolean(values.encodeOnly));
    }
  };

  $(".placard-form")
    .last()
    .append(
      commandField(info).map((field) => row(field, section)),
      body,
      options,
    );
  fillBody();
  showLinkOrModel();
  if (!hasPreview) return;
  linkSelect.on("change", () => {
    preview.refresh();
  });
  preview.refresh();
}
