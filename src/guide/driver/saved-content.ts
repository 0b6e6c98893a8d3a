/** The format of `content.json`, which keeps a link's listings and ads across a restart. */
import { z } from "zod";
import { isRecord, keysOf } from "../../base/util";
import { timeZone } from "../../schema/time-fields";
import { ROW_COLORS } from "../codec/tables/codes";
import type { DatedEntry, RepeatingEntry } from "../listings/schedule";
import type { Content } from "./content";

const isOptional = (value: unknown, type: string): boolean => value === undefined || typeof value === type;

function isEntry(entry: unknown): entry is Record<string, unknown> {
  if (!isRecord(entry)) return false;
  const { flags, title, text, start, stop } = entry;
  const hasWording = typeof flags === "number" && typeof title === "string" && typeof text === "string";
  return hasWording && typeof start === "number" && isOptional(stop, "number");
}

// There may be 200,000 entries, and a schema for each would stall Node-RED at every save.
const DATED = z.custom<DatedEntry[]>((list) => Array.isArray(list) && list.every(isEntry));
const REPEATING = z.custom<RepeatingEntry[]>(
  (list) => Array.isArray(list) && list.every((entry) => isEntry(entry) && Array.isArray(entry.weekdays)),
);

const KNOWN_ZONE = timeZone();
const ZONE = z
  .string()
  .refine((name) => KNOWN_ZONE.safeParse(name).success)
  .optional();

const CHANNEL = z.object({
  key: z.string(),
  number: z.string(),
  names: z.array(z.string()),
  name: z.string().optional(),
  source: z.string().optional(),
  color: z.enum(keysOf(ROW_COLORS)).optional(),
  filler: z.string(),
  entries: DATED,
  timetables: z.array(z.object({ timeZone: ZONE, shift: z.number(), entries: REPEATING })),
});

const LISTINGS = z.object({ channels: z.array(CHANNEL), timeZone: ZONE, clockShift: z.number(), save: z.boolean() });

const CONTENT: z.ZodType<Content> = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("listings"), select: z.string(), listings: LISTINGS }),
  z.object({ kind: z.literal("ad"), select: z.string(), number: z.number(), frame: z.string() }),
  z.object({ kind: z.literal("ad-reset"), select: z.string() }),
]);

export const SAVED_CONTENT = { name: "content.json", version: 1, content: CONTENT };
