/**
 * Reads an M3U playlist as a lineup. Its addresses often hold an account's password, so none leaves this file: only
 * the ids, names, numbers and shifts are kept, and no error quotes the text.
 */
import { invalid, tooLarge } from "../../../base/errors";
import { clamp } from "../../../base/util";
import { HOUR } from "../../codec/tables/slots";
import { tidyName } from "../kept-text";

export interface PlaylistEntry {
  /** `tvg-id`. This and the other texts are `""` where the playlist has none. */
  id: string;
  /** `tvg-name`: what the listings call it. */
  guideName: string;
  name: string;
  number: string;
  /** Added to its programmes' times. */
  shift: number;
}

const MAX_ENTRIES = 100_000;
/** An entry may hold its logo as a data URL. */
const MAX_LINE = 1024 * 1024;
const MAX_SHIFT_HOURS = 24;
const ATTRIBUTE = /(?<![\w-])([\w-]{1,40})=(?:"([^"]*)"|([^\s",]*))/g;

export const PLAYLIST_AS_LISTINGS =
  "listings is an M3U playlist, which has no programmes. Send it as playlist, with its XMLTV as listings.";

export const looksLikePlaylist = (start: string): boolean => /^\s*#EXT(M3U|INF)/i.test(start);

export const withoutAddresses = (text: string): string => text.slice(0, 1000).replace(/[a-z]{0,10}:\/\/\S*/gi, "");

function readAttributes(text: string): Map<string, string> {
  const matches = text.matchAll(ATTRIBUTE) as Iterable<(string | undefined)[]>;
  return new Map(Array.from(matches, ([, name = "", quoted, plain = ""]) => [name.toLowerCase(), quoted ?? plain]));
}

function readShift(attributes: Map<string, string>): number | undefined {
  const hours = Number.parseFloat(attributes.get("tvg-shift") ?? "");
  return Number.isNaN(hours) ? undefined : Math.round(clamp(hours, -MAX_SHIFT_HOURS, MAX_SHIFT_HOURS) * HOUR);
}

/** The name starts after the first comma outside quotes. */
function findNameComma(line: string): number {
  let isQuoted = false;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === '"') isQuoted = !isQuoted;
    else if (line[at] === "," && !isQuoted) return at;
  }
  return line.length;
}

function readEntry(line: string, defaultShift: number): PlaylistEntry {
  const comma = findNameComma(line);
  const attributes = readAttributes(line.slice(0, comma));
  const text = (given = ""): string => tidyName(withoutAddresses(given));
  return {
    id: text(attributes.get("tvg-id")),
    guideName: text(attributes.get("tvg-name")),
    name: text(line.slice(comma + 1)),
    number: text(attributes.get("tvg-chno")) || text(attributes.get("channel-number")),
    shift: readShift(attributes) ?? defaultShift,
  };
}

/** The lines that each piece of the text completes. */
async function* splitLines(stream: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = "";
  for await (const piece of stream) {
    const lines = piece.split(/[\r\n]/);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    if (unfinished.length > MAX_LINE) throw tooLarge(`playlist has a line of over ${MAX_LINE} characters.`);
    yield lines;
  }
  yield [unfinished];
}

export async function readPlaylist(stream: AsyncIterable<string>): Promise<PlaylistEntry[]> {
  const entries: PlaylistEntry[] = [];
  let defaultShift = 0;
  for await (const lines of splitLines(stream)) {
    for (const line of lines.map((each) => each.trim())) {
      if (/^#EXTM3U/i.test(line)) defaultShift = readShift(readAttributes(line)) ?? 0;
      const entry = /^#EXTINF/i.test(line) ? readEntry(line, defaultShift) : undefined;
      if (entry && (entry.id || entry.guideName || entry.name)) entries.push(entry);
    }
    if (entries.length > MAX_ENTRIES) throw tooLarge(`playlist has more than ${MAX_ENTRIES} entries.`);
  }
  if (entries.length > 0) return entries;
  throw invalid(
    "playlist names no channel. It must be the text of an M3U file, with #EXTINF lines, and not its address: " +
      "fetch it with an http request node. The box keeps what it has.",
  );
}
