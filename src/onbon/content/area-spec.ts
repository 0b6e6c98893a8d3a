/** From a payload to what an area should show. This much needs no knowledge of the screen. */
import { createHash } from "node:crypto";
import { invalid, tooLarge } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { PictureSource } from "../../graphics/picture";
import type { Request } from "../../protocol/request";
import { pictureBytes } from "../../schema/picture-field";
import { createSpanReader, toSpans } from "../../schema/spans";
import { scrollsSideways, timesOut, type PlayMode, type RunMode } from "../codec/tables/codes";
import type { Color } from "../codec/tables/colors";
import { MAX_SIZE } from "../limits";
import type { Address } from "../schema/address";
import type { AreaPayload, BorderPayload, PagePayload } from "../schema/dynamic-area";
import { PAGE_STYLE, SPAN, type PageStyle, type Span } from "../schema/style";
import type { ClockFormat, WidgetPayload } from "../schema/widget";
import type { Chart, Scale } from "./charts";
import type { OpenBox } from "./layout";
import { readTableContent, splitAtTabs, tableText, type TableContent } from "./table-content";
import { plainText } from "./typeset";

/** One piece of content with its style, which may take several pages. */
export type PageSource = { style: PageStyle } & (
  | { kind: "text"; spans: Span[] }
  /** `tint` is the `color` that was set beside the picture. One that it only inherits is for text. */
  | { kind: "image"; image: PictureSource; tint?: Color }
  | ({ kind: "table" } & TableContent)
  | { kind: "caption"; image: PictureSource; spans: Span[] }
  | ({ kind: "bar"; value: number } & Scale)
  | ({ kind: "chart" } & Chart)
  | { kind: "clock"; format: ClockFormat }
  | { kind: "board"; widgets: Widget[] }
);

/** `name` is for errors. */
export type Widget = PageSource & OpenBox & { name: string };

export interface AreaSpec extends OpenBox {
  address: Address;
  area: number;
  runMode: RunMode;
  timeout: number;
  playMode: PlayMode;
  programs?: number[];
  border?: BorderPayload & Required<Pick<BorderPayload, "style">>;
  /** With `loop-then-fallback` the last one is the fallback. There are none if the area is to be removed. */
  sources: PageSource[];
}

/** In all the pages of one message. This much scrolls for many minutes, and is laid out without a noticeable pause. */
const MAX_CHARACTERS = 5000;
/** Roughly what a piece of content holds in memory beside its text and picture. */
const PART_BYTES = 500;
const DEFAULT_TIMEOUT = 60_000;

export const spanReader = createSpanReader(SPAN);

const STYLE_FIELDS = keysOf(PAGE_STYLE);
const WIDGET_KINDS = ["text", "template", "table", "image", "bar", "chart", "clock"] as const;

function readStyle(own: Partial<PageStyle>, inherited?: PageStyle): PageStyle {
  const style: Record<string, unknown> = {};
  for (const name of STYLE_FIELDS) style[name] = own[name] ?? inherited?.[name];
  return style as PageStyle;
}

function toPageSource(page: PagePayload, style: PageStyle, name: string, request: Request): PageSource {
  const { image } = page;
  // Spans are kept, and saved, without what the template noted on them.
  const spans = spanReader
    .read(page, request)
    ?.map(({ text, color, fontSize, bold }) => ({ text, color, fontSize, bold }));
  if (page.table) {
    if (spans ?? image) throw invalid(`${name} has a table beside other content. To show both, use widgets.`);
    return {
      kind: "table",
      style,
      ...readTableContent(page, page.table, name === "The payload" ? "table" : `${name}.table`, request),
    };
  }
  const tabbed = spans && !image && !scrollsSideways(style.effect) ? splitAtTabs(spans) : undefined;
  if (tabbed) return { kind: "table", style, ...tabbed };
  if (image) {
    return spans ? { kind: "caption", style, image, spans } : { kind: "image", style, image, tint: page.color };
  }
  if (spans) return { kind: "text", style, spans };
  throw invalid(`${name} has nothing to show. Give it text, a template, an image or a table.`);
}

function toWidget(widget: WidgetPayload, inherited: PageStyle, name: string, request: Request): Widget {
  const { left, top, width, height, bar, chart, chartStyle, clock, min, max } = widget;
  const kinds = WIDGET_KINDS.filter(
    (kind) => widget[kind] !== undefined && (kind !== "text" || widget.template === undefined),
  );
  const place = { name, left, top, width, height };
  // A form's preview has no message to take a number from, so it shows the widget's outline.
  if (kinds.length === 0 && request.scope.sample) {
    return { ...place, kind: "bar", style: readStyle(widget, inherited), value: 0 };
  }
  if (kinds.length !== 1) {
    throw invalid(
      `${name} has ${kinds.join(" and ") || "nothing to show"}, but needs exactly one of ${WIDGET_KINDS.join(", ")}.`,
    );
  }
  const scale = bar === undefined ? { min, max } : { min: min ?? 0, max: max ?? 100 };
  if ((scale.min ?? -Infinity) > (scale.max ?? Infinity)) {
    throw invalid(`${name}.min is above its max. Lower min, or raise max.`);
  }
  const style = { ...readStyle(widget, inherited), effect: "instant" } as const;
  if (bar !== undefined) return { ...place, kind: "bar", style, value: bar, ...scale };
  if (chart) return { ...place, kind: "chart", style, values: chart.slice(-MAX_SIZE.width), chartStyle, ...scale };
  if (clock) return { ...place, kind: "clock", style, format: clock };
  return { ...place, ...toPageSource(widget, style, name, request) };
}

