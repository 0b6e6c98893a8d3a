/**
 * What the host knows of one terminal's screen, and so what it must send next. It has no connection and no clock.
 *
 * There are two kinds of write. A fresh one erases the terminal and draws a new form. An update writes the cells that
 * differ and leaves the input fields alone, so typing survives it. It is used whenever the screen's name and input
 * fields are those of the form that is showing, unless `reset` has been asked for.
 */
import { isDeepStrictEqual } from "node:util";
import { ignore } from "../../base/util";
import type { HostRecord } from "../codec/records";
import { fitText } from "./characters";
import { Form, type Refusal } from "./form";
import type { InputField, Screen } from "./layout";
import { applyOverlay } from "./overlay";
import { cursorOrders } from "./paint";
import type { ClientModels, ScreenSource } from "./source";
import { tagFor, Versions, type Version } from "./versions";
import { eraseAndDraw, fillInput, touchesInputs, updateOrders } from "./writes";

/** What is asked for beside the screen. It lasts until the next write, so it outlives a message that is superseded. */
export interface DrawOptions {
  alarm?: boolean;
  reset?: boolean;
  force?: boolean;
  unlock?: boolean;
  /** Takes the screen back from the flow's own orders, which the host's other writes leave standing. */
  redraw?: boolean;
  /** Moves the cursor to the field of the refusal. */
  point?: boolean;
}

export interface Write {
  record: HostRecord;
  /** For the wire log. */
  meaning: string;
  /** It may hold a hidden value. */
  secret?: boolean;
  /** What the terminal shows once it has this. */
  version: Version | undefined;
}

/** Equal to no cell, so that every one is written. */
const UNKNOWN = 0xffffffff;

const describeScreen = ({ name }: Screen): string => (name === undefined ? "screen" : `screen "${name}"`);

/** Screens with the same key keep the page that the operator has turned to. */
const pagingKey = ({ content }: ScreenSource): string => JSON.stringify([content.name, content.page]);

export class ScreenState {
  readonly versions = new Versions();
  /** The screen that is showing, unless that is unknown, blank or made of the flow's own orders. */
  screen: Screen | undefined;
  refusal: Refusal | undefined;
  notice: string | undefined;
  /** The flow's `msg.session`, which goes with the next write. */
  sessionData: Buffer | undefined;
  /** The terminal cannot say which screen a key belongs to, so each screen gets a tag. */
  private usesTags = true;
  /** Undefined if the input fields on the terminal can no longer be relied on. */
  private form: Form | undefined;
  /** Undefined if any text on the terminal may have changed. */
  private cells: Uint32Array | undefined;
  private hasOwnOrders = false;
  private options: DrawOptions = {};
  /** The screen that came with `reset`. Its values are drawn even if an update to it has arrived since. */
  private resetTo: ScreenSource | undefined;
  private paging: { key: string; page: number; isTurning?: boolean } | undefined;

  constructor(
    public models: ClientModels,
    private readonly format: { decimalComma: boolean },
  ) {}

  request(options: DrawOptions, source?: ScreenSource): void {
    for (const name of ["alarm", "reset", "force", "unlock", "redraw", "point"] as const) {
      this.options[name] ||= options[name];
    }
    if (options.reset) this.resetTo = source;
  }

  /** A connection has opened. */
  restart(models: ClientModels, { usesTags }: { usesTags: boolean }): void {
    this.models = models;
    this.usesTags = usesTags;
    this.forget();
    this.versions.clear();
    this.addFormless({ name: undefined, isBlank: true });
  }

  refuse(refusal: Refusal, { isSilent = false } = {}): void {
    this.refusal = refusal;
    this.request({ alarm: !isSilent, unlock: true, point: true, redraw: this.form !== undefined });
  }

  turnTo(page: number): void {
    if (this.paging) this.paging = { ...this.paging, page, isTurning: true };
    this.request({ unlock: true, redraw: true });
  }

  /** The terminal may show anything now. */
  forget(): void {
    this.screen = undefined;
    this.form = undefined;
    this.cells = undefined;
    this.refusal = undefined;
    this.hasOwnOrders = false;
  }

  /** The source as this terminal would show it now. */
  layOut(source: ScreenSource): Screen {
    const keepsPage = !this.options.reset && this.paging?.key === pagingKey(source);
    return source.layOut(this.models, keepsPage ? this.paging?.page : undefined);
  }

  /** The most that differs between the source and what is showing. */
  compare(source: ScreenSource): "form" | "values" | "texts" | "nothing" {
    const screen = this.layOut(source);
    if (!this.form?.fits(screen)) return "form";
    if (this.form.changedIn(screen).length > 0) return "values";
    return screen.cells.every((cell, at) => cell === this.screen?.cells[at]) ? "nothing" : "texts";
  }

  /** The input fields whose new value or style an update to this source would leave out. */
  leftOutOf(source: ScreenSource): InputField[] {
    const screen = this.layOut(source);
    return !this.options.reset && this.form?.fits(screen) ? this.form.changedIn(screen) : [];
  }

  /** The next write towards this source, if one is needed. From now on it counts as done. */
  next(source: ScreenSource | undefined): Write | undefined {
    const { options, resetTo, paging } = this;
    if (this.hasOwnOrders && !options.redraw) {
      this.options = {};
      return this.writeControl(options);
    }
    this.hasOwnOrders = false;
    let screen = source && this.layOut(source);
    if (screen && resetTo && resetTo !== source) {
      const earlier = this.layOut(resetTo);
      if (new Form(earlier, this.format).fits(screen)) screen = earlier;
    }
    this.options = {};
    this.resetTo = undefined;
    this.paging = source && screen?.paging && { key: pagingKey(source), page: screen.paging.page };
    if (!screen) return this.nextWithoutScreen(options);
    if (!options.reset && this.form?.fits(screen)) return this.update(screen, options);
    const keepsTyping = paging?.isTurning && !options.reset && screen.name === this.form?.screen.name;
    return this.drawFresh(screen, options, new Form(screen, this.format, keepsTyping ? this.form : undefined));
  }

