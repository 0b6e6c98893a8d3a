/** From an `alpha-special` payload to its commands. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { hex } from "../../base/util";
import type { Warn } from "../../base/warnings";
import { requirePermission, type Request } from "../../protocol/request";
import { localDate, localTime, twoDigits, WEEKDAYS } from "../../schema/time-fields";
import { readWallClock } from "../../text/locale";
import { encodeCharacters, fitCharacters } from "../codec/characters";
import { encodeCounters } from "../codec/counters";
import { colorsNamed, encodeTable, poolCost, readCommand, type Allocation } from "../codec/files";
import { encodeDays, encodeWindow } from "../codec/schedule";
import { encodeStyleChange } from "../codec/style";
import { BRIGHTNESS, ORDERS, PRIORITY_LABEL, SHORT_FILE, STX } from "../codec/tables/codes";
import {
  CLEAR_MEMORY,
  COMMAND_CODES,
  endsFrame,
  PLAIN_COMMANDS,
  TONES,
  WRITE,
  writesAny,
} from "../codec/tables/commands";
import { has, type Feature, type Model } from "../models";
import type { Special, SpecialPayload } from "../schema/command";

const BULLETIN_LENGTH = 225;

type Name = SpecialPayload["command"];
type Encoder<N extends Name> =
  string | ((payload: Special<N>, model: Model, warn: Warn, timeZone?: string) => string | string[]);

const setTime = (time: string): string => WRITE.time + time.replace(":", "");
const setDay = (day: number): string => `${WRITE.day}${day + 1}`;

function setDate(date: string): string {
  const [year, month, day] = date.split("-");
  if (year < "1997" || year > "2096") throw invalid(`date is "${date}", but a sign knows only the years 1997 to 2096.`);
  return WRITE.date + month + day + year.slice(2);
}

export function clockCommands(now: Date, model: Model, timeZone: string | undefined): string[] {
  const { year, weekday } = readWallClock(now, timeZone);
  // A host without a clock of its own starts in 1970, which is no date to give a sign.
  const hasDate = has(model, "date") && year >= 1997 && year <= 2096;
  return [setTime(localTime(now, timeZone)), setDay(weekday), ...(hasDate ? [setDate(localDate(now, timeZone))] : [])];
}

function setMemory({ files }: Special<"set-memory">, model: Model, warn: Warn): string[] {
  const entries = files.map((file, at): Allocation => {
    const { kind, label, size, width, height, locked } = file;
    const needed = kind === "dots" ? (["width", "height"] as const) : (["size"] as const);
    const missing = needed.find((name) => file[name] === undefined);
    if (missing) throw invalid(`files[${at}].${missing} is missing: a ${kind} file needs it.`);
    if (kind === "dots") return { kind, label, width, height, locked, colors: colorsNamed(file.colors) };
    if (label === PRIORITY_LABEL || (kind === "string" && label === "?")) {
      throw invalid(`files[${at}].label is "${label}", which a ${kind} file cannot have. Choose a letter.`);
    }
    if (size === 0 && (kind !== "text" || at < files.length - 1)) {
      throw invalid(`files[${at}].size is 0, which only a text file at the end of the list can have. Give its bytes.`);
    }
    if (kind === "string" && (size ?? 0) > SHORT_FILE) {
      throw tooLarge(`files[${at}].size is ${size ?? 0}, but a string file holds ${SHORT_FILE} bytes.`);
    }
    return { kind, label, size, locked, times: encodeWindow(file, warn) };
  });
  if (poolCost(entries) > model.pool) {
    throw tooLarge(
      `files take ${poolCost(entries)} bytes, but the sign has ${model.pool}. Make them smaller, or correct pool on the link.`,
    );
  }
  return [CLEAR_MEMORY, WRITE.memory + encodeTable(entries)];
}

function bulletin(
  { text, color, position, align, width, times }: Special<"bulletin">,
  model: Model,
  warn: Warn,
): string {
  const shown = fitCharacters(text.replaceAll("\n", " "), { pictographs: false }, warn);
  // Only colour codes are allowed here, so extended characters go as single bytes.
  const characters = encodeCharacters(shown).replace(/\x08([^])/g, (_, code: string) =>
    String.fromCharCode(code.charCodeAt(0) + 0x60),
  );
  const data = encodeStyleChange({}, { color }, model, warn) + characters;
  if (data.length > BULLETIN_LENGTH) {
    throw tooLarge(`text takes ${data.length} bytes, and a bulletin holds ${BULLETIN_LENGTH}.`);
  }
  return `${COMMAND_CODES.bulletin}${position[0].toUpperCase()}${align[0].toUpperCase()}${hex(width ?? characters.length, 2)}${hex(times, 2)}${data}`;
}

function setTemperatureOffset({ degrees }: Special<"set-temperature-offset">, model: Model): string {
  if (!has(model, "actualTemperature") && Math.abs(degrees) > 9) {
    throw invalid(`degrees is ${degrees}, but must be from -9 to 9.`);
  }
  return `${WRITE.temperatureOffset}${degrees < 0 ? "-" : "+"}${hex(Math.abs(degrees), has(model, "actualTemperature") ? 3 : 1)}`;
}

function raw({ bytes }: Special<"raw">): string[] {
  const commands = bytes.toString("latin1").split(STX);
  if (commands.includes("") || commands.some((command) => /[\x01\x03\x04]/.test(command))) {
    throw invalid("bytes must be a command code and its data, without 01, 03 or 04: the frame is added for you.");
  }
  if (commands.slice(0, -1).some(endsFrame)) {
    throw invalid(
      "bytes has a command after a read or a tone, which a sign would drop. Put the read or the tone last.",
    );
  }
  return commands;
}

const ENCODERS: { [N in Name]: Encoder<N> } = {
  ...PLAIN_COMMANDS,
  "sync-clock": (_, model, __, timeZone) => clockCommands(new Date(), model, timeZone),
  "set-time": ({ time }) => setTime(time),
  "set-date": ({ date }) => setDate(date),
  "set-day": ({ day }) => setDay(WEEKDAYS.indexOf(day)),
  "set-time-format": ({ timeFormat }) => WRITE.timeFormat + (timeFormat === "12-hour" ? "S" : "M"),
  "set-speaker": ({ enabled }) => WRITE.speaker + (enabled ? "00" : "FF"),
  tone: ({ pitch, duration, times }) =>
    WRITE.tone + TONES.custom + hex(pitch, 2) + hex(Math.round(duration / 100), 1) + hex(times - 1, 1),
  "set-run-time": (payload, _, warn) => WRITE.runTimes + payload.label + encodeWindow(payload, warn),
  "set-run-days": ({ label, days }) => WRITE.runDays + label + encodeDays(days),
  "set-run-sequence": ({ labels, order, locked }) =>
    WRITE.runSequence + ORDERS[order] + (locked ? "L" : "U") + labels.join(""),
  "set-dimming": (payload, _, warn) =>
    WRITE.dimming + ((payload.start ?? payload.stop) ? encodeWindow(payload, warn) : "0000"),
  "set-dimming-level": ({ threshold, brightness }) =>
    WRITE.dimming + twoDigits(threshold) + twoDigits(BRIGHTNESS.indexOf(brightness)),
  "set-counters": ({ counters }, _, warn) => WRITE.counters + encodeCounters(counters, warn),
  "set-address": ({ newAddress }) => WRITE.address + newAddress.toUpperCase().padStart(2, "0"),
  "set-temperature-offset": setTemperatureOffset,
  "set-acknowledge": ({ enabled }) => WRITE.acknowledge + (enabled ? "1" : "0"),
  bulletin,
  "set-memory": setMemory,
  "set-picture-memory": ({ pictures, append }) =>
    (append ? WRITE.morePictureMemory : WRITE.pictureMemory) +
    encodeTable(
      pictures.map((picture) => ({
        ...picture,
        kind: "large",
        colors: colorsNamed(picture.colors),
      })),
    ),
  restore: ({ backup }) => {
    if (!backup.some((command) => writesAny(command, "memory"))) {
      throw invalid("backup has no memory configuration. Give the list that the backup command gave.");
    }
    return [CLEAR_MEMORY, ...backup.filter((command) => !writesAny(command, "time", "day"))];
  },
  raw,
  "read-text": ({ label }) => readCommand({ kind: "text", label }),
  "read-string": ({ label }) => readCommand({ kind: "string", label }),
  "read-picture": ({ label }, { colors }) =>
    readCommand({ kind: label.length === 1 ? "dots" : "large", label, colors }),
};

const NEEDS: Partial<Record<Name, Feature>> = {
  "set-counters": "counters",
  "read-counters": "counters",
  "read-picture": "pictures",
  "set-date": "date",
  "read-date": "date",
  "set-dimming": "dimming",
  "set-dimming-level": "lightSensor",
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
  if (DANGEROUS.includes(command) && !(command === "set-picture-memory" && payload.append)) {
    requirePermission(request, "allowDangerous", command);
  }
  const encoder = ENCODERS[command] as Encoder<Name>;
  return [typeof encoder === "string" ? encoder : encoder(payload, model, request.warn, request.scope.timeZone)].flat();
}
