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

const AMERICAN_SYSTEM =
  /^(mpaa?|v-?chip|tv-?pg|usa?|united states|tv parental guidelines|motion picture association)\b/i;
/** Genres of DVB guides that only sound like it: the first is any drama, and the second a programme about films. */
const NOT_A_MOVIE = /\b(movies?|films?) ?\/ ?(drama|cinema)\b/gi;

/**
 * The symbols are American, and other countries use the same letters for other ages. So an American system wins, and
 * failing that a rating counts only if it names no system, or is spelt as only an American one is.
 */
export function noteRating(airing: Airing, rating: string, system = ""): void {
  const symbol = RATINGS.get(bare(rating));
  if (!symbol || airing.isRatingSure) return;
  if (AMERICAN_SYSTEM.test(system.trim())) {
    airing.rating = symbol;
    airing.isRatingSure = true;
  } else if (system === "" || symbol.startsWith("(TV")) {
    airing.rating ??= symbol;
  }
}

export function noteCategory(airing: Airing, category: string): void {
  if (/(^|[,;/] ?)(movies?|(feature )?films?)( ?[,;/]|$)/i.test(category.replace(NOT_A_MOVIE, "drama"))) {
    airing.movie = true;
  }
  if (/\bsports?\b/i.test(category)) airing.sports = true;
}

/** A movie's title may end in its year already. */
function titleAndYear({ title, year }: Airing): { title: string; year?: string } {
  const match = /^(.*\S) ?\(((?:18|19|20)\d\d)\)$/.exec(title);
  return match ? { title: match[1], year: year ?? match[2] } : { title, year };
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
  const movie = airing.movie ? titleAndYear(airing) : undefined;
  const title = movie ? `"${unquote(movie.title).slice(0, SUMMARY_LENGTH)}"` : encode(airing.title);
  const year = movie?.year && `(${movie.year})`;
  if (!details) return { title, text: year ? `${title} ${year}` : title };
  const summary = airing.summary && shortSummary(unquote(airing.summary));
  const parts = [title, year, summary, airing.rating, airing.stereo && "In Stereo", airing.captions && "(CC)"];
  return { title, text: parts.filter(Boolean).join(" ") };
}
