/** From the payload of `guide-listings` to the schedule that a feed is made from. */
import { invalid, quote, tooLarge, type PlacardError } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { LIMITS } from "../../base/limits";
import { ignore } from "../../base/util";
import { collectWarnings, type Warn } from "../../base/warnings";
import { parseJson } from "../../text/values";
import { encodeProgramText } from "../codec/characters";
import { attributeByte } from "../codec/encode-listings";
import { PROGRAM_FLAGS } from "../codec/tables/codes";
import { boxToday, HOUR, slotStart, wallText } from "../codec/tables/slots";
import { has, type Model } from "../models";
import { isHeader } from "../schema/columns";
import { clockTime } from "../schema/dates";
import type { ListingsPayload } from "../schema/listings";
import { getZone } from "../schema/time-zone";
import { Collector, type Airing, type CollectedChannel } from "./collector";
import { encodeListingText } from "./details";
import { compareNumbers, numberAndName, sourcesFor } from "./names";
import { readCsv } from "./readers/csv";
import { createReadOptions, type ReadOptions } from "./readers/options";
import { readRows } from "./readers/rows";
import { TextStream } from "./readers/text-stream";
import { readXmltv } from "./readers/xmltv";
import { countHidden, fitLineup, type ListedChannel, type Program, type Schedule } from "./schedule";

const MAX_CSV = 16 * 1024 * 1024;
/** How long a channel's last programme is taken to run if it has no stop. */
const USUAL_LENGTH = HOUR;
const UNTOUCHED = "The box keeps what it has.";

async function startsWithTag(stream: TextStream): Promise<boolean> {
  for await (const piece of stream) return /^\s*</.test(piece);
  return false;
}

