/** The receipt designer: one sortable list of blocks, which a click on the paper selects from. */
import { keysOf } from "../../../src/base/util";
import type { PaperView } from "../../../src/protocol/views";
import { confirmFirst, menuButton, notify, smallButton } from "../base/dom";
import { pickFields } from "../base/node-fields";
import { writePlaceholder } from "../base/placeholders";
import { tableOf } from "../base/proposals";
import type { SampleValue } from "../base/sample";
import { say } from "../base/texts";
import type { Values } from "../base/validate";
import { rows } from "../form/rows";
import type { Designer, Workspace } from "./designer";
import { EntryList } from "./entry-list";
import {
  asOrdinary,
  fitsList,
  formForBlock,
  LIST_FIELDS,
  messageBlock,
  readBlocks,
  sortIntoParts,
  writeBlocks,
  type Block,
} from "./receipt-blocks";
import { blockRows } from "./receipt-fields";
import { describeBlock, idIn, kindNamed, kindOf, KINDS, type KindName } from "./receipt-kinds";
import { STARTERS } from "./receipt-starters";

const SHOWN = ["jobId", "cut"];
const MAIN_KINDS: KindName[] = ["template", "content"];

export class ReceiptDesigner implements Designer {
  private readonly list: EntryList<Block>;
  /** The blocks that the preview was last asked about, and where it found them. */
  private measured: Block[] = [];
  private paper: PaperView | undefined;

  constructor(private readonly workspace: Workspace) {
    const { section, overlay } = workspace;
    this.list = new EntryList(readBlocks(section.values), {
      describe: describeBlock,
      drawFields: (block, changed) => blockRows(block, section, changed),
      changed: (blocks) => {
        writeBlocks(blocks, section.values);
        section.changed("content");
        // A form without content prints the message, and the list should say so.
        if (blocks.length === 0) this.list.replaceAll([messageBlock()]);
      },
      selected: () => {
        this.drawPaper();
      },
    });
    // Where a block lies depends on the picture's height, which is known once it has loaded.
    overlay.siblings("img").on("load", () => {
      this.drawPaper();
    });
  }

  draw(): { rows: JQuery[]; fields: string[] } {
    if (!fitsList(this.workspace.section.values)) return { rows: [], fields: [] };
    const adder = (name: KindName): JQuery =>
      smallButton(KINDS[name].icon, say(`blocks.${name}`), () => {
        this.add(name, kindNamed(name).start?.(this.workspace.sample) ?? {});
      });
    const offered = keysOf(KINDS).filter((name) => kindNamed(name).start);
    const rare = (["cut", "drawer", "beep", "pdf417", "logo"] as const).map((name) => ({
      label: say(`blocks.${name}`),
      choose: (): void => {
        this.add(name, { [name]: undefined });
      },
    }));
    const starters = Object.keys(STARTERS).map((name) => ({
      label: say(`starters.${name}`),
      choose: (): void => {
        this.startFrom(name);
      },
    }));
    const starter = menuButton("fa-magic", say("form.startFrom"), () => starters);
    const adders = [...offered.map(adder), menuButton("", say("receipt.other"), () => rare)];
    const element = this.list.draw(say("receipt.blocks"), starter, adders);
    const { section } = this.workspace;
    return { rows: [element, ...rows(pickFields(section.fields, SHOWN), section)], fields: [...LIST_FIELDS, ...SHOWN] };
  }

  previewRequest(form: Values): { form: Values; parts?: Values[] } {
    this.measured = fitsList(form) ? [...this.list.items] : [];
    return { form, parts: this.measured.map((block) => formForBlock(block, this.measured, form)) };
  }

  previewed({ paper }: { paper?: PaperView }): void {
    this.paper = paper ?? this.paper;
    if (paper) this.drawPaper();
  }

  findEntry(field: string, index: number): JQuery | undefined {
    const { main, ...parts } = sortIntoParts(this.list.items);
    const isList = field === "header" || field === "footer" || (field === "content" && !main);
    const block = isList ? parts[field].at(index) : main;
    return block && LIST_FIELDS.includes(field) ? this.list.elementOf(block) : undefined;
  }

  insert({ name }: SampleValue): boolean {
    this.add("text", { text: writePlaceholder(name) });
    return true;
  }

  readonly addTable: Designer["addTable"] = (list) => {
    this.add("table", tableOf(list));
  };

  /** A new block goes after the selected one. With none selected it goes last, or first if it is a logo. */
  private add(name: KindName, values: Values): void {
    const { items, selected } = this.list;
    const isMain = MAIN_KINDS.includes(name);
    const block: Block = { part: isMain ? "main" : "content", values };
    const existing = items.find((other) => kindOf(other) === name);
    if (isMain && existing) {
      this.list.select(existing);
      return;
    }
    const usualPlace = name === "image" ? 0 : items.length;
    const blocks = items.toSpliced(selected ? items.indexOf(selected) + 1 : usualPlace, 0, block);
    // A payload that is an object to take values from is not also printed, and markup takes the message's place.
    const dropsMessage = isMain || this.workspace.sample.isData || JSON.stringify(values).includes("{{payload");
    const kept = blocks.filter((other) => other === block || !dropsMessage || !isPlainMessage(other));
    if (isMain && kept.some((other) => other !== block && kindOf(other) === "template")) {
      notify("warning", say("receipt.oneMain"));
      return;
    }
    this.list.replaceAll(
      kept.map((other) => (isMain && other !== block ? asOrdinary(other) : other)),
      block,
    );
    this.list.focusSelected();
  }

  private startFrom(name: string): void {
    const { workspace, list } = this;
    const { sample, section } = workspace;
    const starter = STARTERS[name];
    const start = (): void => {
      const isOwnSample = !starter.suits(sample);
      if (isOwnSample) workspace.saveSample({ payload: starter.ownPayload() });
      const id = idIn(sample);
      // An order prints once, however often it is sent.
      if (name === "shop" && id && !isOwnSample) section.values.jobId ??= writePlaceholder(id);
      list.replaceAll(starter.blocks(sample).map((values) => ({ part: "content", values: { ...values } })));
      workspace.redraw();
    };
    if (list.items.every(isPlainMessage)) start();
    else confirmFirst(say("receipt.replaceAll"), say("form.replace"), start);
  }

  /** Lays a button over each block in the picture. */
  private drawPaper(): void {
    const { paper, measured, list } = this;
    const { overlay } = this.workspace;
    const height = overlay.siblings("img")[0].naturalHeight;
    overlay.empty();
    if (!paper || height === 0) return;
    for (const [at, block] of measured.entries()) {
      const top = Math.max(0, paper.top + (paper.ends[at - 1] ?? 0));
      const bottom = paper.top + (paper.ends.at(at) ?? 0);
      if (bottom <= top || !list.items.includes(block)) continue;
      $("<button type='button' class='placard-region' tabindex='-1'>")
        .attr({ "aria-label": describeBlock(block).title, "aria-pressed": String(block === list.selected) })
        .css({ top: `${(100 * top) / height}%`, height: `${(100 * (bottom - top)) / height}%` })
        .on("click", () => {
          list.select(block);
        })
        .appendTo(overlay);
    }
  }
}

const isPlainMessage = (block: Block): boolean =>
  kindOf(block) === "content" && Object.values(block.values).every((value) => value === undefined);
