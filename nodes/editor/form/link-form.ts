/** The form of `placard-link`. It shows only what the chosen protocol, model and transport need. */
import { isBlank } from "../../../src/base/util";
import type { FieldInfo } from "../../../src/schema/field-info";
import { choicesOf, LEADING, linkFieldsFor, titleOf, type Protocols } from "../base/link-fields";
import { pickFields } from "../base/node-fields";
import { lookUp } from "../base/texts";
import { asText, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import { ConnectionTest } from "./connection-test";
import { modelList, printQueues, serialPorts, splitAddress } from "./link-controls";
import { isCommon, optionRow, row, topicFolds } from "./rows";

/** Where the device is comes before how to talk to it. */
const FIRST = ["useVirtual", "path", "host", "port"];

export interface OpenLink {
  protocols: Protocols;
  values: Values;
  id: string;
  isNew: boolean;
}

/** Gives the way to get the values to save. */
export function buildLinkForm(open: OpenLink): () => Values {
  const form = new LinkForm(open);
  return () => form.toSave();
}

const choice = (name: string, choices: readonly string[]): FieldInfo => ({
  name,
  control: "choice",
  required: false,
  choices,
  default: choices[0],
});

class LinkForm {
  private readonly element = $(".placard-link-form").last();
  private readonly tlsRow = $("#node-config-input-tls").closest(".form-row");
  private readonly body = $("<div>").insertBefore(this.tlsRow);
  private readonly folds = $("<div>");
  private readonly test: ConnectionTest;
  private transport: string;
  /** The real device's connection, while the list says "Virtual device". There, a port would be one to listen on. */
  private setAside: Values | undefined;

  constructor(private readonly open: OpenLink) {
    const { protocols, values, id, isNew } = open;
    this.transport = this.choices.transport;
    this.test = new ConnectionTest({
      describe: () => ({ ...values, id }),
      titleOf: (model) => titleOf(protocols, this.choices.protocol, model),
      useModel: (model) => {
        values.model = model;
        this.changed("model");
      },
    });
    this.element.append(this.test.element, this.folds);
    // Not while it is typed, when every port is at first one digit long.
    this.body.on("change", "[data-field=host] input", () => {
      const address = splitAddress(asText(values.host));
      if (!address) return;
      Object.assign(values, address);
      for (const [name, value] of Object.entries(address)) {
        this.body.find(`[data-field=${name}] input`).val(value).trigger("input");
      }
    });
    if (isNew) this.fillInitial();
    this.draw();
  }

  toSave(): Values {
    const { values } = this.open;
    return this.setAside && isBlank(values.port) ? { ...values, ...this.setAside, useVirtual: true } : values;
  }

  private get choices(): ReturnType<typeof choicesOf> {
    return choicesOf(this.open.protocols, this.open.values);
  }

  /** A blank must keep its meaning, so the safer settings are written into a new link. */
  private fillInitial(): void {
    const { protocols, values } = this.open;
    for (const { name, initial } of protocols[this.choices.protocol].fields) values[name] ??= initial;
  }

  private changeProtocol(): void {
    const { protocols, values, isNew } = this.open;
    const initials = Object.values(protocols).flatMap(({ fields }) =>
      fields.filter((field) => field.initial !== undefined),
    );
    for (const name of ["model", "transport", "host", "port", "useVirtual"]) values[name] = undefined;
    for (const { name, initial } of initials) if (isNew && values[name] === initial) values[name] = undefined;
    this.setAside = undefined;
    if (isNew) this.fillInitial();
  }

  private changeTransport(): void {
    const { values } = this.open;
    const { host, port } = values;
    const isVirtual = this.choices.transport === "virtual";
    if (isVirtual && this.transport !== "virtual") {
      const hasAddress = [host, port, values.path, values.printerName].some((value) => !isBlank(value));
      this.setAside = hasAddress ? { transport: this.transport, host, port } : undefined;
      Object.assign(values, { host: undefined, port: undefined, useVirtual: undefined });
    } else if (!isVirtual && this.setAside) {
      Object.assign(values, this.setAside, { transport: values.transport });
      this.setAside = undefined;
    }
  }

  private changed(name: string): void {
    // A variable is being typed, and the form must not be drawn afresh under the caret.
    const isTyping = asText(this.open.values[name]).startsWith("$");
    if (name === "protocol" && !isTyping) this.changeProtocol();
    if (name === "transport" && !isTyping) this.changeTransport();
    if (!isTyping) this.transport = this.choices.transport;
    if (!isTyping && [...LEADING, "serialServer", "useVirtual"].includes(name)) {
      this.draw();
      this.body.find(`[data-field="${name}"]`).find("select, input").first().trigger("focus");
    }
    this.test.reset(this.choices.protocol);
  }

  private draw(): void {
    const { protocols, values } = this.open;
    const { protocol, transport } = this.choices;
    const { models, transports } = protocols[protocol];
    const fields = linkFieldsFor(protocols, values);
    const section: Section = {
      values,
      fields,
      place: { protocol, type: "placard-link", command: transport },
      onLink: true,
      changed: (name) => {
        this.changed(name);
      },
    };
    const titles = new Map(Object.keys(models).map((model) => [model, titleOf(protocols, protocol, model)]));
    const rowOf = (field: FieldInfo): JQuery => {
      if (field.name === "path" && transport === "serial") return row(field, section, serialPorts);
      return field.name === "printerName" ? row(field, section, printQueues) : optionRow(field, section);
    };
    const advice = lookUp(section.place, "hints", `${transport}-transport`);
    this.body
      .empty()
      .append(
        row(choice("protocol", Object.keys(protocols)), section),
        row(choice("model", [...titles.keys()]), section, modelList(titles)),
        row(choice("transport", transports), section),
        advice ? $("<div class='form-row form-tips'>").text(advice) : [],
        [...pickFields(fields, FIRST), ...fields.filter(({ name }) => !FIRST.includes(name))]
          .filter(isCommon)
          .map(rowOf),
      );
    const folded = fields.filter((field) => !isCommon(field));
    this.folds.empty().append(topicFolds(folded, section, (members) => members.map(rowOf)));
    this.tlsRow.toggle(transport === "tcp-server");
    this.test.element.toggle(transport !== "virtual");
    this.test.reset(protocol);
  }
}
