/** Lays out text and rules as lines. */
import type { OutlineFonts } from "../../graphics/outline-fonts";
import type { Area } from "../drawing/placement";
import { paint } from "../drawing/raster";
import { cellWidth, fullLineWidth, PLAIN, type Style } from "../drawing/text-style";
import type { Block } from "../schema/print";
import type { LayoutContext, LayoutItem, TextLine } from "./layout-items";
import { FlowingText, loadFontsFor, mergeStyle, setPlainText, toStyledSpans, type SetLine } from "./typeset";

const RULES = { single: "─", double: "═", dashed: "-" };

export function layText(
  block: Block,
  area: Area,
  context: LayoutContext,
): Iterable<TextLine> | Promise<Iterable<TextLine>> {
  const { text = "", align = "left", lineSpacing: spacing, upsideDown } = block;
  const style = mergeStyle(block, PLAIN, context);
  const place = ({ runs, width }: SetLine): TextLine => ({
    kind: "line",
    runs,
    width,
    area,
    align,
    spacing,
    upsideDown,
  });
  const plain = typeof text === "string" && setPlainText({ text, style }, roomFor(style, area, context), context);
  if (plain) return plain.map(place);

  const spans = toStyledSpans(text, style, context);
  const room = spans.reduce((least, span) => Math.min(least, roomFor(span.style, area, context)), area.width);
  function* placeLines(fonts?: OutlineFonts): Generator<TextLine> {
    for (const line of new FlowingText(spans, fonts, context).lines(room)) yield place(line);
  }
  return loadFontsFor(spans, context)?.then(placeLines) ?? placeLines();
}

/** On paper, a font's last column may end short of the edge. The areas of a turned page can be longer than that. */
export function roomFor(style: Style, area: Area, { model }: LayoutContext): number {
  return area.width > model.width ? area.width : Math.min(area.width, fullLineWidth(model, style) - area.left);
}

export function layRule(
  { rule = "single", font = "normal", height }: Block,
  area: Area,
  context: LayoutContext,
): LayoutItem[] {
  if (rule === "none") return [];
  if (height) {
    const raster = paint(area.width, Math.min(height, 255), () => true);
    const clearance = { kind: "gap", height: 8 } as const;
    return [clearance, { kind: "dots", raster, left: area.left }, clearance];
  }
  const style = { ...PLAIN, font };
  const advance = cellWidth(context.model, style);
  const count = Math.max(1, Math.floor(roomFor(style, area, context) / advance));
  const runs = [{ text: RULES[rule].repeat(count), style, left: 0 }];
  return [{ kind: "line", runs, width: count * advance, area, align: "left" }];
}