async function rowsIn(stream: TextStream): Promise<Iterable<unknown>> {
  let text = "";
  for await (const piece of stream) {
    text += piece;
    if (text.length > MAX_CSV) throw tooLarge(`listings is not XMLTV, and over ${MAX_CSV} characters.`);
  }
  text = text.replace(/^\ufeff/, "");
  if (!/^\s*[[{]/.test(text)) return readCsv(text, isHeader);
  if (text.length > LIMITS.jsonBytes) {
    throw tooLarge(`listings is JSON text of over ${LIMITS.jsonBytes} characters. Put a json node first.`);
  }
  const parsed = parseJson(text);
  if (Array.isArray(parsed)) return parsed as unknown[];
  throw invalid(`listings looks like JSON, but is not a whole list of rows. ${UNTOUCHED}`);
}

/** Resolves true if the listings break off before their end. */
async function collect(stream: TextStream, collector: Collector, reading: ReadOptions): Promise<boolean> {
  if (!(await startsWithTag(stream))) {
    await readRows(await rowsIn(stream), collector, reading);
    return stream.isCut;
  }
  const { isXmltv, isCut } = await readXmltv(stream, collector, reading);
  if (!isXmltv) throw invalid(`listings is not XMLTV: it may be a server's error page. ${UNTOUCHED}`);
  if (collector.missed) {
    collector.restart();
    await readXmltv(stream, collector, reading);
  }
  return isCut || stream.isCut;
}

function whyEmpty(collector: Collector, payload: ListingsPayload, now: number): PlacardError {
  const { span, unmatched, someNames, skipped } = collector;
  const when = (instant: number): string => wallText(getZone(payload.timeZone).wallAt(instant));
  let reason = `listings holds no programmes. ${skipped.at(0) ?? "Check the download."}`;
  if (span.first <= span.last) {
    const period = `Its programmes start from ${when(span.first)} to ${when(span.last)}, and it is ${when(now)}.`;
    reason = `listings has nothing for the coming days. ${skipped.at(0) ?? period} Get newer listings, or set now.`;
  } else if (unmatched.length > 0 && someNames.length > 0) {
    reason = `channels names ${quote(unmatched[0])}, but the listings have ${someNames.map(quote).join(", ")}.`;
  }
  return invalid(`${reason} ${UNTOUCHED}`);
}

/** Sorts, drops all but one of those that start together, and ends each by the time that the next starts. */
function inOrder(airings: Airing[]): (Airing & { stop: number })[] {
  airings.sort((a, b) => a.start - b.start || Number(a.stop === undefined) - Number(b.stop === undefined));
  const distinct = airings.filter(({ start }, at) => at === 0 || start !== airings[at - 1].start);
  return distinct.map((airing, at) => {
    const next = distinct.at(at + 1)?.start;
    return { ...airing, stop: Math.min(airing.stop ?? next ?? airing.start + USUAL_LENGTH, next ?? Infinity) };
  });
}

async function buildChannels(
  stations: CollectedChannel[],
  payload: ListingsPayload,
  model: Model,
  warn: Warn,
): Promise<ListedChannel[]> {
  const sources = sourcesFor(stations.map(({ id }) => id));
  const details = payload.details && has(model, "symbols");
  const channels: ListedChannel[] = [];
  for (const found of stations) {
    const programs: Program[] = [];
    for (const airing of inOrder(found.airings)) {
      const { start, stop } = airing;
      programs.push({
        start,
        stop,
        flags: attributeByte(PROGRAM_FLAGS, airing, model, ignore),
        ...encodeListingText(airing, details, model, warn),
      });
      await yieldIfBusy();
    }
    const own = numberAndName(found, model.callLetters);
    const { name = own.name, number = own.number, color } = found.choice ?? {};
    channels.push({ source: sources.get(found.id) ?? "", number, callLetters: name, color, programs });
  }
  const isOrdered = payload.channels?.length && !payload.otherChannels;
  return isOrdered ? channels : channels.sort((a, b) => compareNumbers(a.number, b.number));
}

/** `isReplacing` says that the box has listings, which are worth more than a file that breaks off. */
export async function readListings(
  payload: ListingsPayload,
  model: Model,
  warn: Warn,
  { isReplacing = false } = {},
): Promise<Schedule> {
  const { listings, timeZone, select, save, force = false, channels: choices = [] } = payload;
  const zone = getZone(timeZone);
  const arrival = Date.now();
  const now = clockTime(payload.now, zone, arrival);
  const filler = encodeProgramText(payload.filler, model, warn);
  const schedule: Schedule = {
    channels: [],
    timeZone,
    select,
    save,
    force,
    filler,
    clockShift: now - arrival,
    readAt: now,
  };
  if (payload.clear) return schedule;
  if (listings === undefined) throw invalid("listings is missing: it must be XMLTV or rows.");

  const today = boxToday(zone.wallAt(now));
  const collector = new Collector({
    choices,
    others: choices.length === 0 || payload.otherChannels,
    maxChannels: model.maxChannels,
    from: zone.instantAt(slotStart(today, 1)),
    to: zone.instantAt(slotStart(today + payload.days, 1)),
  });
  const reading = createReadOptions(payload, now);
  let isCut = false;
  if (typeof listings !== "string" && !(listings instanceof Uint8Array)) await readRows(listings, collector, reading);
  else isCut = await collect(new TextStream(listings, payload, warn), collector, reading);
  if (isCut && isReplacing) throw invalid(`listings breaks off before its end. Download it again. ${UNTOUCHED}`);
  if (isCut) warn("The listings break off before their end. What came before that was used.");
  const stations = collector.finish(warn);
  const isCurrent = ({ start, stop = start + USUAL_LENGTH }: Airing): boolean => stop > now;
  if (!stations.some(({ airings }) => airings.some(isCurrent))) throw whyEmpty(collector, payload, now);
  collector.skipped.forEach(warn);
  if (collector.unmatched.length > 0) {
    warn(`The listings have no channel ${collector.unmatched.map(quote).join(", ")}.`);
  }

  // Replaced characters are told last, so that they cannot crowd the other warnings out.
  const replaced: string[] = [];
  schedule.channels = await buildChannels(stations, payload, model, collectWarnings(replaced));
  fitLineup(schedule.channels, model, warn);
  const hidden = await countHidden(schedule, today, now);
  if (hidden > 0) warn(`A half hour holds one programme, so ${hidden} of the shortest cannot be shown.`);
  replaced.forEach(warn);
  return schedule;
}
