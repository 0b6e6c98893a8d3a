/** What a box has on its screen, in words: the pages above the grid, the time bar and the rows. */
import { twoDigits } from "../../schema/time-fields";
import type { Decoded } from "../codec/decode-commands";
import * as slots from "../codec/tables/slots";
import { LINE_WIDTH } from "../limits";
import { has, type Model } from "../models";
import type { AdLine, Channel } from "../schema/command";
import { baseTime, shownAhead, type BoxDay, type BoxState } from "./state";

const { COLUMNS, SLOT } = slots;
export const STAND_BY = "Please Stand By for your Local Listings.  ER007";

export interface GridCell {
  /** Columns count from 0. */
  column: number;
  columns: number;
  text: string;
  highlight: boolean;
  /** How many arrowheads show that it began earlier, or runs on. */
  before: number;
  after: number;
}

export interface GridRow {
  channel: Channel;
  cells: GridCell[];
}

type Entry = Decoded<"program">;

export const lineText = ({ text }: AdLine): string =>
  typeof text === "string" ? text : text.map((span) => span.text).join("");

function clockText(wall: number, box: BoxState, { withSeconds = false } = {}): string {
  const date = new Date(wall);
  const seconds = withSeconds ? `:${twoDigits(date.getUTCSeconds())}` : "";
  if (box.newLook.use24Hours) return slots.wallText(wall).slice(11) + seconds;
  return slots.shortTime(wall) + (seconds || (date.getUTCHours() < 12 ? " AM" : " PM"));
}

/** The running clock, and the heading of each column. */
export function timeBar(box: BoxState, model: Model, now: number): string[] {
  const base = baseTime(box, now);
  const ahead = shownAhead(box, model, now);
  const starts = Array.from({ length: COLUMNS }, (_, column) => slots.firstColumn(base) + column * SLOT);
  return [clockText(base + ahead, box, { withSeconds: true }), ...starts.map((start) => clockText(start + ahead, box))];
}

const heldAt = (box: BoxState, wall: number): BoxDay | undefined =>
  box.days.get(slots.dayByte(slots.listingsDayAt(wall)));

/** The entry that covers a half hour. */
function entryAt(box: BoxState, { source }: Channel, wall: number): Entry | undefined {
  const day = heldAt(box, wall);
  const at = day?.channels.findIndex((channel) => channel.source === source) ?? -1;
  if (!day || at < 0) return undefined;
  const slot = slots.slotNumber(wall);
  const earliest = day.channels[at].ditto ? 1 : Math.max(1, slot - slots.ENTRY_REACH + 1);
  return day.rows[at].slice(earliest, slot + 1).findLast((entry) => entry !== undefined);
}

