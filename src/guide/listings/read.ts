/** From the payload of `guide-listings` to listings that a box can be sent. */
import { invalid, quote, type PlacardError } from "../../base/errors";
import { yieldIfBusy } from "../../base/event-loop";
import { ignore } from "../../base/util";
import { collectWarnings, type Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import { encodeProgramText } from "../codec/characters";
import { attributeByte } from "../codec/encode-listings";
import { PROGRAM_FLAGS } from "../codec/tables/codes";
import { boxToday, slotStart, wallText } from "../codec/tables/slots";
import { has, type Model } from "../models";
import { clockTime } from "../schema/dates";
import type { ListingsPayload } from "../schema/listings";
import { getZone } from "../schema/time-zone";
import { ChannelChooser, type ChosenLineup, type LineupRow } from "./choose-channels";
import { Collector, type Airing, type CollectedChannel } from "./collector";
import { encodeListingText } from "./details";
import type { Found } from "./found-channels";
import { countHidden } from "./half-hours";
import { toAscii } from "./names";
import { openListings } from "./readers/detect";
import { createReadOptions } from "./readers/options";
import { readPlaylist, type PlaylistEntry } from "./readers/playlist";
import { TextStream } from "./readers/text-stream";
import type { DatedEntry, ListedChannel, Listings, RepeatingEntry } from "./schedule";
import { USUAL_LENGTH } from "./timeline";

const UNTOUCHED = "The box keeps what it has.";

type Lineup = ChosenLineup<CollectedChannel>;

/** Completes "The ... no channel". */
const lineupHas = ({ playlist }: ListingsPayload): string =>
  playlist === undefined ? "listings have" : "playlist has";

async function loadPlaylist(payload: ListingsPayload, warn: Warn): Promise<PlaylistEntry[] | undefined> {
  if (payload.playlist === undefined) return undefined;
  const stream = new TextStream("playlist", payload.playlist, payload, warn);
  const entries = await readPlaylist(stream);
  if (stream.isCut) throw invalid(`playlist breaks off before its end. Download it again. ${UNTOUCHED}`);
  return entries;
}

async function createCollector(payload: ListingsPayload, model: Model, now: number, warn: Warn): Promise<Collector> {
  const { channels: choices = [], otherChannels, days } = payload;
  const playlist = await loadPlaylist(payload, warn);
  const others = choices.length === 0 || otherChannels;
  const chooser = await ChannelChooser.create({ choices, playlist, others, maxChannels: model.maxChannels });
  const zone = getZone(payload.timeZone);
  const today = boxToday(zone.wallAt(now));
  const margin = playlist?.reduce((most, { shift }) => Math.max(most, Math.abs(shift)), 0) ?? 0;
  const from = zone.instantAt(slotStart(today, 1)) - margin;
  return new Collector(chooser, { from, to: zone.instantAt(slotStart(today + days, 1)) + margin });
}

function hasComingPrograms({ station, shift }: LineupRow<CollectedChannel>, now: number): boolean {
  const isComing = ({ start, stop = start, weekdays }: Airing): boolean =>
    weekdays !== undefined || (stop > start ? stop : start + USUAL_LENGTH) + shift > now;
  return station?.airings.some(isComing) === true;
}

function whyEmpty({ span, warnings }: Collector, lineup: Lineup, payload: ListingsPayload, now: number): PlacardError {
  const { rows, unmatched, found } = lineup;
  const examples = found.channels.slice(0, 8).map(({ id, names }) => names.at(0) ?? id);
  const when = (instant: number): string => wallText(getZone(payload.timeZone).wallAt(instant));
  const skipped = warnings.find((warning) => warning.includes("skipped"));
  let reason = `listings holds no programmes. ${skipped ?? "Check the download."}`;
  if (payload.playlist !== undefined && rows.length > 0 && rows.every(({ station }) => !station)) {
    reason = "listings has none of the playlist's channels, by tvg-id or by name. Check that the two belong together.";
  } else if (span.first <= span.last) {
    const period = `Its programmes start from ${when(span.first)} to ${when(span.last)}, and it is ${when(now)}.`;
    reason = `listings has nothing for the coming days. ${skipped ?? period} Get newer listings, or set now.`;
  } else if (unmatched.length > 0 && examples.length > 0) {
    reason = `channels names ${quote(unmatched[0])}, but the ${lineupHas(payload)} ${examples.map(quote).join(", ")}.`;
  }
  return invalid(`${reason} ${UNTOUCHED}`);
}

async function buildChannel(
  row: LineupRow<CollectedChannel>,
  payload: ListingsPayload,
  model: Model,
  warn: Warn,
): Promise<ListedChannel> {
  const { key, number, station, shift, choice } = row;
  const details = payload.details && has(model, "symbols");
  const entries: DatedEntry[] = [];
  const repeating: RepeatingEntry[] = [];
  for (const airing of station?.airings ?? []) {
    const { start, stop, isAllDay, weekdays } = airing;
    const flags = attributeByte(PROGRAM_FLAGS, airing, model, ignore);
    const { title, text } = encodeListingText(airing, details, model, warn);
    // Entries are kept by the ten thousand. Made with a spread, they are several times as slow to check and to save.
    if (weekdays) {
      repeating.push({ flags, title, text, isAllDay, start, stop, weekdays });
    } else {
      const shiftedStop = stop === undefined ? undefined : stop + shift;
      entries.push({ flags, title, text, isAllDay, start: start + shift, stop: shiftedStop });
    }
    await yieldIfBusy();
  }
  const timetable = {
    timeZone: payload.listingsZone ?? payload.timeZone,
    shift: payload.shift + shift,
    entries: repeating,
  };
  return {
    key,
    number,
    names: row.names.map(toAscii).filter(Boolean),
    name: choice?.name,
    source: choice?.source,
    color: choice?.color,
    filler: encodeProgramText(payload.filler, model, warn),
    entries,
    timetables: repeating.length > 0 ? [timetable] : [],
  };
}

/** Listings that name no zone take the link's. */
export const inLinkZone = (payload: ListingsPayload, { scope }: Request): ListingsPayload => ({
  ...payload,
  timeZone: payload.timeZone ?? scope.timeZone,
});

export interface ReadContext {
  model: Model;
  warn: Warn;
  /** When the message came. */
  arrival: number;
  /** The box has listings, which are worth more than a file that breaks off. */
  isReplacing?: boolean;
  /** Is told of the channels that could be chosen, even if the listings are then refused. */
  onFound?: (found: Found) => void;
}

export async function readListings(
  payload: ListingsPayload,
  { model, warn, arrival, isReplacing, onFound }: ReadContext,
): Promise<Listings> {
  const { timeZone, save } = payload;
  const zone = getZone(timeZone);
  const now = clockTime(payload.now, zone, arrival);
  const listings: Listings = { channels: [], timeZone, save, clockShift: now - arrival };
  if (payload.clear) return listings;
  if (payload.listings === undefined) throw invalid("listings is missing: it must be XMLTV or rows.");

  const collector = await createCollector(payload, model, now, warn);
  const read = await openListings(payload.listings, payload, createReadOptions(payload, now, warn));
  const lineup = await collector.collect(async () => {
    const { isCut } = await read(collector);
    if (isCut && isReplacing) throw invalid(`listings breaks off before its end. Download it again. ${UNTOUCHED}`);
    if (isCut) warn("The listings break off before their end. What came before that was used.");
  });
  const { rows, leftOut, unmatched, found } = lineup;
  onFound?.(found);
  if (!rows.some((row) => hasComingPrograms(row, now))) throw whyEmpty(collector, lineup, payload, now);
  if (leftOut > 0) {
    warn(`The box takes ${model.maxChannels} channels, so ${leftOut} were left out. Choose with channels.`);
  }
  collector.warnings.forEach(warn);
  if (unmatched.length > 0) warn(`The ${lineupHas(payload)} no channel ${unmatched.map(quote).join(", ")}.`);

  // Replaced characters are told last, so that they cannot crowd the other warnings out.
  const replaced: string[] = [];
  const noteReplaced = collectWarnings(replaced);
  for (const row of rows) listings.channels.push(await buildChannel(row, payload, model, noteReplaced));
  const hidden = await countHidden(listings, boxToday(zone.wallAt(now)), now);
  if (hidden > 0) warn(`A half hour holds one programme, so ${hidden} of the shortest cannot be shown.`);
  replaced.forEach(warn);
  return listings;
}