  /** Takes note of a record that the flow made itself, and of the screen name that came with it. */
  apply({ command, control, orders }: HostRecord, name: string | undefined): Version | undefined {
    const { versions, screen } = this;
    const hasHiddenOrders = orders.some((order) => "hidden" in order && order.hidden);
    if (command === "erase-write") {
      this.forget();
      this.hasOwnOrders = true;
      return this.addFormless({ name, hasHiddenOrders });
    }
    const { newest } = versions;
    if (command === "erase-all-unprotected") newest?.form?.empty();
    const isDamaged = screen !== undefined && touchesInputs(orders, screen);
    // A start-field order may replace the attribute that marks a field as modified.
    const replacesAttributes = isDamaged && orders.some(({ order }) => order === "start-field");
    if (control?.resetModified === true || replacesAttributes) newest?.form?.forgetModified();
    if (control?.resetModified === true || orders.length > 0) this.cells = undefined;
    this.hasOwnOrders ||= this.cells === undefined;
    if (isDamaged) this.form = undefined;
    if (newest && hasHiddenOrders) newest.hasHiddenOrders = true;
    if (newest) Object.assign(newest, { name: name ?? newest.name, sessionData: this.sessionData });
    return newest;
  }

  private addFormless(properties: Pick<Version, "name" | "isBlank" | "hasHiddenOrders">): Version {
    const { models, sessionData } = this;
    const empty = { form: undefined, named: new Map<string, string>(), inputs: [], paging: undefined };
    return this.versions.add({ ...empty, ...properties, model: models.usual, sessionData });
  }

  private nextWithoutScreen({ reset, alarm, unlock }: DrawOptions): Write | undefined {
    if (reset === true || this.screen) {
      this.forget();
      const version = this.addFormless({ name: undefined, isBlank: true });
      return { record: eraseAndDraw(undefined, alarm), meaning: "Erase the screen", version };
    }
    return this.writeControl({ alarm, unlock });
  }

  private writeControl({ alarm, unlock }: DrawOptions): Write | undefined {
    const version = this.versions.newest;
    if (version) version.sessionData = this.sessionData;
    if (!unlock && !alarm) return undefined;
    return { record: { command: "write", control: { alarm, unlock }, orders: [] }, meaning: "Unlock", version };
  }

  private addVersion({ name, model, named, inputs, paging }: Screen): Version {
    return this.versions.add({ name, model, named, inputs, paging, form: this.form, sessionData: this.sessionData });
  }

  private overlay(screen: Screen, version: Version): Uint32Array {
    const tag = this.usesTags ? tagFor(version) : undefined;
    const { cells, tagAddress } = applyOverlay(screen, { refusal: this.refusal?.message, notice: this.notice, tag });
    if (tagAddress !== undefined) version.tagAddresses.add(tagAddress);
    return cells;
  }

  private drawFresh(screen: Screen, { alarm, point }: DrawOptions, form: Form): Write {
    if (!point) this.refusal = undefined;
    this.screen = screen;
    this.form = form;
    const version = this.addVersion(screen);
    this.cells = this.overlay(screen, version);
    const cells = this.cells.slice();
    for (const input of screen.inputs) {
      const value = form.values.get(input.name) ?? "";
      fillInput(cells, input, value === input.value ? input.shown : fitText(value, screen.model, ignore));
    }
    const cursor = this.refusedInput(screen)?.address ?? screen.cursor;
    const secret = screen.inputs.some(({ name, hidden }) => hidden && form.values.get(name) !== "");
    const record = eraseAndDraw({ ...screen, cursor }, alarm, cells);
    return { record, meaning: `Draw ${describeScreen(screen)}`, secret, version };
  }

  private refusedInput({ inputs }: Screen): InputField | undefined {
    return inputs.find(({ name }) => name === this.refusal?.field);
  }

  /** A key that crosses an update belongs to the screen before it, if the flow could tell the two apart. */
  private versionForUpdate(screen: Screen): { version: Version; isNew: boolean } {
    const { newest } = this.versions;
    const hasNewSession = screen !== this.screen && !isDeepStrictEqual(newest?.sessionData, this.sessionData);
    const looksDifferent = (): boolean => screen.cells.some((cell, at) => cell !== this.screen?.cells[at]);
    if (!newest || !isDeepStrictEqual(newest.named, screen.named) || (hasNewSession && looksDifferent())) {
      return { version: this.addVersion(screen), isNew: true };
    }
    const { name, inputs, paging } = screen;
    return { version: Object.assign(newest, { name, inputs, paging, sessionData: this.sessionData }), isNew: false };
  }

  private update(screen: Screen, { alarm, force, unlock, point }: DrawOptions): Write | undefined {
    const { version, isNew } = this.versionForUpdate(screen);
    const from = this.cells && !force ? this.cells : new Uint32Array(screen.model.size).fill(UNKNOWN);
    this.screen = screen;
    this.cells = this.overlay(screen, version);
    const orders = updateOrders(from, this.cells, screen);
    const refused = point ? this.refusedInput(screen) : undefined;
    if (refused) orders.push(...cursorOrders(refused.address, screen.model));
    if (orders.length === 0 && !alarm && !unlock && !isNew) return undefined;
    let meaning = orders.length === 0 && unlock ? "Unlock" : `Update ${describeScreen(screen)}`;
    if (point) meaning = "Refuse the entry";
    return { record: { command: "write", control: { alarm, unlock }, orders }, meaning, version };
  }
}
