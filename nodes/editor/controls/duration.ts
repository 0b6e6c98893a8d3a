/** A time with its unit, as in the inject and delay nodes. It is stored in milliseconds. */
import { isBlank } from "../../../src/base/util";
import { dropdown } from "../base/dom";
import { say } from "../base/texts";
import { isNumeric } from "../base/sample";
import type { Control } from "./binding";
import { line, unsetText } from "./simple";

const UNITS = { hours: 3_600_000, minutes: 60_000, seconds: 1000, milliseconds: 1 };

/** The largest unit in which a time is a whole number. */
const unitFor = (time: number): number =>
  time === 0 ? UNITS.seconds : (Object.values(UNITS).find((unit) => time % unit === 0) ?? 1);

export const duration: Control = (binding) => {
  const { field, value, change } = binding;
  if (!isBlank(value) && !isNumeric(value)) return line(binding);
  const fallback = isNumeric(field.default) ? Number(field.default) : undefined;
  let unit = unitFor(isBlank(value) ? (fallback ?? 0) : Number(value));
  const box = $("<input type='text' inputmode='decimal'>").val(isBlank(value) ? "" : Number(value) / unit);
  const showFallback = (): void => {
    box.attr("placeholder", fallback === undefined ? unsetText(binding) : Number((fallback / unit).toPrecision(4)));
  };
  const report = (): void => {
    const text = (box.val() as string).trim();
    const number = text.replace(",", ".");
    change(isNumeric(number) ? Math.round(Number(number) * unit) : text || undefined);
  };
  const labels = new Map(Object.entries(UNITS).map(([name, size]) => [String(size), say(`units.${name}`)]));
  const units = dropdown(labels, String(unit), (chosen) => {
    unit = Number(chosen);
    showFallback();
    report();
  });
  showFallback();
  return $("<div class='placard-inline'>").append(
    box.on("input", report),
    units.attr("aria-label", say("units.title")),
  );
};
