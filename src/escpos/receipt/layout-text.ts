/** Lays out text and rules as lines. */
import type { Area } from "../drawing/placement";
import { paint } from "../drawing/raster";
import { cellWidth, fullLineWidth, PLAIN, type Style } from "../drawing/text-style";
import type { Block } from "../schema/print";
import type { LayoutContext, LayoutItem, TextLine } from "./layout-items";
import { FlowingText, loadFontsFor, mergeStyle, toStyledSpans, type SetLine } from "./typeset";

const RULES = { single: "─", double: "═", dashed: "-" };

export async function layText(block: Block, area: Area, context: LayoutContext): Promise<Iterable<TextLine>> {
  const spans = toStyledSpans(block.text ?? "", mergeStyle(block, PLAIN, context), context);
  const room = spans.reduce((least, { style }) => Math.min(least, roomFor(style, area, context)), area.width);
  const fonts = await loadFontsFor(spans, context);
  const text = new FlowingText(spans, fonts, context);
  return placeLines(text.lines(room), block, area);
}

function* placeLines(lines: Iterable<SetLine>, block: Block, area: Area): Generator<TextLine> {
  const { align = "left", lineSpacing: spacing, upsideDown } = block;
  for (const { runs, width } of lines) yield { kind: "line", runs, width, area, align, spacing, upsideDown };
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
