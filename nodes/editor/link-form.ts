/** The form of `placard-link`. It shows only what the chosen protocol, model and transport need. */
import type { FieldInfo, ProtocolInfo } from "../../src/schema/field-info";
import type { TestView } from "../../src/protocol/views";
import { call, messageOf } from "./api";
import { button, CONTROLS, labelled, type Control } from "./controls";
import { protocolOfType } from "./node-form";
import { isCommon, optionRow, row, save, topicFolds, type Section } from "./rows";
import { addSidebar, removeSidebar } from "./sidebar";
import { fieldLabel, lookUp, say } from "./texts";
import { asText, isValid, isVariable, type FormField, type Values } from "./validate";

type Protocols = Record<string, ProtocolInfo>;

/** The choices that decide which other fields there are. */
const LEADING = ["protocol", "model", "transport"];

/** A link's three leading choices, with blanks and variables resolved to what the form should show. */
function choicesOf(protocols: Protocols, values: Values): { protocol: string; model: string; transport: string } {
  const pick = (given: unknown, known: readonly string[]): string =>
    known.find((name) => name === asText(given).toLowerCase()) ?? known[0];
  const protocol = pick(values.protocol, Object.keys(protocols));
  const { models, transports } = protocols[protocol];
  return { protocol, model: pick(values.model, Object.keys(models)), transport: pick(values.transport, transports) };
}

/** Most models go by their maker's name in every language. */
const titleOf = (protocols: Protocols, protocol: string, model: string): string =>
  lookUp({ protocol }, "choices", `model/${model}`) || protocols[protocol].models[model].title;

/** The fields that this link needs, each with the default that its model gives it. */
function fieldsFor(protocols: Protocols, values: Values): FormField[] {
  const { protocol, model, transport } = choicesOf(protocols, values);
  const { fields, models, transportDefaults } = protocols[protocol];
  const defaults = { ...models[model].defaults, ...transportDefaults[transport] };
  const applies = (only: readonly string[] | undefined, chosen: string, given: unknown): boolean =>
    !only || only.includes(chosen) || isVariable(given);
  const listens = transport === "virtual" || transport === "tcp-server";
  const isNeeded = (field: FieldInfo): boolean => {
    const flag = fields.find(({ name }) => name === field.alsoWith);
    if (flag && isNeeded(flag) && asText(values[flag.name] ?? defaults[flag.name]) === "true") return true;
    return applies(field.transports, transport, values.transport) && applies(field.models, model, values.model);
  };
  return fields.filter(isNeeded).map((field) => {
    const shown = { ...field, default: defaults[field.name] ?? field.default };
    if (field.name === "host" && listens) shown.default = "127.0.0.1";
    if (field.name === "port" && transport === "virtual") shown.default = undefined;
    if (!["path", "host", "port"].includes(field.name)) return shown;
    return {
      ...shown,
      common: transport !== "virtual",
      needed: transport !== "virtual" && shown.default === undefined,
    };
  });
}

export function registerLink(protocols: Protocols): void {
  const names = [
    ...new Set([...LEADING, ...Object.values(protocols).flatMap(({ fields }) => fields.map(({ name }) => name))]),
  ];
  let values: Values = {};
  const property = (name: string): NodeProperty => ({
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- two parameters let a validator give its reason
    validate(value, _options) {
      const field = fieldsFor(protocols, this).find((candidate) => candidate.name === name);
      return !field || isValid(field, value) || say("invalid", { field: fieldLabel(choicesOf(protocols, this), name) });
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
      const target = transport === "serial" || transport === "file" ? this.path : this.host;
      const way = transport === "virtual" ? lookUp({ protocol }, "status", "virtual") : asText(target) || transport;
      return this.name || `${titleOf(protocols, protocol, model)} (${way})`;
    },
    oneditprepare() {
      values = structuredClone(Object.fromEntries(names.map((name) => [name, this[name]])));
      const opener = RED.editor
        .getEditStack()
        .map(({ type }) => protocolOfType.get(type))
        .findLast(Boolean);
      if (!RED.nodes.node(this.id)) values.protocol ??= opener ?? choicesOf(protocols, values).protocol;
      buildForm(protocols, values, this.id);
    },
    oneditsave() {
      // Settings of another transport are kept, for users who switch between the virtual and the real device.
      const known = [...LEADING, ...protocols[choicesOf(protocols, values).protocol].fields.map(({ name }) => name)];
      const kept = isVariable(values.protocol) ? names : known;
      save(this, names, Object.fromEntries(kept.map((name) => [name, values[name]])));
    },
    onpaletteadd: addSidebar,
    onpaletteremove: removeSidebar,
  });
}

