/** Barcodes, QR codes and PDF417 codes: checked for content and width, then left to the printer or drawn. */
import { invalid, quote, tooLarge, unsupported } from "../../base/errors";
import type { Raster } from "../../graphics/dither";
import { encodeCode, encodeCounted } from "../codec/encode-commands";
import { startsRealTime } from "../codec/real-time";
import { BARCODE_RULES, PDF417_AS_BARCODE, type Symbology } from "../codec/tables/symbologies";
import {
  drawBars,
  fittedPdf417,
  pdf417Columns,
  qrModules,
  qrSide,
  totalWidth,
  type Correction,
} from "../drawing/draw-codes";
import { placeIn, type Area } from "../drawing/placement";
import { scale } from "../drawing/raster";
import { cellWidth, PLAIN } from "../drawing/text-style";
import type { Model } from "../models";
import type { Block } from "../schema/print";
import type { LayoutContext, LayoutItem } from "./layout-items";
import * as barcodes from "../drawing/barcode-rules";

const CAPTIONS = ["none", "above", "below", "both"];
const QR = 0x31;
const PDF417 = 0x30;
const MIN_MODULE = 2;
const MAX_BAR_MODULE = 6;
const ROW_HEIGHT = 3;
/** Blank dots above and below a barcode, so that it stands clear of text. */
const CLEARANCE = 8;

function hasRealTime(bytes: Buffer, { dialect }: Model): boolean {
  for (let at = 1; at < bytes.length; at++) if (startsRealTime(dialect, bytes[at - 1], bytes[at])) return true;
  return false;
}

/** The size that was asked for, or the largest below it that fits. */
function fitModule(
  name: string,
  block: Block,
  usual: number,
  fits: (size: number) => boolean,
  context: LayoutContext,
): number {
  let size = block.size ?? usual;
  while (!fits(size)) {
    size--;
    if (size >= MIN_MODULE) continue;
    throw unsupported(`${context.path}.${name} is too wide for this paper even at its smallest. Shorten it.`);
  }
  if (size < (block.size ?? 0)) {
    context.warn(`The ${name} was too wide at size ${block.size ?? 0}, and has size ${size}.`);
  }
  return size;
}

/** The printer's own code, unless a picture was asked for or the bytes would set off a real-time command. */
function choose(
  native: Buffer[] | undefined,
  draw: () => LayoutItem[],
  block: Block,
  area: Area,
  model: Model,
): LayoutItem[] {
  if (!native || block.draw || native.some((command) => hasRealTime(command, model))) return draw();
  return [{ kind: "native", commands: native, area, align: block.align ?? "center" }];
}

const placed = (raster: Raster, { align = "center" }: Block, area: Area): LayoutItem => ({
  kind: "dots",
  raster,
  left: placeIn(area, raster.width, align),
});

const between = (height: number, pieces: LayoutItem[]): LayoutItem[] => [
  { kind: "gap", height },
  ...pieces,
  { kind: "gap", height },
];

/** The text as it goes into the bars: with its check digit, and a UPC-E code as its UPC-A number. */
function checkedText(type: Symbology, given: string, { path }: LayoutContext): string {
  const { pattern, allowed, digits } = BARCODE_RULES[type];
  const refuse = (reason: string): Error => invalid(`${path}.barcode is ${quote(given)}, but ${reason}.`);
  const text = type === "codabar" && /^[\d$+\-./:]+$/.test(given) ? `A${given}A` : given;
  if (!pattern.test(text)) throw refuse(`for ${type} must be ${allowed}`);
  if (/[\0-\x1f\x7f]/.test(text)) throw refuse("must hold no control characters");
  if (!digits) return text;
  const number = type === "upce" ? barcodes.widenUpcE(text) : text;
  const whole = number.slice(0, digits - 1) + barcodes.checkDigit(number.slice(0, digits - 1));
  if (!whole.startsWith(number)) {
    throw refuse(`its check digit must be ${whole[digits - 1]}. Leave it off to have it added`);
  }
  if (type === "upce" && !barcodes.narrowUpcA(whole)) throw refuse("has too few zeros for upce. Use upca");
  return whole;
}

function code128Data(stretches: readonly barcodes.Stretch[], { firmware }: Model): Buffer {
  if (firmware.barcodes.code128 === "values") {
    const values = barcodes.code128Values(stretches);
    return Buffer.from([...values, barcodes.checkSymbol(values)]);
  }
  const parts = stretches.map(({ set, bytes }) => `{${set}${String.fromCharCode(...bytes).replaceAll("{", "{{")}`);
  return Buffer.from(parts.join(""), "latin1");
}

