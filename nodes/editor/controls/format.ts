/** The menu of formats for a value. */
import { dropdown } from "../base/dom";
import { proposeSums } from "../base/proposals";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import type { Control } from "./binding";
import { line } from "./simple";

const OTHER = "…";
const CURRENCIES = ["EUR", "USD", "GBP", "CNY", "JPY", "INR"];
/** Each has its label under `formats.<format>`. */
const FORMATS = [
  "fixed 0",
  "fixed 1",
  "fixed 2",
  "number",
  "number 2",
  "percent",
  "date",
  "time",
  "datetime",
  "upper",
  "lower",
];

/** The formats that suit a value of the sample, with their labels. A list can be counted and added up. */
export function formatsFor(value: unknown): Map<string, string> {
  const sums = proposeSums(value).map((sum): [string, string] => {
    const keys = sum.match(/"[^"]*"|\S+/g)?.slice(1) ?? [];
    return [`${sum} | fixed 2`, say("formats.sum", { keys: keys.join(" × ").replaceAll('"', "") })];
  });
  if (Array.isArray(value)) return new Map([["", say("formats.none")], ["count", say("formats.count")], ...sums]);
  return new Map([
    ["", say("formats.none")],
    ...FORMATS.map((format): [string, string] => [format, say(`formats.${format}`)]),
    ...CURRENCIES.map((code): [string, string] => [`currency ${code}`, say("formats.currency", { code })]),
  ]);
}

/** A list of formats. Its last choice turns it into a box, for chains and rarer arguments. */
export function formatControl(sampleValue: () => unknown): Control {
  return (binding) => {
    const current = asText(binding.value);
    const labels = formatsFor(sampleValue());
    if (!labels.has(current)) labels.set(current, current);
    labels.set(OTHER, say("formats.other"));
    let chosen = current;
    const list = dropdown(labels, current, (format) => {
      if (format !== OTHER) {
        chosen = format;
        binding.change(format || undefined);
        return;
      }
      const box = line({ ...binding, field: { name: "format", control: "line", required: false }, value: chosen });
      list.replaceWith(box.attr({ id: list.attr("id") ?? null, "aria-label": say("formats.title") }));
      box.trigger("focus");
    });
    return list.attr("aria-label", say("formats.title"));
  };
}
