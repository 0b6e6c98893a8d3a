/** The LED screen's designer: a canvas of the link's real size, with this node's area and widgets and the other areas. */
import { isBlank, isRecord, keysOf } from "../../../src/base/util";
import type { PreviewView } from "../../../src/protocol/views";
import { confirmFirst, hint, menuButton, remark, smallButton } from "../base/dom";
import { labelOf } from "../base/flow";
import { writePlaceholder } from "../base/placeholders";
import { neighboursOf, placeOf } from "../base/places";
import { tableOf } from "../base/proposals";
import type { SampleValue } from "../base/sample";
import { say } from "../base/texts";
import { withoutBlanks, type Values } from "../base/validate";
import { BOX_FIELDS, boxOf, contains, isFixed, largestFreeBox, overlap, shifted, type Box, type Size } from "./boxes";
import { Canvas, type Frame } from "./canvas";
import type { Designer, Workspace } from "./designer";
import { EntryList, storeEntries } from "./entry-list";
import { fieldsInTextRow, textRow } from "./text-row";
import { areaRows, screenMenus, widgetRows } from "./widget-fields";
import { describeWidget, isFilled, kindNamed, KINDS, LAYOUTS, unusedNumbers, type KindName } from "./widgets";

/** What an area shows when it has no widgets. */
const AREA_CONTENT = ["text", "template", "image", "table", "columns"];
/** A free box is of no use below this many pixels each way. */
const LEAST_ROOM = 4;

export class BoardDesigner implements Designer {
  readonly side = $("<div class='placard-remarks'>");
  private readonly list: EntryList<Values>;
  private readonly canvas: Canvas;
  /** As the virtual screen is, until the preview has told of the link's. */
  private screen: Size & { colors: string } = { width: 128, height: 32, colors: "dual" };
  private isAreaSelected = false;
  /** A new node looks for room among the others, once the screen's size is known. */
  private seeksRoom: boolean;

  constructor(private readonly workspace: Workspace) {
    const { section, overlay, node } = workspace;
    const { widgets } = section.values;
    this.canvas = new Canvas(overlay);
    this.seeksRoom = isBlank(node.link);
    this.list = new EntryList(Array.isArray(widgets) ? widgets.filter(isRecord) : [], {
      describe: describeWidget,
      drawFields: (widget, changed) => widgetRows(widget, section, () => this.screen.colors, changed),
      changed: (items) => {
        this.store();
        if (items.length === 0) workspace.redraw();
      },
      selected: () => {
        this.isAreaSelected &&= this.list.selected === undefined;
        this.drawCanvas();
      },
    });
  }

  draw(): { rows: JQuery[]; fields: string[] } {
    const { section } = this.workspace;
    const { values } = section;
    const isBoard = this.list.items.length > 0;
    const isSet = (name: string): boolean => !isBlank(values[name]);
    const hasText = !isBoard || isSet("text") || isSet("template");
    const menus = screenMenus(section, () => this.screen.colors);
    const text = hasText ? [textRow(section, { code: { lines: { least: 3, most: 10 } }, menus, crib: "onbon" })] : [];
    const unused = isBoard ? [...AREA_CONTENT, "headingColor", "pages"].filter((name) => !isSet(name)) : [];
    const own = isBoard ? { rows: [], fields: [] } : areaRows(section, menus);
    const fields = [...(hasText ? fieldsInTextRow(values) : []), ...unused, ...own.fields];
    // Widgets that come whole from the message are not there to be designed.
    if (typeof values.widgets === "string") return { rows: [...text, ...own.rows], fields };
    const adder = (name: KindName): JQuery =>
      smallButton(KINDS[name].icon, say(`widgets.${name}`), () => {
        const { sample } = this.workspace;
        this.add(name, kindNamed(name).start(sample, unusedNumbers(sample, this.list.items)[0]));
      });
    const layouts = Object.keys(LAYOUTS).map((name) => ({
      label: say(`layouts.${name}`),
      choose: (): void => {
        this.startFrom(name);
      },
    }));
    const starter = menuButton("fa-magic", say("form.startFrom"), () => layouts);
    const board = this.list.draw(say("board.title"), starter, keysOf(KINDS).map(adder));
    return { rows: [...text, board, ...own.rows], fields: [...fields, "widgets"] };
  }

  /** A board whose only widget has yet to get its picture is blank, and does not show the message. */
  previewRequest(form: Values): { form: Values } {
    return { form: this.list.items.length > 0 && isBlank(form.widgets) ? { ...form, text: " " } : form };
  }

  previewed({ device }: PreviewView): void {
    if (device) this.screen = device as BoardDesigner["screen"];
    if (device && this.seeksRoom) this.findRoom();
    this.drawCanvas();
  }

  changed(name: string): void {
    if ((BOX_FIELDS as readonly string[]).includes(name)) this.seeksRoom = false;
    this.drawCanvas();
  }

  findEntry(field: string, index: number): JQuery | undefined {
    const widget = field === "widgets" ? this.list.items.filter(isFilled).at(index) : undefined;
    return widget && this.list.elementOf(widget);
  }

  /** Without widgets, a single value goes into the area's text. */
  insert({ name, value }: SampleValue): boolean {
    if (Array.isArray(value)) this.add("chart", { chart: writePlaceholder(name) });
    else if (this.list.items.length > 0) this.add("number", { template: writePlaceholder(name) });
    return this.list.items.length > 0;
  }

  readonly addTable: Designer["addTable"] = (list) => {
    this.add("table", tableOf(list));
  };

  private get area(): Box {
    return boxOf(this.workspace.section.values, this.screen);
  }