export function layBarcode(block: Block, area: Area, context: LayoutContext): LayoutItem[] {
  const { model, path } = context;
  const { type = "code128", height = 80, caption = "below", font = "normal" } = block;
  if (height > 255) throw invalid(`${path}.height is ${height}, but for a barcode must be from 1 to 255.`);
  if (block.size === 1 || (block.size ?? 0) > MAX_BAR_MODULE) {
    throw invalid(`${path}.size is ${block.size ?? 0}, but for a barcode must be from 2 to ${MAX_BAR_MODULE}.`);
  }
  const text = checkedText(type, block.barcode ?? "", context);
  const stretches = type === "code128" ? barcodes.planCode128(text) : [];
  const values = barcodes.code128Values(stretches);
  const barsAt = (module: number): barcodes.Bars =>
    type === "code128"
      ? { widths: barcodes.code128Widths(values, module), caption: text }
      : barcodes.makeBars(type, text, module);
  const modules = type === "code128" ? values.length * 11 + 24 : BARCODE_RULES[type].modules;
  const widthAt = (module: number): number => (modules ? modules * module : totalWidth(barsAt(module).widths));
  const module = fitModule("barcode", block, 3, (size) => widthAt(size) <= area.width, context);

  const { knownWideBars, code93, extraModule } = model.firmware.barcodes;
  const data = type === "code128" ? code128Data(stretches, model) : Buffer.from(text, "latin1");
  // Where the manual leaves the width of a wide bar open, near the edge only a picture is sure to fit.
  const isUnsure = !knownWideBars && ["code39", "itf", "codabar"].includes(type) && widthAt(module) * 1.15 > area.width;
  const isNative = model.barcodes && (code93 || type !== "code93") && !isUnsure;
  const native = [
    encodeCode("barcode-height", [height]),
    encodeCode("barcode-width", [module - extraModule]),
    encodeCode("caption-position", [CAPTIONS.indexOf(caption)]),
    encodeCode("caption-font", [font === "small" ? 1 : 0]),
    encodeCode("barcode", [BARCODE_RULES[type].number], [data.length, ...data]),
  ];
  const draw = (): LayoutItem[] => {
    const bars = barsAt(module);
    const raster = drawBars(bars.widths, height);
    const style = { ...PLAIN, font };
    const shown = bars.caption.slice(0, Math.floor(area.width / cellWidth(model, style)));
    const width = shown.length * cellWidth(model, style);
    const under = { left: placeIn(area, Math.max(width, raster.width), block.align ?? "center"), width: raster.width };
    const line: LayoutItem = {
      kind: "line",
      runs: [{ text: shown, style, left: 0 }],
      width,
      area: under,
      align: "center",
    };
    const captionAt = (side: string): LayoutItem[] => (caption === side || caption === "both" ? [line] : []);
    return [...captionAt("above"), placed(raster, block, area), ...captionAt("below")];
  };
  return between(CLEARANCE, choose(isNative ? native : undefined, draw, block, area, model));
}

const symbol = (kind: number, action: string, values: number[], data?: Buffer): Buffer =>
  encodeCounted("symbol", [kind, action.charCodeAt(0), ...values], data);

const PRINT_QR = symbol(QR, "Q", [0x30]);
const knownQrSettings = new Map<string, Buffer>();

/** Model 2, the size of a module and the correction. There are few of these, and each is made once. */
function qrSettings(module: number, correction: Correction): Buffer {
  const key = `${correction}${module}`;
  const settings =
    knownQrSettings.get(key) ??
    Buffer.concat([
      symbol(QR, "A", [0x32, 0]),
      symbol(QR, "C", [module]),
      symbol(QR, "E", [0x30 + "lmqh".indexOf(correction)]),
    ]);
  knownQrSettings.set(key, settings);
  return settings;
}

export function layQr(block: Block, area: Area, context: LayoutContext): LayoutItem[] {
  const { model, path } = context;
  const { qr = "", correction = "m" } = block;
  const data = Buffer.from(qr);
  if (data.length === 0) throw invalid(`${path}.qr is empty. Give it the text to encode.`);
  const side = qrSide(data.length, correction);
  if (!side) {
    throw tooLarge(`${path}.qr has ${data.length} bytes, more than correction "${correction}" leaves room for.`);
  }
  const module = fitModule("qr", block, 6, (size) => side * size <= area.width, context);
  const native = [qrSettings(module, correction), symbol(QR, "P", [0x30], data), PRINT_QR];
  const draw = (): LayoutItem[] =>
    [qrModules(qr, correction) ?? []].flat().map((modules) => placed(scale(modules, module, module), block, area));
  // Printers add no quiet zone.
  return between(4 * module, choose(model.qr ? native : undefined, draw, block, area, model));
}

export function layPdf417(block: Block, area: Area, context: LayoutContext): LayoutItem[] {
  const { model, path } = context;
  const data = Buffer.from(block.pdf417 ?? "");
  if (data.length === 0) throw invalid(`${path}.pdf417 is empty. Give it the text to encode.`);
  const { pdf417, extraModule } = model.firmware.barcodes;
  const asBarcode = pdf417 === "barcode";
  let modules: Raster | undefined;
  const fits = (size: number): boolean => {
    modules = size <= (asBarcode ? MAX_BAR_MODULE : 8) ? fittedPdf417(data, area.width / size) : undefined;
    return modules !== undefined;
  };
  const module = fitModule("pdf417", block, 3, fits, context);
  const native = asBarcode
    ? [
        encodeCode("barcode-width", [module - extraModule]),
        encodeCode("barcode", [PDF417_AS_BARCODE], [data.length, ...data]),
      ]
    : [
        symbol(PDF417, "A", [pdf417Columns(modules?.width ?? 0)]),
        symbol(PDF417, "C", [module]),
        symbol(PDF417, "D", [ROW_HEIGHT]),
        symbol(PDF417, "P", [0x30], data),
        symbol(PDF417, "Q", [0x30]),
      ];
  const isNative = model.pdf417 && module >= MIN_MODULE && !(asBarcode && data.length > 255);
  const draw = (): LayoutItem[] => (modules ? [placed(scale(modules, module, module * ROW_HEIGHT), block, area)] : []);
  return between(4 * module, choose(isNative ? native : undefined, draw, block, area, model));
}
