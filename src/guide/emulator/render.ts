/** Draws a box's screen. It is asked for many times a second, so rows are laid out once and only those in view drawn. */
import { BLACK, createBitmap, fillBox, type Bitmap, type Box, type Rgb } from "../../graphics/bitmap";
import { drawText, loadFont } from "../../graphics/font";
import type { AdColor } from "../codec/tables/codes";
import { COLUMNS, firstColumn } from "../codec/tables/slots";
import { LINE_WIDTH } from "../limits";
import type { AdLine } from "../schema/command";
import type { Emulator } from "./emulator";
import {
  gridRows,
  lineText,
  listLines,
  screenText,
  STAND_BY,
  timeBar,
  upperPages,
  type GridCell,
  type GridRow,
} from "./screen";
import { baseTime, type BoxState } from "./state";

const WIDTH = 716;
const HEIGHT = 436;
const BAR = { top: 227, height: 34 };
const ROWS_TOP = BAR.top + BAR.height;
/** Where the channel column and each half hour start, and where the last ends. */
const EDGES = [0, 144, 316, 488, 696];
const MARGIN = (WIDTH - 696) / 2;
const PADDING = 4;
const ARROW = 10;
/** The character cells of the grid, and of ads. */
const SMALL = { font: "cell-12x24-bold", width: 12, height: 24 } as const;
const LARGE = { font: "cell-9x18", width: 17, height: 36 } as const;

const PAGE_TIME = 8000;
/** The rows wait this long before they start to move. */
const HOLD = 2000;

const PALETTE: Record<AdColor, Rgb> = {
  transparent: 0x000033,
  white: 0xcccccc,
  black: 0x000000,
  yellow: 0xcccc00,
  red: 0x551122,
  "light-blue": 0x1166aa,
  grey: 0x555555,
  blue: 0x000033,
};
const NAVY = 0x000051;
const BAR_BLUE = 0x263383;
const BEVEL_LIGHT = 0x8890b8;

interface LaidOutRow extends GridRow {
  height: number;
  /** For each cell. */
  lines: string[][];
}

function wrap(text: string, width: number): string[] {
  const lines = text.match(new RegExp(`.{1,${width}}(?= |$)|.{${width}}`, "g")) ?? [];
  return lines.map((line) => line.trim());
}

const textLeft = ({ column, before }: GridCell): number => EDGES[column + 1] + PADDING + 2 + before * ARROW;

/** Text is cut at two lines, except that a cell of the full width grows to fit. */
function layOutRow(row: GridRow): LaidOutRow {
  const lines = row.cells.map((cell) => {
    const room = EDGES[cell.column + cell.columns + 1] - PADDING - cell.after * ARROW - textLeft(cell);
    // On the box, this is one symbol.
    const text = cell.text.replace(/In Stereo/i, "(ST)");
    return wrap(text, Math.floor(room / SMALL.width)).slice(0, cell.columns === COLUMNS ? undefined : 2);
  });
  return { ...row, lines, height: Math.max(2, lines[0].length) * SMALL.height + 2 * PADDING };
}

function drawPanel(bitmap: Bitmap, from: number, to: number, top: number, height: number, color: Rgb): void {
  const area: Box = { left: MARGIN + EDGES[from], top, width: EDGES[to] - EDGES[from], height };
  fillBox(bitmap, area, BLACK);
  fillBox(bitmap, { ...area, width: area.width - 2, height: height - 2 }, BEVEL_LIGHT);
  fillBox(bitmap, { left: area.left + 2, top: top + 2, width: area.width - 4, height: height - 4 }, color);
}

const OUTLINE = [
  [-1, -1],
  [1, -1],
  [-1, 1],
  [2, 2],
];

function drawOutlined(bitmap: Bitmap, text: string, left: number, top: number, color: Rgb): void {
  const font = loadFont(SMALL.font);
  for (const [across, down] of OUTLINE) drawText(bitmap, font, text, MARGIN + left + across, top + down, BLACK);
  drawText(bitmap, font, text, MARGIN + left, top, color);
}

