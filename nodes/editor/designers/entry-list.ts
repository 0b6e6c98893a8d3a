/** A sortable list with a line for each block or widget. Only the selected one shows its fields. */
import { iconButton } from "../base/dom";
import { say } from "../base/texts";
import { withoutBlanks, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import { SortableList, type Entry } from "../controls/lists";

export interface Heading {
  icon: string;
  title: string;
  summary: string;
}

interface Options<Item> {
  describe(item: Item): Heading;
  /** `changed` is to be called after each edit. */
  drawFields(item: Item, changed: () => void): JQuery[];
  /** The items, their order or their values have changed. */
  changed(items: Item[]): void;
  selected?(): void;
}

/** Writes the entries that have been filled in to the form's field. */
export function storeEntries(form: Section, name: string, filled: Values[]): void {
  form.values[name] = filled.length > 0 ? filled.map(withoutBlanks) : undefined;
  form.changed(name);
}

export class EntryList<Item extends object> {
  selected: Item | undefined;
  private readonly elements = new Map<Item, JQuery>();
  private list: SortableList | undefined;

  constructor(
    public items: Item[],
    private readonly options: Options<Item>,
  ) {}

  /** The list under its title, with `tool` beside that and the buttons that add entries below. */
  draw(title: string, tool: JQuery, adders: JQuery[]): JQuery {
    this.list = new SortableList(this.entries, {
      draw: ({ value }) => this.drawItem(value as Item),
      change: (entries) => {
        this.items = entries.map(({ value }) => value as Item);
        this.options.changed(this.items);
      },
    });
    return $("<div class='form-row placard-designer'>").append(
      $("<div class='placard-heading'>").append($("<strong>").text(title), tool),
      this.list.element.addClass("placard-entries"),
      $("<div class='placard-buttons placard-adders' role='group'>")
        .attr("aria-label", say("form.add"))
        .append($("<span>").text(say("form.add")), adders),
    );
  }

  elementOf(item: Item): JQuery | undefined {
    return this.elements.get(item);
  }

  replaceAll(items: Item[], selected?: Item): void {
    this.items = items;
    this.selected = selected;
    this.elements.clear();
    this.list?.show(this.entries);
    this.options.changed(items);
    this.reveal();
  }

  /** Puts a new item last, ready to be typed into. */
  add(item: Item): void {
    this.replaceAll([...this.items, item], item);
    this.focusSelected();
  }

  select(item: Item | undefined): void {
    const before = this.selected;
    this.selected = item;
    for (const each of new Set([before, item])) if (each) this.redraw(each);
    this.options.selected?.();
    this.reveal();
  }

  /** Shows values that have changed behind an item's controls. */
  redraw(item: Item): void {
    this.elements.get(item)?.replaceWith(this.drawItem(item));
  }

  focusSelected(): void {
    const element = this.selected && this.elements.get(this.selected);
    const boxes = element?.find(".placard-entry-fields").find("textarea, .placard-own button, input, select");
    boxes?.filter(":visible").first().trigger("focus");
  }

  private get entries(): Entry[] {
    return this.items.map((value) => ({ value }));
  }

  private reveal(): void {
    if (this.selected) this.elements.get(this.selected)?.[0].scrollIntoView({ block: "nearest" });
  }

  private move(item: Item, step: number, label: string): void {
    const to = this.items.indexOf(item) + step;
    if (to < 0 || to >= this.items.length) return;
    this.replaceAll(this.items.filter((other) => other !== item).toSpliced(to, 0, item), this.selected);
    this.elements.get(item)?.find(`[aria-label="${label}"]`).first().trigger("focus");
  }

  private drawItem(item: Item): JQuery {
    const isSelected = item === this.selected;
    const opener = $("<button type='button' class='placard-entry-line'>").attr("aria-expanded", String(isSelected));
    const describe = (): void => {
      const { icon, title, summary } = this.options.describe(item);
      const sign = $("<i class='fa fa-fw' aria-hidden='true'>").addClass(icon);
      opener.empty().append(sign, $("<strong>").text(title), $("<span>").text(summary));
    };
    const changed = (): void => {
      describe();
      this.options.changed(this.items);
    };
    opener.on("click", () => {
      this.select(isSelected ? undefined : item);
      this.elements.get(item)?.find(".placard-entry-line").first().trigger("focus");
    });
    const mover = (icon: string, step: number, label: string): JQuery =>
      iconButton(icon, label, () => {
        this.move(item, step, label);
      });
    describe();
    const element = $("<div class='placard-entry'>").append(
      $("<div class='placard-inline'>").append(
        opener,
        mover("fa-arrow-up", -1, say("list.up")),
        mover("fa-arrow-down", 1, say("list.down")),
      ),
      isSelected
        ? $("<div class='placard-entry-fields placard-group'>").append(this.options.drawFields(item, changed))
        : [],
    );
    this.elements.set(item, element);
    return element;
  }
}
