/** The menus above a text, which write its placeholders and tags. */
import { menuButton, type MenuItem } from "../base/dom";
import { readPlaceholder, writePlaceholder } from "../base/placeholders";
import type { Sample } from "../base/sample";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import { formatsFor } from "./format";
import { insertInto, type TextTarget } from "./text-target";

const VALUE_SHOWN = 24;

export interface Tag {
  label: string;
  /** What stands between the brackets. */
  tag: string;
  swatch?: string;
  /** It is content in itself, such as the time, and has no end tag. */
  standsAlone?: boolean;
}

export function valueMenu(target: TextTarget, sample: Sample | undefined): JQuery {
  const items = (): MenuItem[] => {
    const known = sample?.values ?? [];
    return (known.length > 0 ? known : [{ name: "payload", value: "" }]).map(({ name, value }) => ({
      label: `${name}  ${Array.isArray(value) ? `[${value.length}]` : asText(value).slice(0, VALUE_SHOWN)}`,
      choose() {
        insertInto(target, writePlaceholder(name, Array.isArray(value) ? "count" : ""));
      },
    }));
  };
  return menuButton("fa-envelope-o", say("toolbar.value"), items);
}

/** Formats the placeholder that the caret is in, or else the last one before it. */
export function formatMenu(target: TextTarget, sample: Sample | undefined): JQuery {
  const items = (): MenuItem[] => {
    const all = [...target.text().matchAll(/\{\{[^{}]*\}\}/g)].filter(([text]) => readPlaceholder(text));
    const found = all.findLast(({ index }) => index <= target.selection().start) ?? all.at(0);
    const name = readPlaceholder(found?.[0])?.name;
    if (!found || name === undefined) return [];
    return [...formatsFor(sample?.valueOf(name))].map(([format, label]) => ({
      label,
      choose() {
        target.replace(found.index, found.index + found[0].length, writePlaceholder(name, format));
      },
    }));
  };
  return menuButton("fa-sliders", say("formats.title"), items);
}

/** A tag goes around what is selected, or else applies from the caret on. */
export function tagMenu(target: TextTarget, icon: string, title: string, tags: () => Tag[]): JQuery {
  const item = ({ label, tag, swatch, standsAlone }: Tag): MenuItem => ({
    label,
    swatch,
    choose() {
      const { start, end } = target.selection();
      const selected = target.text().slice(start, end);
      const endTag = selected && !standsAlone ? `[/${tag.split("=")[0]}]` : "";
      target.replace(start, end, `[${tag}]${selected}${endTag}`);
    },
  });
  return menuButton(icon, title, () => tags().map(item));
}

/** Colours that CSS does not know by the devices' names, or draws otherwise. */
const SWATCHES: Record<string, string> = { amber: "#ffb000", green: "#0c0", "dim-red": "#800", "dim-green": "#060" };

export const colorTag = (color: string, label: string): Tag => ({
  label,
  tag: color,
  swatch: SWATCHES[color] ?? color,
});
