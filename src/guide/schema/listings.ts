/** The payload of `guide-listings`. */
import { z } from "zod";
import { isRecord } from "../../base/util";
import {
  choice,
  COMMON,
  field,
  flag,
  integer,
  keyOf,
  line,
  matching,
  object,
  oneOrMore,
  scalar,
  under,
  type Field,
} from "../../schema/fields";
import { timeZone } from "../../schema/time-fields";
import { ROW_COLORS } from "../codec/tables/codes";
import { DAY } from "../codec/tables/slots";
import { isHeader } from "./columns";
import { SELECT, SOURCE, TIME_ZONE } from "./command";
import { DATE_ORDERS, moment } from "./dates";

const SHOWN = { common: true };

export type ListingsInput = string | Uint8Array | readonly unknown[];

const listingsInput = scalar<ListingsInput>(
  { control: "json", allowed: "XMLTV, CSV or JSON as text or a Buffer, or rows" },
  (given) =>
    typeof given === "string" || given instanceof Uint8Array || Array.isArray(given)
      ? (given as ListingsInput)
      : undefined,
);

const playlistInput = scalar<string | Uint8Array>({ control: "lines", allowed: "M3U as text or a Buffer" }, (given) =>
  typeof given === "string" || given instanceof Uint8Array ? given : undefined,
);

const CHANNEL_CHOICE = object({
  channel: field(line(), "Its id, name or number in the listings, or in the playlist."),
  name: field(line().optional(), "The name to show, in up to 6 characters.", SHOWN),
  number: field(line().optional(), "The number to show.", SHOWN),
  source: field(SOURCE.optional(), "Its code on the box, which finds its logo and settings by it; made up if blank."),
  color: field(keyOf(ROW_COLORS).optional(), "The colour of its row.", SHOWN),
});
export type ChannelChoice = z.output<typeof CHANNEL_CHOICE>;

const chosen = z.preprocess(
  (given) => (isRecord(given) ? given : { channel: given }),
  CHANNEL_CHOICE,
) as unknown as Field<ChannelChoice, string | number | z.input<typeof CHANNEL_CHOICE>>;

const FIELDS = object({
  listings: field(listingsInput.optional(), "XMLTV, gzipped or not, or rows `{ channel, title, start, stop }`.", {
    main: true,
    payloadOnly: true,
  }),
  timeZone: field(TIME_ZONE, "The zone in which times are shown; the link's if blank.", SHOWN),
  channels: field(
    oneOrMore(chosen, 200).optional(),
    "The channels to show, in this order: each an id, name or number, or an object. If blank, all, by number.",
    SHOWN,
  ),
  otherChannels: field(
    flag().default(false),
    "Also shows the channels that `channels` leaves out, all by number, so that it only renames.",
    SHOWN,
  ),
  playlist: field(playlistInput.optional(), "An M3U playlist, whose channels, names and numbers become the lineup."),
  merge: field(flag().default(false), "Shares the grid with the link's other listings nodes that have this on."),
  details: field(flag().default(true), "Adds ratings, closed captions, stereo and the summaries of movies."),
  language: field(
    matching(/^[A-Za-z]{2,3}$/, 'a language code such as "en"').optional(),
    "The language to prefer where XMLTV has several; the first if blank.",
  ),
  filler: field(line(100).default("No listings"), "What fills a gap."),
  ...under("reading", {
    listingsZone: field(
      timeZone().optional(),
      "The zone of times that name none. If blank, UTC for XMLTV and `timeZone` for rows.",
    ),
    shift: field(integer(-DAY, DAY, "milliseconds").default(0), "Added to every time in the listings."),
    dateOrder: field(choice(DATE_ORDERS).optional(), "How to read 01/02/2027, where the other dates do not tell."),
    encoding: field(
      matching(/^[\w-]{1,20}$/, 'an encoding such as "windows-1251"').optional(),
      "The encoding of a Buffer that is not Unicode, in place of the declared one or Windows-1252.",
    ),
  }),
  now: field(moment().optional(), "Sets the box to this time, from which it runs on. It shows old listings."),
  days: field(integer(2, 14).default(3), "How many days to keep, for the box's next days if no newer listings come."),
  maxBytes: field(integer(1000, 2 ** 32).default(2 ** 30), "The most of a file to read, after unzipping."),
  save: field(flag().default(false), "Has the box save to its disk after each change."),
  select: SELECT,
  rules: COMMON.rules,
  force: field(COMMON.force, "Wipes the box's listings and sends everything."),
  clear: field(COMMON.clear, "Removes the listings from the box."),
});

/** A csv node sends one message for each row unless it is told otherwise. */
function refuseLoneRow(given: unknown, context: z.core.ParsePayload): unknown {
  if (!isRecord(given) || !isHeader(Object.keys(given))) return given;
  const message = 'must hold all the rows. Set the output of the csv node to "a single message"';
  context.issues.push({ code: "custom", message, input: given });
  return z.NEVER;
}

export const LISTINGS = z.preprocess(refuseLoneRow, FIELDS) as unknown as typeof FIELDS;
export type ListingsPayload = z.output<typeof LISTINGS>;