function checkLength(characters: number): void {
  if (characters <= MAX_CHARACTERS) return;
  throw tooLarge(`text is too large: the limit is ${MAX_CHARACTERS} characters, in all pages, widgets and tables.`);
}

function toContent(payload: AreaPayload, style: PageStyle, request: Request): PageSource[] {
  const { pages, widgets } = payload;
  const given = (["pages", "widgets", "text", "template", "table", "image"] as const).filter(
    (name) => payload[name] !== undefined,
  );
  if ((pages ?? widgets) && given.length > 1) {
    throw invalid(`${given[0]} cannot be used beside ${given[1]}. Make that one of the ${given[0]}.`);
  }
  let characters = 0;
  // Counted as they are read, so that many large tables are refused at the first that is too many.
  const counted = <Source extends PageSource>(source: Source): Source => {
    characters += allText({ sources: [source] }).length;
    checkLength(characters);
    return source;
  };
  if (widgets) {
    const read = widgets.map((widget, at) => counted(toWidget(widget, style, `widgets[${at}]`, request)));
    return [{ kind: "board", style, widgets: read }];
  }
  if (!pages) return [toPageSource(payload, style, "The payload", request)];
  if (pages.length > 0) {
    return pages.map((page, at) => counted(toPageSource(page, readStyle(page, style), `pages[${at}]`, request)));
  }
  // When a form's conditions leave no page, an error would keep the last of them on the screen.
  if (request.varying.has("pages")) return [{ kind: "text", style, spans: [] }];
  throw invalid('pages is empty. Send "" to blank the area, or { "clear": true } to remove it.');
}

function toPageSources(payload: AreaPayload, request: Request): PageSource[] {
  const style = readStyle(payload);
  const sources = toContent(payload, style, request);
  if (payload.fallback !== undefined) {
    // A size that suits a number seldom suits the words that replace it.
    sources.push({
      kind: "text",
      style: { ...style, fontSize: undefined, effect: "instant" },
      spans: toSpans(payload.fallback),
    });
  }
  checkLength(allText({ sources }).length);
  return sources;
}

function chooseRunMode({ runMode, fallback, timeout, pages = [] }: AreaPayload, warn: Warn): RunMode {
  if (fallback !== undefined) {
    if (runMode === undefined || runMode === "loop-then-fallback") return "loop-then-fallback";
    throw invalid(`runMode is "${runMode}", which never shows the fallback. Leave runMode unset.`);
  }
  if (runMode === "loop-then-fallback" && pages.length < 2) {
    throw invalid('fallback is missing: runMode "loop-then-fallback" needs it, or a last page to take its place.');
  }
  if (runMode && timeout !== undefined && !timesOut(runMode)) warn(`timeout has no effect with runMode "${runMode}".`);
  return runMode ?? (timeout === undefined ? "loop" : "loop-until-timeout");
}

export function toAreaSpec(payload: AreaPayload, request: Request): AreaSpec {
  const { address, area, left, top, width, height, programs, border, clear, timeout = DEFAULT_TIMEOUT } = payload;
  const { playMode = programs ? "with-programs" : "exclusive" } = payload;
  if (programs && playMode !== "with-programs") request.warn(`programs has no effect with playMode "${playMode}".`);
  return {
    address,
    area,
    left,
    top,
    width,
    height,
    runMode: clear ? "loop" : chooseRunMode(payload, request.warn),
    timeout,
    playMode,
    programs,
    border:
      border && !clear
        ? { ...border, style: border.style ?? "plain", color: border.color ?? payload.color }
        : undefined,
    sources: clear ? [] : toPageSources(payload, request),
  };
}

export const isRemoval = ({ sources }: AreaSpec): boolean => sources.length === 0;

export const hasFallback = ({ runMode }: AreaSpec): boolean => runMode === "loop-then-fallback";

/** Each piece of content, with boards taken apart. */
const listParts = ({ sources }: Pick<AreaSpec, "sources">): PageSource[] =>
  sources.flatMap<PageSource>((source) => (source.kind === "board" ? source.widgets : source));

export function allText(spec: Pick<AreaSpec, "sources">): string {
  return listParts(spec)
    .map((part) => {
      if (part.kind === "table") return tableText(part);
      return "spans" in part ? plainText(part.spans) : "";
    })
    .join("");
}

/** Stands for a picture in comparisons. */
export function pictureDigest(image: PictureSource): string {
  const [bytes, width] = "data" in image ? [image.data, image.width] : [image, 0];
  return `${width} ${createHash("sha1").update(bytes).digest("base64")}`;
}

/** Equal for equal specs, and small. */
export function contentSignature(spec: AreaSpec): string {
  const digested = (holder: object): object => {
    const { image, widgets } = holder as { image?: PictureSource; widgets?: Widget[] };
    if (widgets) return { ...holder, widgets: widgets.map(digested) };
    return image ? { ...holder, image: pictureDigest(image) } : holder;
  };
  const json = JSON.stringify({
    ...spec,
    sources: spec.sources.map(digested),
    border: spec.border && digested(spec.border),
  });
  return createHash("sha1").update(json).digest("base64");
}

/** Roughly how many bytes a spec holds. */
export function contentSize(spec: AreaSpec): number {
  const pictures = [...listParts(spec).flatMap((part) => ("image" in part ? part.image : [])), spec.border?.image];
  return pictures.reduce(
    (sum, source) => sum + (source ? pictureBytes(source) : 0),
    PART_BYTES * listParts(spec).length + 2 * allText(spec).length,
  );
}