  /** The part of the screen that widgets are placed in: the area, inside its border. */
  private get inside(): Box {
    const { border } = this.workspace.section.values;
    const width = isRecord(border) ? Number(border.width ?? 1) : Number(Boolean(border));
    const { area } = this;
    return {
      left: area.left + width,
      top: area.top + width,
      width: area.width - 2 * width,
      height: area.height - 2 * width,
    };
  }

  private get neighbours(): EditorNode[] {
    const { node, section } = this.workspace;
    const own = placeOf(node.type, section.values)?.name;
    const others = neighboursOf(node, section.values, this.workspace.linkId());
    return others.filter((other) => !other.clear && placeOf(other.type, other)?.name !== own);
  }

  private store(): void {
    storeEntries(this.workspace.section, "widgets", this.list.items.filter(isFilled));
  }

  private findRoom(): void {
    const taken = this.neighbours.map((other) => boxOf(other, this.screen));
    const free = taken.length > 0 ? largestFreeBox(this.screen, taken) : undefined;
    if (!free) return;
    Object.assign(this.workspace.section.values, free);
    this.workspace.section.changed("width");
    this.workspace.redraw();
  }

  /** Takes away what the area shows by itself, which cannot stand beside widgets. */
  private takeAreaContent(): Values {
    const { values } = this.workspace.section;
    const content = withoutBlanks(Object.fromEntries(AREA_CONTENT.map((name) => [name, values[name]])));
    for (const name of AREA_CONTENT) values[name] = undefined;
    return content;
  }

  private add(name: KindName, content: Values): void {
    const { inside } = this;
    const widgets = [...this.list.items];
    const place = (kind: KindName, values: Values): void => {
      const wanted = kindNamed(kind).size(inside);
      const free = largestFreeBox(
        inside,
        widgets.map((widget) => boxOf(widget, inside)),
      );
      const hasRoom = free && Math.min(free.width, free.height) >= LEAST_ROOM;
      const room = hasRoom ? free : { ...inside, left: 0, top: 0 };
      const size = { width: Math.min(wanted.width, room.width), height: Math.min(wanted.height, room.height) };
      widgets.push({ left: room.left, top: room.top, ...size, ...values });
    };
    const earlier = widgets.length === 0 ? this.takeAreaContent() : {};
    if (isFilled(earlier)) place("text", earlier);
    place(name, content);
    this.show(widgets, widgets.at(-1));
    this.list.focusSelected();
  }

  private startFrom(name: string): void {
    const { section, sample } = this.workspace;
    const start = (): void => {
      this.takeAreaContent();
      const { width, height } = this.inside;
      this.show(LAYOUTS[name]({ width, height }, sample));
    };
    if (this.list.items.length === 0 && !isFilled(section.values)) start();
    else confirmFirst(say("board.replaceAll"), say("form.replace"), start);
  }

  private show(widgets: Values[], selected?: Values): void {
    const wasBoard = this.list.items.length > 0;
    this.list.replaceAll(widgets, selected);
    if (!wasBoard) this.workspace.redraw();
  }

  private areaFrame(others: Box[]): Frame {
    const { workspace, screen, area } = this;
    const { values } = workspace.section;
    const limits = { left: 0, top: 0, width: screen.width, height: screen.height };
    const editing: Frame["editing"] = {
      limits,
      select: () => {
        this.isAreaSelected = true;
        this.list.select(undefined);
      },
      move(box) {
        Object.assign(values, box);
        workspace.section.changed("width");
      },
      moved() {
        workspace.redraw();
      },
    };
    return {
      key: this,
      kind: "area",
      label: say("place.area", placeOf(workspace.node.type, values)),
      box: area,
      isSelected: this.isAreaSelected,
      isWrong: !contains(limits, area) || others.some((other) => overlap(other, area)),
      editing: isFixed(values) ? editing : undefined,
    };
  }

  private widgetFrame(widget: Values): Frame {
    const { inside, list } = this;
    const onScreen = (values: Values): Box => shifted(boxOf(values, inside), inside.left, inside.top);
    const box = onScreen(widget);
    // Widgets with conditions may be meant to take turns in one place.
    const rivals = list.items.filter((other) => other !== widget && isBlank(other.when) && isBlank(widget.when));
    const editing: Frame["editing"] = {
      limits: inside,
      select() {
        list.select(widget);
      },
      move: (moved) => {
        Object.assign(widget, shifted(moved, -inside.left, -inside.top));
        this.store();
      },
      moved() {
        list.redraw(widget);
      },
    };
    const { title, summary } = describeWidget(widget);
    return {
      key: widget,
      kind: "widget",
      label: `${title} ${summary}`.trim(),
      box,
      isSelected: widget === list.selected,
      isWrong: !contains(inside, box) || rivals.some((other) => overlap(onScreen(other), box)),
      editing: isFixed(widget) ? editing : undefined,
    };
  }

  private drawCanvas(): void {
    const { screen, area } = this;
    const neighbours = this.neighbours.map((other): Frame => {
      const box = boxOf(other, screen);
      return { key: other, kind: "neighbour", label: labelOf(other), box, isWrong: overlap(box, area) };
    });
    const widgets = this.list.items.map((widget) => this.widgetFrame(widget));
    this.canvas.show(screen, [...neighbours, this.areaFrame(neighbours.map(({ box }) => box)), ...widgets]);
    const overlapped = neighbours.filter(({ isWrong }) => isWrong).map(({ label }) => label);
    this.side
      .empty()
      .append(
        hint(say("board.hint", { ...screen })),
        remark("error", overlapped.length > 0 ? say("board.overlaps", { names: overlapped.join(", ") }) : ""),
      );
  }
}
