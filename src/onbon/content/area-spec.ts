/** From a payload to what an area should show. This much needs no knowledge of the screen. */
import { createHash } from "node:crypto";
import { invalid, tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import type { PictureSource } from "../../graphics/picture";
import type { Request } from "../../protocol/request";
import { pictureBytes } from "../../schema/picture-field";
import { createSpanReader, toSpans } from "../../schema/spans";
import { timesOut, type PlayMode, type RunMode } from "../codec/tables/codes";
import type { Address } from "../schema/address";
import {
  SPAN,
  type AreaPayload,
  type BorderPayload,
  type PagePayload,
  type PageStyle,
  type Span,
} from "../schema/dynamic-area";

/** One text or picture, which may take several pages. */
export interface PageSource {
  style: PageStyle;
  spans: Span[];
  image?: PictureSource;
}

export interface AreaSpec {
  address: Address;
  area: number;
  left: number;
  top: number;
  width?: number;
  height?: number;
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
const DEFAULT_TIMEOUT = 60_000;

const spanReader = createSpanReader(SPAN);

function toPageSource(page: PagePayload, inherited: PageStyle, name: string, request: Request): PageSource {
  const { text, template, image, ...own } = page;
  const spans = spanReader.read({ text, template }, request);
  if ((spans === undefined) === (image === undefined)) {
    throw invalid(`${name} needs exactly one of text, template and image. To show several in turn, use pages.`);
  }

  const set = Object.entries<unknown>(own).filter(([, value]) => value !== undefined);
  return { style: { ...inherited, ...Object.fromEntries(set) }, spans: spans ?? [], image };
}

function toPageSources(payload: AreaPayload, request: Request): PageSource[] {
  const { text, template, image, pages, fallback } = payload;
  const { color, fontSize, effect, align, verticalAlign, wrap, background } = payload;
  const { speed, stay, repeat, fit, dither, scrollWidth, clearMode } = payload;
  const drawing = { color, fontSize, align, verticalAlign, wrap, background, fit, dither };
  const style: PageStyle = { ...drawing, effect, speed, stay, repeat, scrollWidth, clearMode };
  if (pages && (text ?? template ?? image) !== undefined) {
    throw invalid("pages cannot be used beside text, template or image. Make that one of the pages.");
  }
  if (pages?.length === 0) {
    throw invalid('pages is empty. Send "" to blank the area, or { "clear": true } to remove it.');
  }
  const contents = pages ?? [{ text, template, image }];
  const sources: PageSource[] = [];
  let characters = 0;
  const add = (source: PageSource): void => {
    for (const span of source.spans) characters += span.text.length;
    if (characters > MAX_CHARACTERS) throw tooLarge(`text is too large: the limit is ${MAX_CHARACTERS} characters.`);
    sources.push(source);
  };
  contents.forEach((page, at) => {
    add(toPageSource(page, style, pages ? `pages[${at}]` : "The payload", request));
  });
  // A size that suits a number seldom suits the words that replace it.
  if (fallback !== undefined) {
    add({ style: { ...style, fontSize: undefined, effect: "instant" }, spans: toSpans(fallback) });
  }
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

export const listPictures = ({ sources, border }: AreaSpec): PictureSource[] =>
  [...sources, border].flatMap((holder) => holder?.image ?? []);

/** Equal for equal specs, and small: a picture is there as its digest. */
export function contentSignature(spec: AreaSpec): string {
  const digested = (holder: { image?: PictureSource }): object => {
    const { image } = holder;
    if (!image) return holder;
    const [bytes, width] = "data" in image ? [image.data, image.width] : [image, 0];
    return { ...holder, image: [width, createHash("sha1").update(bytes).digest("base64")] };
  };
  return JSON.stringify({
    ...spec,
    sources: spec.sources.map(digested),
    border: spec.border && digested(spec.border),
  });
}

export const pictureSize = (spec: AreaSpec): number =>
  listPictures(spec).reduce((sum, source) => sum + pictureBytes(source), 0);