/** The changes that the box makes to a listing's text. */
function rewriteText(entry: Entry, channel: Channel, box: BoxState, { isFullWidth }: { isFullWidth: boolean }): string {
  const hoursAhead = box.configuration?.hoursAhead ?? 0;
  const corrected = (_: string, hour: string): string =>
    `(${String(((Number(hour) + hoursAhead + 23) % 12) + 1).padStart(2)}`;
  let text = entry.text
    .replace(/\[([ \d]\d)(?=:)/, corrected)
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replace(/ ?In Stereo/i, channel.stereo ? "$&" : "")
    .replace(/(?<=.)\((\d):(\d\d)\)$/, "($1 hr $2 min)");
  if (box.newLook.use24Hours) {
    // Whatever hour the text has, the box puts that of the entry's slot in its place.
    const slotHour = (Number(entry.start.slice(0, 2)) + hoursAhead + 24) % 24;
    text = text.replace(/^([^(]*\()..(?=:)/, (_, before: string) => before + twoDigits(slotHour));
  }
  return entry.movie && !isFullWidth ? (/^[^"]*"[^"]*"/.exec(text)?.[0] ?? text) : text;
}

function gridCells(box: BoxState, model: Model, channel: Channel, first: number): GridCell[] {
  const at = (column: number): Entry | undefined => entryAt(box, channel, first + column * SLOT);
  const cells: GridCell[] = [];
  let column = 0;
  while (column < COLUMNS) {
    const entry = at(column);
    let columns = 1;
    while (column + columns < COLUMNS && at(column + columns) === entry) columns++;
    const arrows = (beyond: number[]): number => (entry ? beyond.filter((other) => at(other) === entry).length : 0);
    const isFullWidth = columns === COLUMNS;
    const text = entry && has(model, "rewrites-text") ? rewriteText(entry, channel, box, { isFullWidth }) : entry?.text;
    cells.push({
      column,
      columns,
      text: text ?? "No Data.",
      highlight: entry?.highlight === true,
      before: column === 0 ? arrows([-1, -2]) : 0,
      after: column + columns === COLUMNS ? arrows([COLUMNS, COLUMNS + 1]) : 0,
    });
    column += columns;
  }
  return cells;
}

export function gridRows(box: BoxState, model: Model, now: number): GridRow[] {
  const base = baseTime(box, now);
  const first = slots.firstColumn(base);
  const isListed = ({ times }: Channel): boolean => !times || slots.coversSlot(times, slots.slotNumber(first));
  const { channels = [] } = heldAt(box, first) ?? box.days.get(slots.dayByte(slots.boxToday(base))) ?? {};
  return channels.filter(isListed).map((channel) => ({ channel, cells: gridCells(box, model, channel, first) }));
}

const centred = (texts: readonly string[], color?: AdLine["color"]): AdLine[] =>
  texts
    .flatMap((text) => text.match(new RegExp(`.{1,${LINE_WIDTH}}`, "g")) ?? [])
    .map((text) => ({ text, align: "center", color }));

/** The pages that take turns above the grid, the newest ad first. */
export function upperPages(box: BoxState, model: Model, now: number): AdLine[][] {
  const { commands, errors, patterns } = box.counts;
  if (box.screen === "diagnostic") {
    return [centred([`Cmds ${commands}`, `CErrs ${errors}`, `Test patterns ${patterns}`])];
  }
  if (box.screen === "version") return [centred([model.version ? `Version ${model.version}` : model.title])];
  if (box.isOutdated) return [centred(["This software is out of date."], "yellow")];

  const base = baseTime(box, now);
  const isOnAir = ({ start, stop }: Decoded<"local-ad">): boolean =>
    !start ||
    !stop ||
    (slots.slotNumber(base) >= slots.slotStartingAt(start) && slots.slotNumber(base) <= slots.slotEndingAt(stop));
  const turn = (number: number): number => (number + model.ads - (box.newestAd?.number ?? 1)) % model.ads;
  const ads = [...box.ads.values()].filter(isOnAir).sort((a, b) => turn(a.number) - turn(b.number));
  const { weather, station } = box;
  const hasWeather = weather && station && station.every > 0 && now < weather.until;
  const sky = weather?.sky === "none" ? "" : ` (${weather?.sky ?? ""})`;
  const report = hasWeather ? [...centred([station.city + sky], "yellow"), ...weather.lines] : [];
  const orders = centred([...(heldAt(box, base)?.orderTexts ?? []), ...box.orderTexts]);
  const pages = [...ads.map(({ lines }) => lines), report, orders];
  return pages.filter((page) => page.length > 0).map((page) => page.slice(0, model.adLines));
}

/** The EPG's list: each half hour, and under it what every channel has on. */
export function listLines(rows: readonly GridRow[], headings: readonly string[]): AdLine[] {
  if (rows.length === 0) return centred(STAND_BY.split("  "));
  const listing = ({ channel, cells }: GridRow, column: number): AdLine => {
    const { text = "" } = cells.findLast((cell) => cell.column <= column) ?? {};
    const { number = "", callLetters = "" } = channel;
    return { text: `${number.padStart(4)} ${callLetters.padEnd(5)} ${text}`.slice(0, LINE_WIDTH) };
  };
  return headings.flatMap((heading, column) => [
    ...centred([heading], "yellow"),
    ...rows.map((row) => listing(row, column)),
  ]);
}

/** Every page and every row, whether or not it is in view just now. */
export function screenText(box: BoxState, model: Model, rows: readonly GridRow[], now: number): string {
  const rowText = ({ channel, cells }: GridRow): string =>
    [`${channel.number ?? ""} ${channel.callLetters ?? ""}`.trim(), ...cells.map(({ text }) => text)].join(" | ");
  return [
    box.topline?.text,
    ...upperPages(box, model, now).flat().map(lineText),
    timeBar(box, model, now).join(" | "),
    ...(rows.length > 0 ? rows.map(rowText) : [STAND_BY]),
    box.bottomline?.text,
  ]
    .filter((line) => line !== undefined)
    .join("\n");
}
