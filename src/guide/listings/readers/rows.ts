/** Reads the channels and programmes in rows. */
import { quote } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import type { Warn } from "../../../base/warnings";
import { cellText } from "../../schema/columns";
import type { Airing, Collector } from "../collector";
import { noteCategory, noteRating } from "../details";
import { detach } from "../kept-text";
import { isChannelNumber, matchKey, NUMBERED, type Station } from "../names";
import type { ReadOptions } from "./options";
import { CSV_NUMBERS, findNotation, readRowTimes, type Notation } from "./row-times";
import type { Row } from "./table";

const MAX_ID = 200;

/** A spreadsheet may have made 4,1 of the channel number 4.1. */
const withDot = (text: string): string => text.replace(/^(\d{1,5}),(\d{1,3})$/, "$1.$2");

/**
 * By itself `5 USA` may be a name. Where each of several channels starts with a number, those are their numbers. A line
 * without a title, such as a footnote, is no channel.
 */
function areAllNumbered(rows: readonly Row[]): boolean {
  const labels = new Set(
    rows.map(({ channel, title }) => (title === undefined ? "" : cellText(channel))).filter(Boolean),
  );
  return labels.size > 1 && [...labels].every((label) => NUMBERED.test(label));
}

/** Tells which channel each row belongs to. */
class ChannelIds {
  /** People type one channel in several ways. This keeps the first spelling of each. */
  private readonly spellings = new Map<string, string>();
  /** For each channel number, the id for each name that it has had. */
  private readonly byNumber = new Map<string, Map<string, string>>();

  constructor(private readonly areAllNumbered: boolean) {}

  describe(row: Row): Station {
    const { id, label } = this.find(row);
    const numbered = this.areAllNumbered ? NUMBERED.exec(label) : null;
    const number = withDot(cellText(row.number)) || (numbered?.[1] ?? "");
    const names = [cellText(row.name), label, number === numbered?.[1] ? numbered[2] : ""];
    return { id, names: names.filter(Boolean), numbers: number ? [number] : [] };
  }

  /** Rows of one number with different names are different channels. A row without a name is the first of them. */
  private find(row: Row): { id: string; label: string } {
    const given = withDot(cellText(row.channel ?? row.name ?? row.number))
      .slice(0, MAX_ID)
      .normalize("NFKC");
    const label = this.spellings.get(given.toLowerCase()) ?? given;
    this.spellings.set(given.toLowerCase(), label);
    const name = matchKey(cellText(row.name).slice(0, MAX_ID));
    if (!name || !isChannelNumber(label)) return { id: label, label };
    const ids = this.byNumber.get(label) ?? new Map([[name, label]]);
    const id = ids.get(name) ?? `${label} ${name}`;
    this.byNumber.set(label, ids.set(name, id));
    return { id, label };
  }
}

/** A csv node makes 4.1 of both 4.1 and 4.10. That shows as two names, or as two programmes at one time. */
async function warnOfMergedNumbers(rows: readonly Row[], warn: Warn): Promise<void> {
  const seen = new Map<string, string>();
  const differs = (key: string, value: string): boolean => {
    if (!seen.has(key)) seen.set(key, value);
    return seen.get(key) !== value;
  };
  for (const row of rows) {
    await yieldIfBusy();
    const number = row.number ?? row.channel;
    if (typeof number !== "number" || Number.isInteger(number)) continue;
    const name = matchKey(cellText(row.name ?? (row.number === undefined ? "" : row.channel)));
    const when = [number, cellText(row.date), cellText(row.start)].join();
    if ((name && differs(String(number), name)) || differs(when, cellText(row.title))) {
      warn(`Two channels seem to have the number ${number}, and one may have been ${number}0. ${CSV_NUMBERS}`);
    }
  }
}

function readDetails(row: Row, times: Omit<Airing, "title">): Airing {
  const tags = cellText(row.tags).slice(0, MAX_ID).normalize("NFKC");
  const airing: Airing = {
    ...times,
    title: detach(cellText(row.title)),
    year: /^\d{4}/.exec(cellText(row.year).normalize("NFKC"))?.[0],
    captions: /\bcc\b/i.test(tags),
    stereo: /\bstereo\b/i.test(tags),
  };
  if (row.category !== undefined) noteCategory(airing, cellText(row.category));
  if (row.rating !== undefined) noteRating(airing, cellText(row.rating));
  if (airing.movie) airing.summary = detach(cellText(row.summary));
  return airing;
}

function readRow(row: Row, ids: ChannelIds, collector: Collector, notation: Notation, options: ReadOptions): void {
  const locate = (cell?: unknown) => (): string => `${cell === undefined ? "" : `${quote(cell)} in `}row ${row.line}`;
  const station = ids.describe(row);
  const { id } = station;
  if (!id || !(cellText(row.title) || row.isChannelOnly)) {
    collector.skip(id ? "having no title" : "having no channel", locate());
    return;
  }
  collector.describe(station);
  const channel = row.isChannelOnly ? undefined : collector.wanted(id);
  if (!channel) return;
  const { times, badCell } = readRowTimes(row, notation, options);
  if (!times) {
    collector.skip(
      `a ${row.date !== undefined && badCell === row.date ? "day" : "time"} that cannot be read`,
      locate(badCell),
    );
  } else if (collector.takes(channel, times)) {
    if (badCell !== undefined) collector.noteUselessStop(locate(badCell));
    collector.add(channel, readDetails(row, times));
  }
}

export async function readRows(rows: readonly Row[], collector: Collector, options: ReadOptions): Promise<void> {
  const notation = await findNotation(rows, options);
  await warnOfMergedNumbers(rows, options.warn);
  const ids = new ChannelIds(areAllNumbered(rows));
  for (const row of rows) {
    readRow(row, ids, collector, notation, options);
    await yieldIfBusy();
  }
}
