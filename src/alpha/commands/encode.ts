/** From an `alpha-special` payload to its commands. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { requirePermission, type Request } from "../../protocol/request";
import type { Warn } from "../../base/warnings";
import { localDate, localTime, twoDigits, WEEKDAYS } from "../../schema/time-fields";
import { hex } from "../../base/util";
import { encodeCharacters, fitCharacters } from "../codec/characters";
import { NAME_LENGTH, PRIORITY_LABEL, SHORT_FILE, STX } from "../codec/tables/codes";
import { encodeCounters } from "../codec/counters";
import { encodeTable, poolCost, type Allocation } from "../codec/files";
import { endsFrame } from "../codec/frame";
import { has, type Feature, type Model } from "../models";
import { encodeDays, encodeWindow } from "../codec/schedule";
import { BRIGHTNESS, ORDERS, type Special, type SpecialPayload } from "../schema/command";
import { encodeStyleChange } from "../codec/style";

export const CLEAR_MEMORY = "E$";
const BULLETIN_LENGTH = 225;

type Name = SpecialPayload["command"];
type Encoder<N extends Name> = string | ((payload: Special<N>, model: Model, warn: Warn) => string | string[]);

const setTime = (time: string): string => `E ${time.replace(":", "")}`;
const setDay = (day: number): string => `E&${day + 1}`;

function setDate(date: string): string {
  const [year, month, day] = date.split("-");
  if (year < "1997" || year > "2096") throw invalid(`date is "${date}", but a sign knows only the years 1997 to 2096.`);
  return `E;${month}${day}${year.slice(2)}`;
}

export function clockCommands(now: Date, model: Model): string[] {
  // A host without a clock of its own starts in 1970, which is no date to give a sign.
  const hasDate = has(model, "date") && now.getFullYear() >= 1997;
  return [setTime(localTime(now)), setDay(now.getDay()), ...(hasDate ? [setDate(localDate(now))] : [])];
}

function setMemory({ files }: Special<"set-memory">, model: Model, warn: Warn): string[] {
  const entries = files.map((file, at): Allocation => {
    const { kind, label, size, width, height, locked } = file;
    const missing = kind === "dots" ? (!width && "width") || (!height && "height") : size === undefined && "size";
    if (missing) throw invalid(`files[${at}].${missing} is missing: a ${kind} file needs it.`);
    if (kind === "dots") return { kind, label, width, height, locked, colors: Number(file.colors) as 1 | 3 | 8 };
    if (label === PRIORITY_LABEL || (kind === "string" && label === "?"))
      throw invalid(`files[${at}].label is "${label}", which a ${kind} file cannot have. Choose a letter.`);
    if (size === 0 && (kind !== "text" || at < files.length - 1))
      throw invalid(`files[${at}].size is 0, which only a text file at the end of the list can have. Give its bytes.`);
    if (kind === "string" && (size ?? 0) > SHORT_FILE)
      throw tooLarge(`files[${at}].size is ${size ?? 0}, but a string file holds ${SHORT_FILE} bytes.`);
    return { kind, label, size, locked, times: encodeWindow(file, warn) };
  });
  if (poolCost(entries) > model.pool)
    throw tooLarge(
      `files take ${poolCost(entries)} bytes, but the sign has ${model.pool}. Make them smaller, or correct pool on the link.`,
    );
  return [CLEAR_MEMORY, CLEAR_MEMORY + encodeTable(entries)];
}

function bulletin(
  { text, color, position, align, width, times }: Special<"bulletin">,
  model: Model,
  warn: Warn,
): string {
  const shown = fitCharacters(text.replaceAll("\n", " "), false, warn);
  // Only colour codes are allowed here, so extended characters go as single bytes.
  const characters = encodeCharacters(shown).replace(/\x08([^])/g, (_, code: string) =>
    String.fromCharCode(code.charCodeAt(0) + 0x60),
  );
  const data = encodeStyleChange({}, { color }, model, warn) + characters;
  if (data.length > BULLETIN_LENGTH)
    throw tooLarge(`text takes ${data.length} bytes, and a bulletin holds ${BULLETIN_LENGTH}.`);
  return `O${position[0].toUpperCase()}${align[0].toUpperCase()}${hex(width ?? characters.length, 2)}${hex(times, 2)}${data}`;
}

function setTemperatureOffset({ degrees }: Special<"set-temperature-offset">, model: Model): string {
  if (!has(model, "solar") && Math.abs(degrees) > 9) throw invalid(`degrees is ${degrees}, but must be from -9 to 9.`);
  return `ET${degrees < 0 ? "-" : "+"}${hex(Math.abs(degrees), has(model, "solar") ? 3 : 1)}`;
}

function raw({ bytes }: Special<"raw">): string[] {
  const commands = bytes.toString("latin1").split(STX);
  if (commands.includes("") || commands.some((command) => /[\x01\x03\x04]/.test(command))) {
    throw invalid("bytes must be a command code and its data, without 01, 03 or 04: the frame is added for you.");
  }
  if (commands.slice(0, -1).some(endsFrame))
    throw invalid(
      "bytes has a command after a read or a tone, which a sign would drop. Put the read or the tone last.",
    );
  return commands;
}

const ENCODERS: { [N in Name]: Encoder<N> } = {
  "sync-clock": (_, model) => clockCommands(new Date(), model),
  "set-time": ({ time }) => setTime(time),
  "set-date": ({ date }) => setDate(date),
  "set-day": ({ day }) => setDay(WEEKDAYS.indexOf(day)),
  "set-time-format": ({ timeFormat }) => (timeFormat === "12-hour" ? "E'S" : "E'M"),
  "set-speaker": ({ enabled }) => (enabled ? "E!00" : "E!FF"),
  beep: "E(1",
  "long-beep": "E(0",
  tone: ({ pitch, duration, times }) => `E(2${hex(pitch, 2)}${hex(Math.round(duration / 100), 1)}${hex(times - 1, 1)}`,
  "speaker-on": "E(A",
  "speaker-off": "E(B",
  "set-run-time": (payload, _, warn) => `E)${payload.label}${encodeWindow(payload, warn)}`,
  "set-run-days": ({ label, days }) => `E2${label}${encodeDays(days)}`,
  "set-run-sequence": ({ labels, order, locked }) => `E.${ORDERS[order]}${locked ? "L" : "U"}${labels.join("")}`,
  "set-dimming": (payload, _, warn) => `E/${(payload.start ?? payload.stop) ? encodeWindow(payload, warn) : "0000"}`,
  "set-dimming-level": ({ threshold, brightness }) => `E/${twoDigits(threshold)}0${BRIGHTNESS.indexOf(brightness)}`,
  "set-counters": ({ counters }, _, warn) => `E5${encodeCounters(counters, warn)}`,
  "set-address": ({ newAddress }) => `E7${newAddress.toUpperCase().padStart(2, "0")}`,
  "set-temperature-offset": setTemperatureOffset,
  "set-acknowledge": ({ enabled }) => (enabled ? "Es1" : "Es0"),
  "clear-errors": "E4",
  bulletin,
  "stop-bulletin": "OT",
  "soft-reset": "E,",
  "clear-memory": CLEAR_MEMORY,
  "set-memory": setMemory,
  "set-picture-memory": ({ pictures, append }) =>
    (append ? "E9" : "E8") +
    encodeTable(
      pictures.map((picture) => ({
        ...picture,
        kind: "large",
        colors: picture.colors === "rgb" ? "rgb" : (Number(picture.colors) as 1 | 3),
      })),
    ),
  backup: "F%",
  restore: ({ backup }) => {
    if (!backup.some((command) => command.startsWith(CLEAR_MEMORY)))
      throw invalid("backup has no memory configuration. Give the list that the backup command gave.");
    return [CLEAR_MEMORY, ...backup.filter((command) => !/^E[ &]/.test(command))];
  },
  raw,
  "read-time": "F ",
  "read-date": "F;",
  "read-day": "F&",
  "read-time-format": "F'",
  "read-speaker": "F!",
  "read-info": 'F"',
  "read-memory-pool": "F#",
  "read-memory": "F$",
  "read-picture-memory": "F8",
  "read-run-times": "F)",
  "read-run-days": "F2",
  "read-run-sequence": "F.",
  "read-counters": "F5",
  "read-temperature-offset": "FT",
  "read-errors": "F*",
  "read-text": ({ label }) => `B${label}`,
  "read-string": ({ label }) => `H${label}`,
  "read-picture": ({ label }, model) =>
    label.length === 1 ? `J${label}` : (model.colors === "rgb" ? "L" : "N") + label.padStart(NAME_LENGTH),
  discover: "F-",
};

/** The commands that have no data, by their bytes. */
export const FIXED_COMMANDS = new Map(
  Object.entries(ENCODERS).flatMap(([name, code]) => (typeof code === "string" ? [[code, name] as const] : [])),
);

