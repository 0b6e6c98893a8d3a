/** The mistake on an area's form that no message could mend, so that a deploy shows it: a widget outside the area. */
import { invalid } from "../../base/errors";
import { constantEntries, constantNumber } from "../../protocol/form-values";
import type { OnbonSettings } from "../settings";

type Form = Readonly<Record<string, unknown>>;

const AXES = [
  { start: "left", extent: "width", unit: "columns" },
  { start: "top", extent: "height", unit: "rows" },
] as const;

export function checkForm(form: Form, settings: OnbonSettings | undefined): void {
  for (const { start, extent, unit } of AXES) {
    // A size that the link leaves blank is not known until the controller has been asked.
    const room = constantNumber(form[extent]) ?? (settings?.[extent] ?? Infinity) - (constantNumber(form[start]) ?? 0);
    for (const [at, widget] of constantEntries(form.widgets)) {
      const needed = (constantNumber(widget[start]) ?? 0) + (constantNumber(widget[extent]) ?? 1);
      if (needed <= room) continue;
      throw invalid(
        `widgets[${at}] needs ${needed} ${unit}, but the area has ${Math.max(0, room)}. Change its ${start} or ${extent}.`,
      );
    }
  }
}
