/** Tells what kind of listings it has been given, and hands them to their reader. */
import { invalid, tooLarge } from "../../../base/errors";
import { isHeader } from "../../schema/columns";
import type { ListingsInput, ListingsPayload } from "../../schema/listings";
import type { Collector } from "../collector";
import { readCsv } from "./csv";
import { readJsonList } from "./json-list";
import type { ReadOptions } from "./options";
import { looksLikePlaylist, PLAYLIST_AS_LISTINGS } from "./playlist";
import { readRows } from "./rows";
import { tabulate } from "./table";
import { TextStream } from "./text-stream";
import { readXmltv } from "./xmltv";

/** Hands everything to a collector, and may be called again. `isCut` says that the listings break off early. */
export type Reader = (collector: Collector) => Promise<{ isCut: boolean }>;

const MAX_CSV = 16 * 1024 * 1024;

async function firstPiece(stream: TextStream): Promise<string> {
  for await (const piece of stream) return piece;
  return "";
}

async function csvRows(stream: TextStream): Promise<Iterable<string[]>> {
  let text = "";
  for await (const piece of stream) {
    text += piece;
    if (text.length > MAX_CSV) throw tooLarge(`listings is not XMLTV, and over ${MAX_CSV} characters.`);
  }
  return readCsv(text.replace(/^\ufeff/, ""), isHeader);
}

function xmltvReader(stream: TextStream, options: ReadOptions): Reader {
  return async (collector) => {
    const { isXmltv, isCut } = await readXmltv(stream, collector, options);
    if (!isXmltv) throw invalid("listings is not XMLTV: it may be a server's error page. The box keeps what it has.");
    return { isCut: isCut || stream.isCut };
  };
}

async function rowsReader(
  entries: Iterable<unknown> | AsyncIterable<unknown>,
  options: ReadOptions,
  stream?: TextStream,
): Promise<Reader> {
  const rows = await tabulate(entries);
  return async (collector) => {
    await readRows(rows, collector, options);
    return { isCut: stream?.isCut === true };
  };
}

export async function openListings(
  listings: ListingsInput,
  payload: ListingsPayload,
  options: ReadOptions,
): Promise<Reader> {
  if (typeof listings !== "string" && !(listings instanceof Uint8Array)) return rowsReader(listings, options);
  const stream = new TextStream("listings", listings, payload, options.warn);
  const start = await firstPiece(stream);
  if (looksLikePlaylist(start)) throw invalid(PLAYLIST_AS_LISTINGS);
  if (/^\s*</.test(start)) return xmltvReader(stream, options);
  return rowsReader(/^\s*[[{]/.test(start) ? readJsonList(stream) : await csvRows(stream), options, stream);
}
