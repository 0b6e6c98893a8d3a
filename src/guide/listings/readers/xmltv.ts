/** Reads XMLTV as it streams by, and as leniently as real files need. */
import sax from "sax";
import { quote, tooLarge } from "../../../base/errors";
import { readCompact, readMoment } from "../../schema/dates";
import { detach, MAX_TEXT, type Airing, type CollectedChannel, type Collector, type Station } from "../collector";
import { noteCategory, noteRating } from "../details";
import type { ReadOptions } from "./options";

const MAX_DEPTH = 1000;
const MAX_NAMES = 20;
const MAX_ID = 200;
/** The parser holds a comment or an attribute whole. */
const MAX_BETWEEN_TAGS = 4 * 1024 * 1024;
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
const TEXTS = new Set(["title", "desc", "category", "date", "value", "stereo", "display-name", "lcn"]);

class Handler {
  /** 1 inside the root element, and 0 once it has been closed. */
  openRoots = 0;
  isXmltv = false;
  tags = 0;
  private depth = 0;
  private station: Station | undefined;
  private entry: Entry | undefined;
  private inRating = false;
  private element: { name: string; language: string; text: string } | undefined;

  constructor(
    private readonly collector: Collector,
    private readonly reading: ReadOptions,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.tags++;
    if (++this.depth > MAX_DEPTH) throw tooLarge(`listings has more than ${MAX_DEPTH} tags inside one another.`);
    if (name === "programme" || name === "channel" || name === "tv") {
      // An entry whose end tag is missing ends where the next begins.
      this.endEntry();
      if (name === "programme") this.startProgram(attributes);
      else if (name === "tv") this.openRoots++;
      else if (attributes.id) this.station = { id: attributes.id.slice(0, MAX_ID), names: [] };
      this.isXmltv ||= name !== "channel";
    } else if (this.entry ?? this.station) {
      if (name === "subtitles" && this.entry) this.entry.airing.captions = true;
      else if (name === "rating") this.inRating = true;
      else if (TEXTS.has(name)) {
        this.endElement();
        this.element = { name, language: attributes.lang ?? "", text: "" };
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
    else if (name === "rating") this.inRating = false;
    else if (name === "tv") this.openRoots--;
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
    if (from === undefined || (stop && to === undefined)) {
      collector.skip(
        "a time that cannot be read",
        () => `${quote(from === undefined ? start : stop)} on ${quote(channel)}`,
      );
    } else if (to !== undefined && to <= from) {
      collector.skip("not ending after its start", () => `${quote(start)} on ${quote(channel)}`);
    } else if (collector.takes(found, from, to)) {
      this.entry = { found, airing: { start: from, stop: to, title: "" }, preferred: new Set() };
    }
  }

  private readInstant(text: string): number | undefined {
    const moment = readCompact(text) ?? readMoment(text, this.reading.dateOrder);
    return moment && moment.kind !== "time-of-day" ? this.reading.toInstant(moment, "xmltv") : undefined;
  }

  private endElement(): void {
    const { element, station, entry } = this;
    this.element = undefined;
    const text = element?.text.trim();
    if (!element || !text) return;
    const { name } = element;
    if (station && name === "lcn") station.number = text;
    if (station && name === "display-name" && station.names.length < MAX_NAMES) station.names.push(text);
    if (!entry) return;
    const { airing, preferred } = entry;
    if (name === "title" || name === "desc") {
      const part = name === "title" ? "title" : "summary";
      const isPreferred = element.language.toLowerCase().split(/[-_]/)[0] === this.reading.language;
      if (!airing[part] || (isPreferred && !preferred.has(part))) airing[part] = text;
      if (isPreferred) preferred.add(part);
    } else if (name === "category") noteCategory(airing, text);
    else if (name === "date") airing.year = /^\d{4}/.exec(text)?.[0];
    else if (name === "stereo") airing.stereo = text !== "mono" && text !== "bilingual";
    else if (name === "value" && this.inRating) noteRating(airing, text);
  }

  private endEntry(): void {
    this.endElement();
    const { station, entry, collector } = this;
    this.station = undefined;
    this.entry = undefined;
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
  reading: ReadOptions,
): Promise<{ isXmltv: boolean; isCut: boolean }> {
  const handler = new Handler(collector, reading);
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
    parser.write(piece);
    untagged = handler.tags === tags ? untagged + piece.length : 0;
    if (untagged > MAX_BETWEEN_TAGS) throw tooLarge(`listings has over ${MAX_BETWEEN_TAGS} characters without a tag.`);
  }
  return { isXmltv: handler.isXmltv, isCut: handler.openRoots > 0 };
}
