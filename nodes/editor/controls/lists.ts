/** Node-RED's editableList for a list of values, and tick boxes for a list of choices. */
import { isBlank } from "../../../src/base/util";
import { checkbox } from "../base/dom";
import { choiceLabel, say } from "../base/texts";
import { asText } from "../base/validate";
import type { Control } from "./binding";
import { line } from "./simple";

/** Holds one entry's value, which its control replaces. */
export interface Entry {
  value: unknown;
}

interface ListOptions {
  /** The label of the button that adds an entry. Without one there is no button. */
  addLabel?: string;
  draw(entry: Entry, changed: () => void): JQuery;
  /** Is given the entries in their new order. */
  change(entries: Entry[]): void;
}

export class SortableList {
  readonly element = $("<div class='placard-list'>");
  private readonly list = $("<ol>").appendTo(this.element);

  constructor(entries: Entry[], options: ListOptions) {
    const changed = (): void => {
      options.change(this.entries);
    };
    this.list.editableList({
      addItem(row, _index, entry: Entry) {
        row.append(options.draw(entry, changed));
        row.siblings(".red-ui-editableList-item-remove").attr("aria-label", say("form.remove"));
      },
      removeItem: changed,
      sortItems: changed,
      addButton: options.addLabel ?? false,
      removable: true,
      sortable: true,
      height: "auto",
      scrollOnAdd: false,
    });
    this.element.find("i").attr("aria-hidden", "true");
    this.show(entries);
  }

  get entries(): Entry[] {
    return this.list
      .editableList("items")
      .toArray()
      .map((row) => $(row).data("data") as Entry);
  }

  show(entries: Entry[]): void {
    this.list.editableList("empty").editableList("addItems", entries);
  }
}

/** A list's value: undefined if it has no entry that is filled in. */
export function filledValues(entries: Entry[]): unknown[] | undefined {
  const filled = entries.map(({ value }) => value).filter((value) => value !== undefined);
  return filled.length > 0 ? filled : undefined;
}

export const toEntries = (list: unknown): Entry[] =>
  Array.isArray(list) ? list.map((value: unknown) => ({ value })) : [];

export const ticks: Control = (binding) => {
  const { field, value, section, change } = binding;
  const choices = field.item?.choices ?? [];
  const given = isBlank(value) ? field.default : value;
  const written = (Array.isArray(given) ? given : asText(given).split(",")).map((entry) =>
    asText(entry).trim().toLowerCase(),
  );
  const chosen = new Set(choices.filter((choice) => written.includes(choice.toLowerCase())));
  // Another spelling, such as "weekdays", would look like no choice at all.
  if (chosen.size < new Set(written.filter(Boolean)).size) return line(binding);
  const boxes = choices.map((choice) => {
    const box = checkbox(chosen.has(choice), (checked) => {
      if (checked) chosen.add(choice);
      else chosen.delete(choice);
      change(chosen.size > 0 ? choices.filter((candidate) => chosen.has(candidate)) : undefined);
    });
    const label = choiceLabel(section.place, field.name, choice);
    return $("<label>").append(box.val(choice), document.createTextNode(label));
  });
  return $("<div class='placard-ticks'>").append(boxes);
};
