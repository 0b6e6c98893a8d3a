/** One control for each kind of simple field. */
import { isBlank } from "../../../src/base/util";
import { dropdown, option, withSuggestions } from "../base/dom";
import { choiceLabel, lookUp, say } from "../base/texts";
import { asText, readNumber } from "../base/validate";
import type { Binding, Control } from "./binding";

const VARIABLE = "${}";
const CUSTOM_COLOR = "#";
/** A larger bound is only a limit, and says nothing of what suits the device. */
const LARGEST_SHOWN = 255;

/** What happens while a field is unset, if the catalogue says. An entry of a list goes by the form around it. */
export const unsetText = ({ field, section }: Binding): string => lookUp(section.place, "unset", field.name);

/** What an empty box stands for, or else what it takes. */
function placeholderOf(binding: Binding): string {
  const { main, control, name, min, max = Infinity } = binding.field;
  if (main) return say("form.fromPayload");
  const range = control === "number" && max <= LARGEST_SHOWN ? say("form.range", { min, max }) : "";
  const fallback = asText(binding.field.default).replace(/^\[\]$/, "");
  return fallback || unsetText(binding) || lookUp(binding.section.place, "placeholders", name) || range;
}

function typed(binding: Binding, element: JQuery, read: (text: string) => unknown = String): JQuery {
  return element
    .val(asText(binding.value))
    .attr({ placeholder: placeholderOf(binding), spellcheck: "false" })
    .on("input", () => {
      const text = element.val() as string;
      binding.change(text === "" ? undefined : read(text));
    });
}

const input = (type: string): JQuery => $("<input>", { type });

export const line: Control = (binding) => typed(binding, input("text"));

export const suggesting =
  (suggest: (binding: Binding) => Promise<string[]> | string[]): Control =>
  (binding) =>
    withSuggestions(line(binding), () => suggest(binding));

function unsetLabel(binding: Binding, labels: Map<string, string>): string {
  const { field, section } = binding;
  const fallback = labels.get(asText(field.default));
  if (fallback) return say("form.default", { value: fallback });
  if (!section.onLink && (field.main ?? field.required)) return say("form.fromPayload");
  if (unsetText(binding)) return unsetText(binding);
  if (section.onLink) return say("form.asModel");
  return field.control === "flag" ? say("form.default", { value: say("form.no") }) : say("form.automatic");
}

/** A list of choices with labels of the caller's own. */
export function select(
  binding: Binding,
  labels: Map<string, string>,
  read: (text: string) => unknown = String,
): JQuery {
  const given = asText(binding.value);
  const current = [...labels.keys()].find((key) => key.toLowerCase() === given.toLowerCase()) ?? given;
  const options = new Map([["", unsetLabel(binding, labels)], ...labels]);
  if (!options.has(current)) options.set(current, current);
  if (binding.section.onLink) options.set(VARIABLE, say("form.variable"));
  const element = dropdown(options, current, (chosen) => {
    if (chosen !== VARIABLE) {
      const picked = labels.has(chosen) ? read(chosen) : chosen;
      binding.change(chosen === "" ? undefined : picked);
      return;
    }
    const box = line({ ...binding, value: VARIABLE }).attr("id", element.attr("id") ?? null);
    element.replaceWith(box);
    (box.trigger("focus")[0] as HTMLInputElement).setSelectionRange(2, 2);
  });
  return element;
}

const choicesOf = ({ field, section }: Binding): Map<string, string> =>
  new Map(field.choices?.map((choice) => [choice, choiceLabel(section.place, field.name, choice)]));

/** A list of choices under headings. Each group takes what it matches of the choices that are left. */
export function grouped(binding: Binding, groups: [title: string, matches: (choice: string) => boolean][]): JQuery {
  const labels = choicesOf(binding);
  const element = select(binding, labels);
  const chosen = element.val() as string;
  element
    .children()
    .filter((_, each) => labels.has($(each).val() as string))
    .remove();
  let left = [...labels];
  for (const [title, matches] of groups) {
    const members = left.filter(([choice]) => matches(choice));
    left = left.filter(([choice]) => !matches(choice));
    if (members.length === 0) continue;
    element.append(
      $("<optgroup>")
        .attr("label", title)
        .append(members.map((member) => option(...member))),
    );
  }
  return element.val(chosen);
}

const color: Control = (binding) => {
  const isCustom = asText(binding.value).startsWith("#");
  const picker = input("color")
    .val(isCustom ? asText(binding.value) : "#00a0ff")
    .attr("aria-label", say("form.customColor"))
    .toggle(isCustom);
  const change = (chosen: unknown): void => {
    picker.toggle(chosen === CUSTOM_COLOR);
    binding.change(chosen === CUSTOM_COLOR ? picker.val() : chosen);
  };
  picker.on("input", () => {
    change(CUSTOM_COLOR);
  });
  const labels = choicesOf(binding).set(CUSTOM_COLOR, say("form.customColor"));
  return $("<div class='placard-inline'>").append(
    select({ ...binding, value: isCustom ? CUSTOM_COLOR : binding.value, change }, labels),
    picker,
  );
};

/** For deeply nested values: Node-RED's own JSON box, with its expanding editor. */
const json: Control = ({ value, change }) => {
  const box = input("text").val(asText(value));
  const holder = $("<div class='placard-json'>").toggleClass("placard-blank", isBlank(value)).append(box);
  let text = asText(value);
  box.typedInput({ types: ["json"] }).on("change", () => {
    if (box.typedInput("value") === text) return;
    text = box.typedInput("value");
    holder.toggleClass("placard-blank", text.trim() === "");
    try {
      change(text.trim() === "" ? undefined : JSON.parse(text));
    } catch {
      change(text);
    }
  });
  return holder;
};

/** A picker can hold only its own format; anything else, such as a variable, is edited as text. */
function picker(type: string, format: RegExp): Control {
  return (binding) =>
    isBlank(binding.value) || format.test(asText(binding.value)) ? typed(binding, input(type)) : line(binding);
}

export const SIMPLE = {
  line,
  bytes: line,
  instant: line,
  lines: (binding) =>
    typeof binding.value === "object" && binding.value ? json(binding) : typed(binding, $("<textarea rows='2'>")),
  number: (binding) => typed(binding, input("text").attr("inputmode", "decimal"), readNumber),
  choice: (binding) => select(binding, choicesOf(binding)),
  flag: (binding) => {
    const labels = new Map([
      ["true", say("form.yes")],
      ["false", say("form.no")],
    ]);
    return select(binding, labels, (text) => text === "true");
  },
  time: picker("time", /^\d\d:\d\d$/),
  date: picker("date", /^\d{4}-\d\d-\d\d$/),
  color,
  json,
} satisfies Record<string, Control>;
