/** One control for each kind of simple field. A control reports only what the user changes; unset is `undefined`. */
import type { FieldInfo } from "../../src/schema/field-info";
import { isBlank } from "../../src/base/util";
import { choiceLabel, lookUp, say, type Place } from "./texts";
import { asText, isValid } from "./validate";

export interface Binding {
  field: FieldInfo;
  value: unknown;
  place: Place;
  /** No message can fill a link's field, so its lists of choices offer an environment variable. */
  onLink?: boolean;
  change: (value: unknown) => void;
}

export type Control = (binding: Binding) => JQuery;

const VARIABLE = "${}";
const CUSTOM_COLOR = "#";
/** A flow is deployed in one request, which Node-RED limits to 5 MB. */
const MAX_UPLOAD = 1024 * 1024;
/** A larger bound is only a limit, and says nothing of what suits the device. */
const LARGEST_SHOWN = 255;

/** What an empty box stands for, or else what it takes. */
function placeholderOf({ field, place }: Binding): string {
  const { main, control, name, min, max = Infinity } = field;
  if (main) return say("fromPayload");
  const range = control === "number" && max <= LARGEST_SHOWN ? say("range", { min, max }) : "";
  return asText(field.default).replace(/^\[\]$/, "") || lookUp(place, "placeholders", name) || range;
}

function typed(binding: Binding, element: JQuery, read: (text: string) => unknown = String): JQuery {
  const { field, value, change } = binding;
  return element
    .val(asText(value))
    .attr({ placeholder: placeholderOf(binding), spellcheck: "false" })
    .toggleClass("input-error", !isValid(field, value))
    .on("input", () => {
      const text = element.val() as string;
      element.toggleClass("input-error", !isValid(field, text));
      change(text === "" ? undefined : read(text));
    });
}

const input = (type: string): JQuery => $("<input>", { type });
const line: Control = (binding) => typed(binding, input("text"));

function select(binding: Binding, labels: Map<string, string>, read: (text: string) => unknown = String): JQuery {
  const { field, value, onLink } = binding;
  const fallback = labels.get(asText(field.default));
  const current = [...labels.keys()].find((key) => key.toLowerCase() === asText(value).toLowerCase()) ?? asText(value);
  const unsetOnNode = (field.main ?? field.required) ? "fromPayload" : "unset";
  const unset = fallback ? say("unsetDefault", { value: fallback }) : say(onLink ? "unsetOnLink" : unsetOnNode);
  const options = new Map([["", unset], ...labels]);
  if (!options.has(current)) options.set(current, current);
  if (onLink) options.set(VARIABLE, say("variable"));
  const element = $("<select>").append([...options].map(([key, label]) => $("<option>").val(key).text(label)));
  return element
    .val(current)
    .toggleClass("input-error", !isValid(field, value))
    .on("change", () => {
      const chosen = element.removeClass("input-error").val() as string;
      if (chosen !== VARIABLE) {
        const picked = labels.has(chosen) ? read(chosen) : chosen;
        binding.change(chosen === "" ? undefined : picked);
        return;
      }
      const box = line({ ...binding, value: VARIABLE }).attr("id", element.attr("id") ?? null);
      element.replaceWith(box);
      (box.trigger("focus")[0] as HTMLInputElement).setSelectionRange(2, 2);
    });
}

const choicesOf = ({ field, place }: Binding): Map<string, string> =>
  new Map(field.choices?.map((choice) => [choice, choiceLabel(place, field.name, choice)]));

/** A list of choices with labels of the caller's own. */
export const labelled = (binding: Binding, labels: Map<string, string>): JQuery => select(binding, labels);

const color: Control = (binding) => {
  const isCustom = asText(binding.value).startsWith("#");
  const picker = input("color")
    .val(isCustom ? asText(binding.value) : "#00a0ff")
    .attr("aria-label", say("customColor"))
    .toggle(isCustom);
  const change = (chosen: unknown): void => {
    picker.toggle(chosen === CUSTOM_COLOR);
    binding.change(chosen === CUSTOM_COLOR ? picker.val() : chosen);
  };
  picker.on("input", () => {
    change(CUSTOM_COLOR);
  });
  const field = { ...binding.field, choices: [...(binding.field.choices ?? []), CUSTOM_COLOR] };
  const labels = choicesOf(binding).set(CUSTOM_COLOR, say("customColor"));
  return $("<div class='placard-inline'>").append(
    select({ ...binding, field, value: isCustom ? CUSTOM_COLOR : binding.value, change }, labels),
    picker,
  );
};

const picture: Control = ({ field, value, change }) => {
  const file = input("file").attr("accept", "image/png,image/jpeg,image/gif,image/webp,image/bmp,image/svg+xml").hide();
  const thumbnail = $("<img class='placard-thumbnail' alt=''>");
  const remark = $("<span class='placard-hint'>");
  const upload = button("fa-upload", say("upload")).on("click", () => file.trigger("click"));
  const remove = button("fa-trash", "").attr("aria-label", say("remove"));
  const show = (url: unknown): void => {
    const isPicture = typeof url === "string" && url.startsWith("data:image/");
    thumbnail.attr("src", isPicture ? url : null).toggle(isPicture);
    remove.toggle(!isBlank(url));
    remark.removeClass("placard-error").text(isBlank(url) && field.main ? say("fromPayload") : "");
  };
  const set = (url: unknown): void => {
    show(url);
    change(url);
  };
  remove.on("click", () => {
    set(undefined);
  });
  file.on("change", () => {
    const chosen = (file[0] as HTMLInputElement).files?.[0];
    const reader = new FileReader();
    reader.onload = () => {
      set(reader.result);
    };
    if (chosen && chosen.size > MAX_UPLOAD) remark.addClass("placard-error").text(say("uploadTooLarge"));
    else if (chosen) reader.readAsDataURL(chosen);
    file.val("");
  });
  show(value);
  return $("<div class='placard-inline'>").append(upload, thumbnail, remove, remark, file);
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

export function button(icon: string, label: string): JQuery {
  return $("<button type='button' class='red-ui-button'>").append(
    $("<i class='fa'>").addClass(icon),
    document.createTextNode(label && ` ${label}`),
  );
}

export const checkbox = (checked: boolean, change: (checked: boolean) => void): JQuery =>
  input("checkbox")
    .prop("checked", checked)
    .on("change", (event) => {
      change((event.target as HTMLInputElement).checked);
    });

export const CONTROLS = {
  line,
  bytes: line,
  instant: line,
  condition: line,
  rules: json,
  lines: (binding) =>
    typeof binding.value === "object" && binding.value ? json(binding) : typed(binding, $("<textarea rows='2'>")),
  number: (binding) =>
    typed(binding, input("text").attr("inputmode", "decimal"), (text) =>
      String(Number(text)) === text ? Number(text) : text,
    ),
  choice: (binding) => select(binding, choicesOf(binding)),
  flag: (binding) =>
    select(
      binding,
      new Map([
        ["true", say("yes")],
        ["false", say("no")],
      ]),
      (text) => text === "true",
    ),
  time: picker("time", /^\d\d:\d\d$/),
  date: picker("date", /^\d{4}-\d\d-\d\d$/),
  color,
  picture,
  json,
} satisfies Record<string, Control>;
