/**
 * A node's open form. Its fields are on the left: a designer's rows if the type has one, then rows generated from the
 * schema. The preview and the sample are pinned beside them. Every control writes into `values`, which Done saves.
 */
import type { NodeInfo } from "../../../src/schema/field-info";
import { mayWrite } from "../base/api";
import { smallButton } from "../base/dom";
import { isRealLink, linkFor } from "../base/flow";
import { commandOf, fieldsFor, hasPreview } from "../base/node-fields";
import { isTable, Sample, type SampleValue } from "../base/sample";
import { lookUp, say } from "../base/texts";
import { asText, withoutBlanks, type Values } from "../base/validate";
import { findInsert, type Section } from "../controls/binding";
import { DESIGNERS } from "../designers";
import type { Designer, Workspace } from "../designers/designer";
import { enlargeButton } from "../preview/enlarge";
import { Preview } from "../preview/preview";
import { SampleStrip } from "../preview/sample-strip";
import { send } from "../preview/send-now";
import { showFault } from "./faults";
import { commandRow, generatedRows, optionsFold } from "./generated-rows";
import { PlaceNote } from "./place-note";

export interface OpenNode {
  info: NodeInfo;
  everyday: string[];
  node: EditorNode;
  values: Values;
  /** It holds the rows for the name and the link. */
  element: JQuery;
}

export function buildNodeForm(open: OpenNode): void {
  // The form may have been closed while its code was loading.
  if (open.element[0].isConnected) new NodeForm(open).start();
}

class NodeForm implements Workspace {
  readonly node: EditorNode;
  readonly sample = new Sample();
  readonly section: Section;
  readonly overlay: JQuery;
  private readonly fields = $("<div class='placard-fields'>");
  private readonly body = $("<div>");
  private readonly linkSelect = $("#node-input-link");
  private readonly preview: Preview;
  private readonly placeNote: PlaceNote;
  private designer: Designer | undefined;
  private strip: SampleStrip | undefined;
  /** What a click on the sample inserts into. */
  private lastFocused: Element | undefined;

  constructor(private readonly open: OpenNode) {
    const { info, node, values } = open;
    const place = { protocol: info.protocol, type: info.type };
    this.node = node;
    this.section = {
      values,
      fields: fieldsFor(info, values),
      place,
      sample: hasPreview(info) ? this.sample : undefined,
      changed: (name) => {
        this.changed(name);
      },
    };
    this.preview = new Preview({
      place,
      sample: this.sample,
      describe: () => ({ ...this.describe(), ...this.designer?.previewRequest?.(this.form) }),
      answered: (view) => this.designer?.previewed?.(view),
      showFault: (error) => showFault(this.fields, error, this.designer),
    });
    this.overlay = this.preview.screen.overlay;
    this.placeNote = new PlaceNote(this);
  }

  start(): void {
    const { info, everyday, element } = this.open;
    const { section, fields } = this;
    fields.append(element.children(), commandRow(info, everyday, section), this.placeNote.element, this.body);
    fields.append(optionsFold(info, section)).appendTo(element);
    element.attr("data-type", info.type);
    this.designer = DESIGNERS[info.type]?.(this);
    if (hasPreview(info)) element.append(this.drawSide());
    this.redraw();
    fields.on("focusin", ({ target }) => {
      this.lastFocused = target;
    });
    this.linkSelect.on("change", () => {
      this.changed("link");
    });
    this.changed("link");
  }

  linkId(): string {
    return asText(this.linkSelect.val());
  }

  redraw(): void {
    const { info, values } = this.open;
    const command = commandOf(values);
    const section = { ...this.section, fields: fieldsFor(info, values), place: { ...this.section.place, command } };
    const tip = lookUp(this.section.place, "hints", command || info.type);
    const opened = this.body
      .children("details[open]")
      .children("summary")
      .toArray()
      .map((title) => title.textContent);
    this.body.empty();
    const designed = this.designer?.draw() ?? { rows: [], fields: [] };
    const left = section.fields.filter(({ name }) => !designed.fields.includes(name));
    // Beside a designer, all that it leaves is rarely needed.
    const isFolded = designed.fields.length > 0 && info.type !== "guide-listings";
    const rest = isFolded ? left.map((field) => ({ ...field, common: false, main: false })) : left;
    this.body.append(
      tip ? $("<div class='form-row form-tips'>").text(tip) : [],
      designed.rows,
      generatedRows(rest, section, () => this.linkId()),
    );
    const wasOpen = (fold: HTMLElement): boolean => opened.includes($(fold).children("summary").text());
    this.body
      .children("details")
      .filter((_, fold) => wasOpen(fold))
      .prop("open", true);
  }

  saveSample(message: Values): void {
    this.strip?.save(message);
  }

  private get form(): Values {
    return withoutBlanks({ ...this.open.values, sample: undefined });
  }

  private describe(): { link: Values } & Values {
    const { protocol, type } = this.open.info;
    const { form } = this;
    return { protocol, type, id: this.node.id, form, link: linkFor(form, this.linkId()), message: this.sample.message };
  }

  private changed(name: string): void {
    const { info, values, element } = this.open;
    if (name === "command") this.redraw();
    element.toggleClass("placard-encodes", Boolean(values.encodeOnly));
    this.linkSelect.closest(".form-row").toggle(!values.encodeOnly);
    this.placeNote.changed(name);
    this.designer?.changed?.(name);
    if (hasPreview(info)) this.preview.refresh();
  }

  private drawSide(): JQuery {
    this.strip = new SampleStrip(this.node, this.open.values, this.sample, {
      insert: (chosen) => {
        this.insert(chosen);
      },
      addTable: this.designer?.addTable,
      changed: () => {
        this.preview.refresh();
      },
    });
    void this.strip.load();
    const outcome = $("<div class='placard-remarks placard-sent' role='status'>");
    const sendNow = smallButton("fa-paper-plane-o", say("send.now"), () => {
      const body = this.describe();
      const isRealPrinter = this.open.info.protocol === "escpos" && isRealLink(body.link);
      // Parts of a kept message are missing, which the device should not be left to show.
      if (this.sample.isCut) outcome.text(say("send.isCut"));
      else send({ linkId: this.linkId(), route: "send", body, isRealPrinter }, outcome);
    });
    return $("<div class='placard-side'>").append(
      $("<div class='placard-heading'>").append(
        $("<strong>").text(say("preview.title")),
        enlargeButton(this.preview.screen),
        mayWrite() ? sendNow : [],
      ),
      outcome,
      this.preview.element,
      this.designer?.side ?? [],
      this.strip.element,
    );
  }

  /** Into the field that had the focus, or else as the designer sees fit, or else into the first text. */
  private insert(chosen: SampleValue): void {
    const focused = this.lastFocused?.isConnected ? findInsert(this.lastFocused) : undefined;
    const first = this.body.find(".placard-insertable:visible").get(0);
    const taker = focused ?? (isTable(chosen.value) ? this.designer?.addTable : undefined);
    if (taker) taker(chosen);
    else if (!this.designer?.insert?.(chosen) && first) findInsert(first)?.(chosen);
  }
}
