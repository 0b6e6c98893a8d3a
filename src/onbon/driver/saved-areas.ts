/** The format of `areas.json`, in which the wanted content of each area outlasts a restart of Node-RED. */
import { types } from "node:util";
import { z } from "zod";
import { asBuffer } from "../../base/util";
import type { Box } from "../../graphics/bitmap";
import { DITHERS } from "../../graphics/dither";
import { SAVED_BYTES } from "../../link/state-file";
import { ALIGNMENTS } from "../../text/table";
import { BORDER_STYLES, EFFECTS, PLAY_MODES, RUN_MODES } from "../codec/tables/codes";
import type { Color } from "../codec/tables/colors";
import type { AreaSpec, Widget } from "../content/area-spec";
import { anyColor } from "../schema/style";
import { CHART_STYLES, CLOCK_FORMATS } from "../schema/widget";

export interface AreaContent {
  spec: AreaSpec;
  /** When it stops being true, on the clock of `performance.now()`, which setting the date does not move. */
  expires: number;
  /** Where it goes, once the screen is known. */
  box?: Box;
  /** The controller has taken it, or only its fallback is left to send. */
  written: boolean;
  /** It has outlasted a deploy, in which its node may have been moved. */
  inherited: boolean;
  /** It comes from the file, so it may never have arrived, and its expiry rests on the date at the start. */
  loaded?: boolean;
}

const count = z.number();
const maybeCount = count.optional();
const maybeFlag = z.boolean().optional();
const COLOR = z.custom<Color>((given) => anyColor.safeParse(given).data === given);
const ALIGN = z.enum(ALIGNMENTS);

export const SAVED_ADDRESS = z.union([count, z.enum(["any", "all"])]);
export const SAVED_BOX = z.object({ left: count, top: count, width: count, height: count });
const POSITION = { left: count, top: count, width: maybeCount, height: maybeCount };

const PIXELS = z.codec(
  z.string(),
  z.custom<Uint8Array>((given) => types.isUint8Array(given)),
  {
    decode: (text) => Buffer.from(text, "base64"),
    encode: (bytes) => asBuffer(bytes).toString("base64"),
  },
);
const PICTURE = z.union([SAVED_BYTES, z.object({ width: count, height: count, data: PIXELS })]);
const SPANS = z.array(z.object({ text: z.string(), color: COLOR.optional(), fontSize: maybeCount, bold: maybeFlag }));

const style = z.object({
  color: COLOR.optional(),
  background: COLOR,
  fontSize: maybeCount,
  bold: maybeFlag,
  digits: maybeCount,
  align: ALIGN,
  verticalAlign: z.enum(["top", "middle", "bottom"]),
  wrap: z.boolean(),
  fit: z.enum(["contain", "cover", "stretch"]),
  invert: maybeFlag,
  dither: z.enum(DITHERS),
  effect: z.enum(EFFECTS).optional(),
  speed: count,
  stay: maybeCount,
  repeat: count,
  scrollWidth: maybeCount,
  clearMode: count,
});

const SCALE = { min: maybeCount, max: maybeCount };
const [TEXT, ...OTHER_KINDS] = [
  z.object({ kind: z.literal("text"), style, spans: SPANS }),
  z.object({ kind: z.literal("image"), style, image: PICTURE, tint: COLOR.optional() }),
  z.object({ kind: z.literal("caption"), style, image: PICTURE, spans: SPANS }),
  z.object({ kind: z.literal("bar"), style, value: count, ...SCALE }),
  z.object({
    kind: z.literal("chart"),
    style,
    values: z.array(count.nullable()),
    chartStyle: z.enum(CHART_STYLES),
    ...SCALE,
  }),
  z.object({ kind: z.literal("clock"), style, format: z.enum(CLOCK_FORMATS) }),
  z.object({
    kind: z.literal("table"),
    style,
    columns: z.array(z.object({ align: ALIGN, width: maybeCount, color: COLOR.optional(), isNumeric: z.boolean() })),
    headings: z.array(z.string()).optional(),
    headingColor: COLOR.optional(),
    rows: z.array(z.array(SPANS)),
  }),
] as const;
const WIDGET_FIELDS = { name: z.string(), ...POSITION };
const SAVED_WIDGET = z.discriminatedUnion("kind", [
  TEXT.extend(WIDGET_FIELDS),
  ...OTHER_KINDS.map((kind: z.ZodObject) => kind.extend(WIDGET_FIELDS)),
]) as unknown as z.ZodType<Widget>;
const BOARD = z.object({ kind: z.literal("board"), style, widgets: z.array(SAVED_WIDGET) });

const SPEC: z.ZodType<AreaSpec> = z.object({
  address: SAVED_ADDRESS,
  area: count,
  ...POSITION,
  runMode: z.enum(RUN_MODES),
  timeout: count,
  playMode: z.enum(PLAY_MODES),
  programs: z.array(count).optional(),
  border: z
    .object({
      style: z.enum(["plain", ...BORDER_STYLES]),
      color: COLOR.optional(),
      width: count,
      speed: count,
      step: count,
      image: PICTURE.optional(),
    })
    .optional(),
  sources: z.array(z.discriminatedUnion("kind", [TEXT, ...OTHER_KINDS, BOARD])),
});

/** If the date is now before the message came, it is wrong, and nothing says that the content is still true. */
function restoreExpiry(expiresAt: number | undefined, timeout: number): number {
  if (expiresAt === undefined) return Infinity;
  const left = expiresAt - Date.now();
  return performance.now() + (left > timeout ? 0 : left);
}

/** `expiresAt` is in epoch milliseconds, rounded down to a second. */
const CONTENT = z.codec(z.object({ spec: SPEC, expiresAt: maybeCount }), z.custom<AreaContent>(), {
  decode: ({ spec, expiresAt }) => ({
    spec,
    expires: restoreExpiry(expiresAt, spec.timeout),
    written: true,
    inherited: true,
    loaded: true,
  }),
  encode: ({ spec, expires }) => ({
    spec,
    expiresAt: expires === Infinity ? undefined : Math.floor((Date.now() + expires - performance.now()) / 1000) * 1000,
  }),
});

export const SAVED_AREAS = { name: "areas.json", version: 1, content: CONTENT };
