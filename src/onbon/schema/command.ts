/** The payloads of `onbon-command`. */
import { z } from "zod";
import {
  bytes,
  choice,
  commands,
  COMMON,
  duration,
  field,
  flag,
  integer,
  list,
  matching,
  object,
  oneOrMore,
  scalar,
  type CommandRow,
  type Field,
} from "../../schema/fields";
import { readEpoch, timeOfDay, type TimeInput } from "../../schema/time-fields";
import { EARLIEST_INSTANT } from "../../text/formats";
import { AREA_BYTES, AREAS, BRIGHTEST, BRIGHTNESS_MODES, HALF_HOURS, SENSOR_STEPS } from "../codec/tables/codes";
import { UDP_PORT } from "../settings";
import { ADDRESSING } from "./address";

const MAIN = { main: true };
const COMMONLY = { common: true };

/** A main field that the command can do without. The timestamp of a default inject node leaves it unset. */
function optionalMain<Out, In>(schema: Field<Out, In>): z.ZodOptional<Field<Out | undefined, In>> {
  const unlessTimestamp = (given: unknown): unknown =>
    typeof given === "number" && given >= EARLIEST_INSTANT ? undefined : given;
  return (z.preprocess(unlessTimestamp, schema.optional()) as unknown as Field<Out | undefined, In>).optional();
}

const instant = scalar<number, TimeInput>(
  { control: "instant", allowed: "epoch milliseconds, or a time such as 2027-12-31T14:30Z" },
  (given) => readEpoch(given)?.getTime(),
);

const level = integer(0, BRIGHTEST);
const AREA_NAMES = ["all", ...Array.from({ length: AREAS }, (_, area) => String(area))];
const areaName: Field<string, string | number> = choice(AREA_NAMES);

const TABLE = {
  ping: {
    description:
      "Gives `{ online, model, deviceType, firmware, configured, address, baudCode, width, height, colors, swapRedBlue, brightness, on }`, or as much of it as the controller tells.",
    fields: {},
  },
  "test-pattern": {
    description: "Shows each colour under its name, until `ttl` passes or new content comes. The areas then return.",
    fields: { ttl: field(duration(1000, 3_600_000).default(30_000), "How long it shows.") },
  },
  "set-brightness": {
    description: "Sets the brightness. A repeat of the last setting is `skipped`, to spare the controller's flash.",
    fields: {
      level: field(optionalMain(level), "The fixed level. 0 is the dimmest, not off.", MAIN),
      mode: field(
        choice(BRIGHTNESS_MODES).optional(),
        "If not set, it follows from `level`, `schedule` or `table`. The last two modes need a light sensor.",
        COMMONLY,
      ),
      schedule: field(
        list(
          object({
            time: field(timeOfDay(), "From when, by the controller's clock, to the nearest half hour."),
            level: field(level, "The level until the next entry."),
          }),
          HALF_HOURS,
        ).optional(),
        "Levels by time of day. The last entry carries on past midnight.",
        COMMONLY,
      ),
      table: field(
        list(
          object({
            reading: field(integer(0, 65_535), "A reading of the light sensor."),
            level: field(level, "The level for that reading."),
          }),
          SENSOR_STEPS,
        ).optional(),
        "Levels by ambient light. If not set, the table that the manual suggests.",
      ),
      force: COMMON.force,
    },
  },
  "read-brightness": {
    description: "Gives `{ mode, level, sensor }`. `sensor` means nothing in the modes `fixed` and `schedule`.",
    fields: {},
  },
  "set-power": {
    description: "Switches the LEDs on or off. It is not in the manual.",
    fields: { on: field(flag(), "Whether the screen is lit.", MAIN) },
  },
  "set-clock": {
    description: "Sets the controller's clock, by which a brightness schedule runs. It is not in the manual.",
    fields: {
      time: field(instant.optional(), "The moment to set it to, in the link's time zone. Now if not set.", MAIN),
    },
  },
  delete: {
    description: "Removes dynamic areas, which are then no longer put back. Stored programs are not touched.",
    fields: { areas: field(optionalMain(oneOrMore(areaName, AREA_NAMES.length)), "The areas. All if not set.", MAIN) },
  },
  discover: {
    description: "Pings `discoverHost` over UDP. Gives a list of what `ping` gives, each with its `host`.",
    fields: { wait: field(duration(50, 30_000).default(2000), "How long answers are collected.") },
  },
  raw: {
    description: "Sends a data field in a frame, and gives the data field of the reply. Needs `allowDangerous`.",
    fields: { bytes: field(bytes(AREA_BYTES), "The data field, such as `01 A2 00 00 00`.", MAIN) },
  },
} satisfies Record<string, CommandRow>;

export const COMMAND = commands({ ...ADDRESSING, rules: COMMON.rules }, TABLE);
export type CommandPayload = z.output<typeof COMMAND>;
export type CommandNamed<Name> = Extract<CommandPayload, { command: Name }>;

const FOR_DISCOVER = { commands: ["discover"] };
const OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

/** On the form only, since a host never comes from a message. */
export const DISCOVERY = {
  discoverHost: field(
    matching(new RegExp(`^${OCTET}(\\.${OCTET}){3}$`), "an IPv4 address").optional(),
    "Where `discover` asks: the broadcast address of the screens' network, or one controller. If blank, a virtual link lists its own controller.",
    { ...FOR_DISCOVER, ...COMMONLY },
  ),
  discoverPort: field(integer(1, 65_535).default(UDP_PORT), "The UDP port that `discover` asks on.", FOR_DISCOVER),
};
export type DiscoveryOptions = z.output<z.ZodObject<typeof DISCOVERY>>;