function drawCentred(bitmap: Bitmap, text: string, from: number, to: number, top: number, color: Rgb): void {
  drawOutlined(bitmap, text, (EDGES[from] + EDGES[to] - text.length * SMALL.width) >> 1, top, color);
}

/** `tip` is the outermost point, and `inward` is 1 at the left edge and -1 at the right. */
function drawArrows(bitmap: Bitmap, count: number, tip: number, inward: number, top: number): void {
  for (let step = 0; step < count * ARROW; step++) {
    const half = 2 * (step % ARROW) + 1;
    const left = MARGIN + tip + inward * step;
    if (step % ARROW < ARROW - 1) {
      fillBox(bitmap, { left, top: top + 28 - half, width: 1, height: 2 * half }, PALETTE.white);
    }
  }
}

function drawRow(
  bitmap: Bitmap,
  { channel, cells, lines, height }: LaidOutRow,
  top: number,
  isNameFirst: boolean,
): void {
  const color = channel.color && channel.color !== "blue" ? PALETTE[channel.color] : NAVY;
  const names = [channel.number?.slice(0, 9), channel.callLetters].filter((name): name is string => Boolean(name));
  drawPanel(bitmap, 0, 1, top, height, NAVY);
  (isNameFirst ? names.reverse() : names).forEach((name, at) => {
    drawCentred(bitmap, name, 0, 1, top + PADDING + (at + (2 - names.length) / 2) * SMALL.height, PALETTE.yellow);
  });
  cells.forEach((cell, at) => {
    const to = cell.column + cell.columns + 1;
    drawPanel(bitmap, cell.column + 1, to, top, height, cell.highlight ? PALETTE["light-blue"] : color);
    drawArrows(bitmap, cell.before, EDGES[1] + PADDING, 1, top);
    drawArrows(bitmap, cell.after, EDGES[to] - PADDING - 1, -1, top);
    lines[at].forEach((line, index) => {
      drawOutlined(bitmap, line, textLeft(cell), top + PADDING + index * SMALL.height, PALETTE.white);
    });
  });
}

/** One line of 40 characters. */
function drawLine(bitmap: Bitmap, line: AdLine, top: number, height: number): void {
  const isLarge = height >= LARGE.height;
  const font = loadFont(isLarge ? LARGE.font : SMALL.font);
  const spare = LINE_WIDTH - Math.min(LINE_WIDTH, lineText(line).length);
  const indent = { left: 0, center: spare / 2, right: spare }[line.align ?? "left"];
  const spans = typeof line.text === "string" ? [{ ...line, text: line.text }] : line.text;
  const cells = spans.flatMap((span) => Array.from(span.text, (character) => ({ ...span, character })));
  cells.slice(0, LINE_WIDTH).forEach(({ character, color = "white", background }, at) => {
    const left = Math.round((WIDTH - LINE_WIDTH * LARGE.width) / 2 + (indent + at) * LARGE.width);
    if (background) fillBox(bitmap, { left, top, width: LARGE.width, height }, PALETTE[background]);
    drawText(bitmap, font, character, left, top, PALETTE[color], isLarge ? 2 : 1);
    // The large font has no bold of its own.
    if (isLarge) drawText(bitmap, font, character, left - 1, top, PALETTE[color], 2);
  });
}

/** Where rows of these heights stand in their endless loop: the index and top of each that is in view. */
function* inView(heights: readonly number[], room: number, scrolled: number): Generator<[index: number, top: number]> {
  const total = heights.reduce((sum, height) => sum + height, 0);
  const loops = total > room;
  let top = loops ? -(scrolled % total) : 0;
  for (let at = 0; top < room && (loops || at < heights.length); at++) {
    const index = at % heights.length;
    if (top + heights[index] > 0) yield [index, top];
    top += heights[index];
  }
}

