/** Reads XMLTV as it streams by, and as leniently as real files need. */
import sax from "sax";
import { quote, tooLarge } from "../../../base/errors";
import { yieldIfBusy } from "../../../base/event-loop";
import { readCompact, readMoment, resolveMoment } from "../../schema/dates";
import type { Airing, CollectedChannel, Collector } from "../collector";
import { noteCategory, noteRating } from "../details";
import { detach, MAX_TEXT } from "../kept-text";
import { isChannelNumber, type Station } from "../names";
import type { ReadOptions } from "./options";

const MAX_DEPTH = 1000;
const MAX_NAMES = 20;
const MAX_ID = 200;
/** The parser holds a comment or an attribute whole. */
const MAX_BETWEEN_TAGS = 4 * 1024 * 1024;
/** Few enough characters to parse in a moment, even before the parser has been optimised. */
const STEP = 4096;
/** Real files have bare ampersands and missing spaces. */
const IS_STRICT = false;
const OPTIONS = { lowercase: true, noscript: true, position: false };

type Attributes = Partial<Record<string, string>>;

interface Entry {
  found: CollectedChannel;
  airing: Airing;
  /** The title and summary that are in the wanted language already. */
  preferred: Set<string>;
}

/** Elements whose text is wanted. */
const TEXTS = new Set(["title", "desc", "category", "date", "value", "stereo", "display-name", "lcn", "episode-num"]);
/** Programs whose channel ids are the channel numbers. Elsewhere a numeric id means nothing. */
const NUMBERS_IN_IDS = /dizquetv|xteve/i;

const isStereo = (sound: string): boolean => sound !== "mono" && sound !== "bilingual";

class Handler {
  /** 1 inside the root element, and 0 once it has been closed. */
  openRoots = 0;
  isXmltv = false;
  tags = 0;
  private depth = 0;
  private station: Station | undefined;
  private entry: Entry | undefined;
  private hasNumbersInIds = false;
  /** The system of the rating that is open: `""` if it names none. */
  private ratingSystem: string | undefined;
  private element: { name: string; attributes: Attributes; text: string } | undefined;

  constructor(
    private readonly collector: Collector,
    private readonly options: ReadOptions,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.tags++;
    if (++this.depth > MAX_DEPTH) throw tooLarge(`listings has more than ${MAX_DEPTH} tags inside one another.`);
    if (name === "programme" || name === "channel" || name === "tv") {
      // An entry whose end tag is missing ends where the next begins.
      this.endEntry();
      if (name === "programme") this.startProgram(attributes);
      else if (name === "tv") this.startRoot(attributes);
      else if (attributes.id) this.station = { id: attributes.id.slice(0, MAX_ID), names: [], numbers: [] };
      this.isXmltv ||= name !== "channel";
    } else if (this.entry ?? this.station) {
      if (name === "subtitles" && this.entry) this.entry.airing.captions = true;
      else if (name === "rating") this.ratingSystem = attributes.system ?? "";
      else if (name === "audio" && this.entry && attributes.type) this.entry.airing.stereo = isStereo(attributes.type);
      else if (TEXTS.has(name)) {
        this.endElement();
        this.element = { name, attributes, text: "" };
      }
    }
  }

  text(text: string): void {
    if (this.element && this.element.text.length < MAX_TEXT * 2) this.element.text += text;
  }

  close(name: string): void {
    this.depth--;
    if (name === "programme" || name === "channel") this.endEntry();
    else if (name === this.element?.name) this.endElement();
    else if (name === "rating") this.ratingSystem = undefined;
    else if (name === "tv") this.openRoots--;
  }

  private startRoot(attributes: Attributes): void {
    this.openRoots++;
    this.hasNumbersInIds = NUMBERS_IN_IDS.test(attributes["generator-info-name"] ?? "");
  }

