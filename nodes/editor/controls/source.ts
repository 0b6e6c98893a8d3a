/**
 * Node-RED's typedInput around a field's own control, so that any field can come from msg, flow, global or env instead.
 * What it stores is one placeholder.
 */
import { nameInMessage, readPlaceholder, writePlaceholder, type Placeholder } from "../base/placeholders";
import { say } from "../base/texts";
import { acceptInserts, type Binding, type Control } from "./binding";
import { formatControl } from "./format";
import { insertAtCaret } from "./text-target";

const OWN = "own";
const TEXT_CONTROLS = ["line", "lines"];

interface Source {
  type: string;
  path: string;
}

/** typedInput writes a context store as `#:(file)::key`, and a placeholder as `flow[file].key`. */
function toSource({ name }: Placeholder): Source {
  const [, type = "msg", store = "", path = name] = /^(msg|flow|global|env)(?:\[(\w+)\])?\.(.*)$/.exec(name) ?? [];
  return { type, path: store ? `#:(${store})::${path}` : path };
}

function toName({ type, path }: Source): string {
  if (type === "msg") return nameInMessage(path);
  const stored = /^#:\((\w+)\)::(.*)$/.exec(path);
  return stored ? `${type}[${stored[1]}].${stored[2]}` : `${type}.${path}`;
}

export const withSource =
  (control: Control): Control =>
  (binding) =>
    new SourceControl(binding, control).element;

class SourceControl {
  readonly element = $("<div class='placard-source'>");
  private readonly box = $("<input type='text'>");
  private readonly formats = $("<div class='placard-format'>");
  /** What the field's own control holds, which comes back when the user does. */
  private own: unknown;
  private placeholder: Placeholder | undefined;
  /** typedInput reports changes that are none, and also those that this class makes. */
  private reported: string;

  constructor(
    private readonly binding: Binding,
    control: Control,
  ) {
    this.placeholder = readPlaceholder(binding.value);
    this.own = this.placeholder ? undefined : binding.value;
    const change = (value: unknown): void => {
      this.own = value;
      binding.change(value);
    };
    const ownControl = $("<div class='placard-own'>").append(control({ ...binding, value: this.own, change }));
    const source = this.placeholder ? toSource(this.placeholder) : { type: OWN, path: "" };
    // The control comes first, so that it is the one that the row's label names.
    this.element.append(ownControl, this.box.val(source.path), this.formats);
    // Node-RED's own msg type would refuse a CSV heading with a space in it.
    const types = [
      { value: OWN, label: say("source.own"), hasValue: false },
      { value: "msg", label: "msg." },
    ];
    this.box.typedInput({ types: [...types, "flow", "global", "env"], default: source.type });
    this.element.find(".red-ui-typedInput-type-select").attr("aria-label", say("source.title"));
    this.element.find(".red-ui-typedInput-input").last().attr("aria-label", say("source.path"));
    this.reported = JSON.stringify(this.source);
    this.box.on("change", this.update).siblings(".red-ui-typedInput-container").on("input", this.update);
    this.show();
    acceptInserts(this.element, ({ name }) => {
      this.insert(name, ownControl.find("textarea, input[type=text]"));
    });
  }

  private get source(): Source {
    const type = this.box.typedInput("type");
    return { type, path: type === OWN ? "" : this.box.typedInput("value").trim() };
  }

  private readonly update = (): void => {
    const { source } = this;
    if (JSON.stringify(source) === this.reported) return;
    const isFirstChoice = this.element.hasClass("placard-is-own") && source.type === "msg" && source.path === "";
    this.reported = JSON.stringify(source);
    this.placeholder = source.path ? { name: toName(source), format: this.placeholder?.format ?? "" } : undefined;
    this.show();
    if (isFirstChoice) this.box.typedInput("value", "payload");
    else this.report();
  };

  private report(): void {
    const { placeholder, own, binding } = this;
    if (placeholder) binding.change(writePlaceholder(placeholder.name, placeholder.format));
    else binding.change(this.source.type === OWN ? own : undefined);
  }

  private show(): void {
    const { placeholder, binding } = this;
    this.element.toggleClass("placard-is-own", this.source.type === OWN);
    this.formats.empty();
    if (!placeholder || !(TEXT_CONTROLS.includes(binding.field.control) || placeholder.format)) return;
    const change = (format: unknown): void => {
      placeholder.format = (format as string | undefined) ?? "";
      this.report();
    };
    const formats = formatControl(() => binding.section.sample?.valueOf(placeholder.name));
    this.formats.append(formats({ ...binding, value: placeholder.format, change }));
  }

  /** A value joins what has been typed into a text, and otherwise becomes the field's source. */
  private insert(name: string, textBox: JQuery): void {
    const isText = TEXT_CONTROLS.includes(this.binding.field.control) && this.source.type === OWN;
    if (isText && textBox.val()) {
      insertAtCaret(textBox, writePlaceholder(name));
      return;
    }
    const { type, path } = toSource({ name, format: "" });
    this.box.typedInput("type", type).typedInput("value", path);
  }
}
