/** The kinds of widget on an LED board: how each starts, which fields it shows, and layouts to start from. */
import { isBlank } from "../../../src/base/util";
import { readPlaceholder, shortenPlaceholders, writePlaceholder } from "../base/placeholders";
import { headingFor, tableOf } from "../base/proposals";
import type { Sample } from "../base/sample";
import { say } from "../base/texts";
import { asText, type Values } from "../base/validate";
import type { Box, Size } from "./boxes";
import type { Heading } from "./entry-list";

interface Kind {
  icon: string;
  /** The fields in view, beside what it shows. */
  shown: string[];
  /** `number` is the name of a number in the sample that the board does not show yet. */
  start(sample: Sample, number: string): Values;
  /** The size that suits it on a board of this size. */
  size(board: Size): Size;
}

const SMALLEST_TYPE = 8;
const lineHeight = ({ height }: Size): number => Math.max(SMALLEST_TYPE, Math.floor(height / 3));
const wholeLine = (board: Size): Size => ({ width: board.width, height: lineHeight(board) });
const halfLine = (board: Size): Size => ({ width: Math.floor(board.width / 2), height: lineHeight(board) });

export const KINDS = {
  text: {
    icon: "fa-font",
    shown: ["color", "align", "bold"],
    start: () => ({ text: say("widgets.text") }),
    size: wholeLine,
  },
  number: {
    icon: "fa-hashtag",
    shown: ["color", "align"],
    start: (_sample, number) => ({ template: writePlaceholder(number) }),
    size: halfLine,
  },
  table: {
    icon: "fa-table",
    shown: ["color", "headingColor"],
    start: ({ tables }) => (tables.length > 0 ? tableOf(tables[0]) : { table: writePlaceholder("payload") }),
    size: (board) => board,
  },
  image: {
    icon: "fa-picture-o",
    shown: ["image", "color"],
    start: () => ({ image: undefined }),
    size: (board) => ({ width: lineHeight(board), height: lineHeight(board) }),
  },
  bar: {
    icon: "fa-tasks",
    shown: ["bar", "min", "max", "color"],
    start: (_sample, number) => ({ bar: writePlaceholder(number) }),
    size: (board) => ({ width: board.width, height: Math.floor(lineHeight(board) / 2) }),
  },
  chart: {
    icon: "fa-line-chart",
    shown: ["chart", "chartStyle", "min", "max", "color"],
    start(sample) {
      const series = sample.values.find(({ value }) => Array.isArray(value) && typeof value[0] === "number");
      return { chart: writePlaceholder(series?.name ?? "payload") };
    },
    size: wholeLine,
  },
  clock: { icon: "fa-clock-o", shown: ["clock", "color"], start: () => ({ clock: "time" }), size: halfLine },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

export const kindNamed = (name: KindName): Kind => KINDS[name];

/** The fields that say what a widget shows. */
export const CONTENT_FIELDS = ["text", "template", "table", "image", "bar", "chart", "clock"];

export const isFilled = (widget: Values): boolean =>
  [...CONTENT_FIELDS, "background", "rules"].some((name) => !isBlank(widget[name]));

export function kindOf(widget: Values): KindName {
  const named = (["table", "bar", "chart", "clock"] as const).find((name) => name in widget);
  const words = widget.template ?? widget.text;
  if (named) return named;
  if (readPlaceholder(words)) return "number";
  return "image" in widget && isBlank(words) ? "image" : "text";
}

export function describeWidget(widget: Values): Heading {
  const kind = kindOf(widget);
  const shown = widget.template ?? widget.text ?? widget[kind];
  const isWords = typeof shown === "string" && kind !== "clock" && !shown.startsWith("data:");
  const summary = isWords ? (readPlaceholder(shown)?.name ?? shortenPlaceholders(asText(shown))) : "";
  return { icon: KINDS[kind].icon, title: say(`widgets.${kind}`), summary };
}

/** The sample's numbers, those that no widget shows first. */
export function unusedNumbers(sample: Sample, widgets: Values[]): string[] {
  const written = JSON.stringify(widgets);
  const names = sample.numbers.map(({ name }) => name);
  const isUsed = (name: string): boolean => written.includes(`{{${name}}}`) || written.includes(`{{${name} `);
  return [...names.filter((name) => !isUsed(name)), ...names.filter(isUsed), "payload"];
}

/** A board's top strip for a title, and what is below it. */
function split(board: Size): { title: Box; body: Box } {
  const height = Math.min(lineHeight(board), Math.floor(board.height / 2));
  return {
    title: { left: 0, top: 0, width: board.width, height },
    body: { left: 0, top: height, width: board.width, height: board.height - height },
  };
}

const titleIn = (box: Box): Values => ({ ...box, text: say("widgets.title"), color: "yellow" });
const firstValue = (sample: Sample): string => writePlaceholder(sample.plainValues.at(0)?.name ?? "payload");

export const LAYOUTS: Record<string, (board: Size, sample: Sample) => Values[]> = {
  whole: (board, sample) => [{ left: 0, top: 0, ...board, template: firstValue(sample) }],
  titleAndBody(board, sample) {
    const { title, body } = split(board);
    const content = sample.tables.length > 0 ? tableOf(sample.tables[0]) : { template: firstValue(sample) };
    return [titleIn(title), { ...body, ...content }];
  },
  titleAndValues(board, sample) {
    const { title, body } = split(board);
    const width = Math.floor(body.width / 2);
    const names = unusedNumbers(sample, []);
    const captionHeight = body.height >= 4 * SMALLEST_TYPE ? Math.floor(body.height / 4) : 0;
    const values = [0, 1].flatMap((at) => {
      const name = names.at(at) ?? names[0];
      const left = at * width;
      const caption = { left, top: body.top, width, height: captionHeight, text: headingFor(name) };
      const box = { left, top: body.top + captionHeight, width, height: body.height - captionHeight };
      return [...(captionHeight > 0 ? [caption] : []), { ...box, template: writePlaceholder(name), color: "green" }];
    });
    return [titleIn(title), ...values];
  },
  logoAtLeft({ width, height }, sample) {
    const side = Math.min(height, Math.floor(width / 3));
    return [
      { left: 0, top: 0, width: side, height, image: undefined },
      { left: side, top: 0, width: width - side, height, template: firstValue(sample) },
    ];
  },
};
