/** Categories and ratings, however the listings spell them, and the text that the box gets for a programme. */
import type { Warn } from "../../base/warnings";
import { cleanText } from "../../text/decode";
import { encodeProgramText, SYMBOLS } from "../codec/characters";
import type { Model } from "../models";
import type { Airing } from "./collector";

const SUMMARY_LENGTH = 200;

const bare = (rating: string): string => rating.replace(/[^\da-z]/gi, "").toUpperCase();
const RATINGS = new Map(
  Object.keys(SYMBOLS)
    .filter((spelling) => spelling !== "(CC)" && spelling !== "In Stereo")
    .map((spelling) => [bare(spelling), spelling]),
).set("TVM", "(TV-MA)");

export function noteRating(airing: Airing, rating: string): void {
  airing.rating ??= RATINGS.get(bare(rating));
}

export function noteCategory(airing: Airing, category: string): void {
  if (/(^|[,;/] ?)(movies?|(feature )?films?)( ?[,;/]|$)/i.test(category)) airing.movie = true;
  if (/\bsports?\b/i.test(category)) airing.sports = true;
}

function shortSummary(summary: string): string {
  if (summary.length <= SUMMARY_LENGTH) return summary;
  const start = summary.slice(0, SUMMARY_LENGTH);
  const sentences = start.slice(0, start.lastIndexOf(". ") + 1);
  return sentences || `${start.replace(/ \S*$/, "")}...`;
}

/** The title alone, and the whole listing. */
export function encodeListingText(
  airing: Airing,
  details: boolean,
  model: Model,
  warn: Warn,
): { title: string; text: string } {
  const encode = (text: string): string => encodeProgramText(cleanText(text), model, warn);
  // The grid cuts a movie at its second double quote.
  const unquote = (text: string): string => encode(text).replaceAll('"', "'");
  const title = airing.movie ? `"${unquote(airing.title).slice(0, SUMMARY_LENGTH)}"` : encode(airing.title);
  const year = airing.movie && airing.year && `(${airing.year})`;
  if (!details) return { title, text: year ? `${title} ${year}` : title };
  const summary = airing.summary && shortSummary(unquote(airing.summary));
  const parts = [title, year, summary, airing.rating, airing.stereo && "In Stereo", airing.captions && "(CC)"];
  return { title, text: parts.filter(Boolean).join(" ") };
}