/** A typed path always works; the ports that the runtime can list are offered under it. */
const portControl: Control = (binding) => {
  const offers = $("<datalist id='placard-ports'>");
  call<{ path: string; maker?: string }[]>("GET", "ports").then(
    (ports) =>
      offers.append(
        ports.map(({ path, maker }) =>
          $("<option>")
            .val(path)
            .text(maker ?? ""),
        ),
      ),
    () => offers.remove(),
  );
  return $("<div>").append(CONTROLS.line(binding).attr("list", "placard-ports"), offers);
};

function buildForm(protocols: Protocols, values: Values, id: string): void {
  const form = $(".placard-link-form");
  const tlsRow = $("#node-config-input-tls").closest(".form-row");
  const body = $("<div>").insertBefore(tlsRow);
  const tester = testRow(() => ({ ...values, id })).appendTo(form);
  const changed = (name: string): void => {
    if (name === "protocol") Object.assign(values, { model: undefined, transport: undefined });
    // A virtual link with a port listens on it, which nobody means by switching a real device off.
    const isLeading = LEADING.includes(name) && !asText(values[name]).startsWith("$");
    if (isLeading && name !== "model" && choicesOf(protocols, values).transport === "virtual") {
      Object.assign(values, { host: undefined, port: undefined });
    }
    if (isLeading || name === "serialServer") {
      fill();
      body.find(`[data-field="${name}"] select`).trigger("focus");
    }
    tester.find(".placard-remarks").empty();
  };
  const fill = (): void => {
    const { protocol, transport } = choicesOf(protocols, values);
    const { models, transports } = protocols[protocol];
    const section: Section = {
      values,
      place: { protocol, type: "placard-link", command: transport },
      onLink: true,
      changed,
    };
    const choice = (name: string, choices: readonly string[]): FieldInfo => ({
      name,
      control: "choice",
      required: false,
      choices,
      default: choices[0],
    });
    const titles = new Map(Object.keys(models).map((model) => [model, titleOf(protocols, protocol, model)]));
    const rowOf = (field: FieldInfo): JQuery => {
      if (field.name === "path" && transport === "serial") return row(field, section, portControl);
      return isVariable(values[field.name]) ? row(field, section) : optionRow(field, section);
    };
    const fields = fieldsFor(protocols, values);
    const advice = lookUp(section.place, "hints", `${transport}-transport`);
    body.empty().append(
      row(choice("protocol", Object.keys(protocols)), section),
      row(choice("model", [...titles.keys()]), section, (binding) => labelled(binding, titles)),
      row(choice("transport", transports), section),
      advice ? $("<div class='form-row form-tips'>").text(advice) : [],
      fields.filter(isCommon).map(rowOf),
    );
    form.children(".placard-fold").remove();
    form.append(topicFolds(fields, section, rowOf));
    tlsRow.toggle(transport === "tcp-server");
    tester.toggle(transport !== "virtual");
  };
  fill();
}

function testRow(describe: () => object): JQuery {
  const remarks = $("<div class='placard-remarks' role='status'>");
  const report = ({ ok, message }: TestView): void => {
    remarks.empty().append(
      $("<div>")
        .addClass(ok ? "placard-success" : "placard-error")
        .text(message),
    );
    start.prop("disabled", false);
  };
  const start = button("fa-plug", say("test")).on("click", () => {
    start.prop("disabled", true);
    remarks.text(say("testing"));
    call<TestView>("POST", "test", describe()).then(report, (error: unknown) => {
      report({ ok: false, message: messageOf(error) });
    });
  });
  return $("<div class='form-row placard-row placard-test'>").append(
    $("<label>"),
    $("<div class='placard-control'>").append(start, remarks),
  );
}