  private startProgram({ channel, start = "", stop }: Attributes): void {
    const { collector } = this;
    if (!channel) {
      collector.skip("having no channel", () => `the one at ${quote(start)}`);
      return;
    }
    const found = collector.wanted(channel.slice(0, MAX_ID));
    if (!found) return;
    const from = this.readInstant(start);
    const to = stop ? this.readInstant(stop) : undefined;
    if (from === undefined) {
      collector.skip("a time that cannot be read", () => `${quote(start)} on ${quote(channel)}`);
      return;
    }
    const airing = { start: from, stop: to, title: "" };
    if (!collector.takes(found, airing)) return;
    if (stop && (to ?? from) <= from) collector.noteUselessStop(() => `${quote(stop)} on ${quote(channel)}`);
    this.entry = { found, airing, preferred: new Set() };
  }

  private readInstant(text: string): number | undefined {
    const moment = readCompact(text) ?? readMoment(text, this.options.dateOrder);
    return moment && moment.kind !== "time-of-day"
      ? resolveMoment(moment, this.options.xmltvZone, 0) + this.options.shift
      : undefined;
  }

  private endElement(): void {
    const { element, station, entry } = this;
    this.element = undefined;
    const text = element?.text.trim();
    if (!element || !text) return;
    const { name, attributes } = element;
    if (station && name === "lcn" && station.numbers.length < MAX_NAMES) station.numbers.push(text);
    if (station && name === "display-name" && station.names.length < MAX_NAMES) station.names.push(text);
    if (!entry) return;
    const { airing, preferred } = entry;
    if (name === "title" || name === "desc") {
      const part = name === "title" ? "title" : "summary";
      const isPreferred = (attributes.lang ?? "").toLowerCase().split(/[-_]/)[0] === this.options.language;
      if (!airing[part] || (isPreferred && !preferred.has(part))) airing[part] = text;
      if (isPreferred) preferred.add(part);
    } else if (name === "category") noteCategory(airing, text);
    else if (name === "date") airing.year = /^\d{4}/.exec(text)?.[0];
    else if (name === "stereo") airing.stereo = isStereo(text);
    else if (name === "episode-num") airing.movie ||= attributes.system === "dd_progid" && text.startsWith("MV");
    else if (name === "value" && this.ratingSystem !== undefined) noteRating(airing, text, this.ratingSystem);
  }

  private endEntry(): void {
    this.endElement();
    const { station, entry, collector } = this;
    this.station = undefined;
    this.entry = undefined;
    if (station?.numbers.length === 0 && this.hasNumbersInIds && isChannelNumber(station.id)) {
      station.numbers.push(station.id);
    }
    if (station) collector.describe(station);
    if (!entry) return;
    const { found, airing } = entry;
    airing.title = detach(airing.title);
    airing.summary = airing.movie && airing.summary ? detach(airing.summary) : undefined;
    if (airing.title) collector.add(found, airing);
    else collector.skip("having no title", () => `${new Date(airing.start).toISOString()} on ${quote(found.id)}`);
  }
}

export async function readXmltv(
  stream: AsyncIterable<string>,
  collector: Collector,
  options: ReadOptions,
): Promise<{ isXmltv: boolean; isCut: boolean }> {
  const handler = new Handler(collector, options);
  const parser = sax.parser(IS_STRICT, OPTIONS);
  // The parser stops at the end of the root element. One of our own lets files that were joined end to end through.
  parser.write("<joined>");
  parser.onopentag = ({ name, attributes }) => {
    handler.open(name, attributes as Attributes);
  };
  parser.onclosetag = (name) => {
    handler.close(name);
  };
  const onText = (text: string): void => {
    handler.text(text);
  };
  parser.ontext = onText;
  parser.oncdata = onText;
  parser.onerror = () => parser.resume();
  let untagged = 0;
  for await (const piece of stream) {
    const { tags } = handler;
    for (let at = 0; at < piece.length; at += STEP) {
      parser.write(piece.slice(at, at + STEP));
      await yieldIfBusy();
    }
    untagged = handler.tags === tags ? untagged + piece.length : 0;
    if (untagged > MAX_BETWEEN_TAGS) throw tooLarge(`listings has over ${MAX_BETWEEN_TAGS} characters without a tag.`);
  }
  return { isXmltv: handler.isXmltv, isCut: handler.openRoots > 0 };
}