const NEEDS: Partial<Record<Name, Feature>> = {
  "set-date": "date",
  "read-date": "date",
  "set-dimming": "dimming",
  "set-dimming-level": "solar",
  "set-temperature-offset": "temperature",
  "read-temperature-offset": "temperature",
  "set-acknowledge": "laterCodes",
  bulletin: "bulletin",
  "stop-bulletin": "bulletin",
  "set-picture-memory": "largePictures",
  "read-picture-memory": "largePictures",
};
const DANGEROUS: readonly Name[] = [
  "speaker-on",
  "soft-reset",
  "clear-memory",
  "set-memory",
  "set-picture-memory",
  "restore",
  "raw",
];

export function encodeSpecial(payload: SpecialPayload, model: Model, request: Request): string[] {
  const { command } = payload;
  const need = command === "read-picture" && payload.label.length > 1 ? "largePictures" : NEEDS[command];
  if (need && !has(model, need)) throw unsupported(`The ${model.title} cannot do ${command}. Check the link's model.`);
  if (DANGEROUS.includes(command) && !(command === "set-picture-memory" && payload.append))
    requirePermission(request, "allowDangerous", command);
  const encoder = ENCODERS[command] as Encoder<Name>;
  return [typeof encoder === "string" ? encoder : encoder(payload, model, request.warn)].flat();
}