function scrolledBy({ configuration, scrolledFrom }: BoxState, now: number): number {
  const pixelsASecond = 6 * (9 - Math.min(8, configuration?.speed ?? 3));
  return Math.floor((Math.max(0, now - scrolledFrom - HOLD) * pixelsASecond) / 1000);
}

export class Renderer {
  private laid = { key: "", rows: [] as LaidOutRow[] };

  constructor(private readonly emulator: Emulator) {}

  text(now: number): string {
    return screenText(this.emulator.box, this.emulator.model, this.rows(now), now);
  }

  /** A `still` has the rows at their top and the first page. */
  render(now: number, { still }: { still: boolean }): Bitmap {
    const scrolled = still ? 0 : scrolledBy(this.emulator.box, now);
    return this.emulator.model.screen === "grid" ? this.drawGrid(now, scrolled, still) : this.drawList(now, scrolled);
  }

  private rows(now: number): LaidOutRow[] {
    const { box, model, revision } = this.emulator;
    const key = `${revision} ${firstColumn(baseTime(box, now))}`;
    if (key !== this.laid.key) this.laid = { key, rows: gridRows(box, model, now).map(layOutRow) };
    return this.laid.rows;
  }

  private drawGrid(now: number, scrolled: number, still: boolean): Bitmap {
    const { box, model } = this.emulator;
    const bitmap = createBitmap(WIDTH, HEIGHT, PALETTE.blue);
    const rows = this.rows(now);
    const heights = rows.map(({ height }) => height);
    for (const [index, top] of inView(heights, HEIGHT - ROWS_TOP, scrolled)) {
      drawRow(bitmap, rows[index], ROWS_TOP + top, box.newLook.rowOrder === "name-first");
    }
    if (rows.length === 0) drawCentred(bitmap, STAND_BY, 0, COLUMNS + 1, ROWS_TOP + 72, PALETTE.white);

    fillBox(bitmap, { left: 0, top: 0, width: WIDTH, height: ROWS_TOP }, BLACK);
    timeBar(box, model, now).forEach((label, at) => {
      drawPanel(bitmap, at, at + 1, BAR.top, BAR.height, BAR_BLUE);
      drawCentred(bitmap, label, at, at + 1, BAR.top + 5, at === 0 ? PALETTE.white : PALETTE.yellow);
    });

    const pages = upperPages(box, model, now);
    const turn = still ? 0 : Math.floor(Math.max(0, now - (box.newestAd?.at ?? 0)) / PAGE_TIME);
    const lines = [box.topline, ...(pages.at(turn % pages.length) ?? []), box.bottomline].filter(
      (line) => line !== undefined,
    );
    const height = Math.min(LARGE.height, Math.floor(BAR.top / lines.length));
    lines.forEach((line, at) => {
      drawLine(bitmap, line, ((BAR.top - lines.length * height) >> 1) + at * height, height);
    });
    return bitmap;
  }

  private drawList(now: number, scrolled: number): Bitmap {
    const { box, model } = this.emulator;
    const bitmap = createBitmap(WIDTH, HEIGHT, BAR_BLUE);
    const [clock, ...headings] = timeBar(box, model, now);
    const { height } = LARGE;
    const lines = [...upperPages(box, model, now).flat(), ...listLines(this.rows(now), headings)];
    const heights = lines.map(() => height);
    for (const [index, top] of inView(heights, HEIGHT - 3 * height, scrolled)) {
      drawLine(bitmap, lines[index], 2 * height + top, height);
    }
    const fixed: [AdLine | undefined, number][] = [
      [box.topline, 0],
      [{ text: clock, align: "center", color: "yellow" }, height],
      [box.bottomline, HEIGHT - height],
    ];
    for (const [line, top] of fixed) {
      fillBox(bitmap, { left: 0, top, width: WIDTH, height }, NAVY);
      if (line) drawLine(bitmap, line, top, height);
    }
    return bitmap;
  }
}
