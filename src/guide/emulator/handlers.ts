/** What each command does to a box that is listening. A handler returns the reason if the box drops the command. */
import { baseTime, type Box, type BoxDay } from "./state";
import { isNationalAd } from "../commands/encode";
import type { Command, Decoded } from "../codec/decode-commands";
import { matches } from "../codec/frame";
import { has, type Model } from "../models";
import { boxDayOf, dayByte, HOUR, slotAt, slotBefore, yearOf } from "../codec/tables/slots";

interface Event {
  box: Box;
  model: Model;
  now: number;
  /** The frame's length and checksum. */
  fingerprint: string;
  /** Tells of an effect that the screen does not show. */
  note: (text: string) => void;
  restart: () => void;
}

type Handler<Name> = (command: Decoded<Name>, event: Event) => string | undefined;

export const VERSION = "9.0.4";
const NO_CONFIGURATION = "no configuration has come since the box started";
/** A source or a name of this length makes the box give up on the rest of a lineup. */
const OVERLONG = 8;
const MAX_FILES = 100;

const wallOf = (text: string): number => Date.parse(`${text.replace(" ", "T")}Z`);
const isUnconfigured = ({ box, model }: Event): boolean => has(model, "gates") && !box.configuration;

function acceptedDays({ box, now }: Event): number[] {
  const today = boxDayOf(baseTime(box, now));
  return [dayByte(today), dayByte(today + 1)];
}

function wrongDay(day: number, event: Event): string | undefined {
  const days = acceptedDays(event);
  return days.includes(day) ? undefined : `it is for day ${day}, and the box takes only ${days.join(" and ")}`;
}

/** Runs `change` on a day's listings, if the box takes that day and has its lineup. */
function onDay(day: number, event: Event, change: (held: BoxDay) => string | undefined): string | undefined {
  const held = event.box.days.get(day);
  return wrongDay(day, event) ?? (held ? change(held) : `the box has no lineup for day ${day}`);
}

const lineup: Handler<"lineup"> = ({ day, channels: given }, event) => {
  const { box, model, fingerprint, note } = event;
  const reason = isUnconfigured(event) ? NO_CONFIGURATION : wrongDay(day, event);
  if (reason) return reason;
  if (box.days.get(day)?.fingerprint === fingerprint) return "it has the length and checksum of the one that is held";
  const bad = given.findIndex(
    ({ source, callLetters = "" }) => Math.max(source.length, callLetters.length) >= OVERLONG,
  );
  const channels = given
    .slice(0, Math.min(bad < 0 ? Infinity : bad, model.maxChannels))
    .map((channel) => ({ ...channel, callLetters: channel.callLetters?.slice(0, model.callLetters) }));
  if (channels.length < given.length) {
    const cause = channels.length === bad ? "the next has a name of 8 characters or more" : "the box takes no more";
    note(`Kept only ${channels.length} channels of the lineup: ${cause}.`);
  }
  const days = acceptedDays(event);
  for (const held of box.days.keys()) if (!days.includes(held)) box.days.delete(held);
  box.days.set(day, { fingerprint, channels, rows: channels.map(() => []), orderTexts: [] });
  if (day === days[0]) box.scrolledFrom = event.now;
  return undefined;
};

const program: Handler<"program"> = (entry, event) =>
  onDay(entry.day, event, ({ channels, rows }) => {
    const slot = slotAt(entry.start);
    const matching = rows.filter((_, at) => matches(entry.source, channels[at].source));
    const open = matching.filter((row) => entry.blackout ?? !row[slot]?.blackout);
    for (const row of open) row[slot] = entry;
    if (matching.length === 0) return `the lineup for day ${entry.day} has no source "${entry.source}"`;
    return open.length === 0 ? "its slot is blacked out" : undefined;
  });

const erase: Handler<"erase"> = ({ day, source, start, stop }, event) =>
  onDay(day, event, ({ channels, rows }) => {
    const row = rows.find((_, at) => channels[at].source === source);
    row?.fill(undefined, slotAt(start), slotBefore(stop) + 1);
    return row ? undefined : `the lineup for day ${day} has no source "${source}"`;
  });

const localAd: Handler<"local-ad"> = (ad, { box, model, now }) => {
  const { adSource } = box.newLook;
  if (has(model, "gates") && adSource !== "remote" && adSource !== "satellite") {
    return "New Look does not have remote or satellite as its ad source";
  }
  if (!(ad.number >= 1 && ad.number <= model.ads)) return `its number is not from 1 to ${model.ads}`;
  if (has(model, "gates") && box.adsTaken >= model.ads) return `${model.ads} ads have come since the last ad reset`;
  box.adsTaken++;
  if (ad.lines.length === 0) box.ads.delete(ad.number);
  else box.ads.set(ad.number, ad);
  box.newestAd = { number: ad.number, at: now };
  return undefined;
};

const clock: Handler<"clock"> = ({ time, daylightSaving }, { box, model, now }) => {
  if (has(model, "gates") && !box.newLook.acceptClock) return "New Look does not accept the clock";
  const wall = wallOf(time);
  if (Number.isNaN(wall) || yearOf(wall) < 1970) return "its year is before 1970";
  if (has(model, "signed-year") && yearOf(wall) > 2027) return "the box cannot read a year after 2027";
  box.clockOffset = wall - now - (daylightSaving && has(model, "gates") ? HOUR : 0);
  return undefined;
};

const download: Handler<"download"> = ({ fileName }, { box, model }) => {
  if (box.hasDownloaded) return "the box takes one file for each address";
  if (!/^\w{3}:./.test(fileName)) return "its name does not start with a device such as DF0:";
  if (isNationalAd(fileName)) {
    if (has(model, "gates")) return "the box refuses national graphic ads";
    if (!box.graphicAds?.includes(Number(fileName.slice(7, 9)))) return "that ad is not in the graphic ad mask";
  }
  box.download = { fileName, next: 0, size: 0 };
  return undefined;
};

const downloadRecord: Handler<"download-record"> = ({ number, data }, { box, note }) => {
  const file = box.download;
  if (!file) return "no download is under way";
  if (file.next > 0 && number === (file.next - 1) % 256) return "it repeats the one before";
  const isNext = number === file.next++ % 256;
  file.size += data.length;
  if (isNext && data.length > 0) return undefined;
  box.download = undefined;
  if (!isNext) return `record ${(file.next - 1) % 256} is missing, so ${file.fileName} was abandoned`;
  box.hasDownloaded = true;
  if (box.files.size < MAX_FILES) box.files.set(file.fileName, file.size);
  note(`Wrote ${file.fileName}, ${file.size} bytes.`);
  return undefined;
};

const SCREENS = {
  "return-to-service": "service",
  "diagnostic-screen": "diagnostic",
  "version-screen": "version",
} as const;

const utility: Handler<"utility"> = ({ action, text = "" }, { box, model, note }) => {
  if (action in SCREENS) box.screen = SCREENS[action as keyof typeof SCREENS];
  else if (action === "shell") note(`A real box would run: ${text}`);
  else if (/^install-(graphic-ads|logos|banner|backdrops)$/.test(action)) note(`A real box would do ${action}.`);
  else return has(model, "gates") ? "this software ignores it" : "it is only for Sneak Prevue and the laser guides";
  return undefined;
};

/** For commands that the box always obeys. */
const always =
  <Name>(effect: (command: Decoded<Name>, event: Event) => unknown): Handler<Name> =>
  (command, event) => {
    effect(command, event);
    return undefined;
  };

const HANDLERS: { [Name in Exclude<Command["command"], "address">]: Handler<Name> } = {
  "box-off": always((_, { box, note }) => {
    if (box.download) note(`Box off abandoned the download of ${box.download.fileName}.`);
    if (box.willSave) box.saved = structuredClone({ days: box.days, ads: box.ads });
    if (box.willSave) note("Saved the listings and ads to disk.");
    box.isOn = box.willSave = box.hasDownloaded = false;
    box.download = undefined;
  }),
  lineup,
  program,
  erase,
  "blackout-reset": always((_, { box }) => {
    for (const row of [...box.days.values()].flatMap(({ rows }) => rows)) {
      row.forEach((entry, slot) => (row[slot] = entry && { ...entry, blackout: undefined }));
    }
  }),
  configuration: (configuration, { box }) => {
    if (configuration.slotsBack === undefined || configuration.slotsAhead === undefined) return "a window is not valid";
    box.configuration = configuration;
    return undefined;
  },
  "new-look": always((newLook, { box }) => (box.newLook = { ...box.newLook, ...newLook })),
  clock,
  "daylight-saving": ({ applyTo, start, stop }, { box, now }) => {
    const window = { start: wallOf(start), stop: wallOf(stop) };
    const year = yearOf(baseTime(box, now));
    const isNear = (wall: number): boolean => Math.abs(yearOf(wall) - year) <= 1;
    if (!isNear(window.start) || !isNear(window.stop)) return `it is more than a year from the box's ${year}`;
    box.summers[applyTo] = window;
    return undefined;
  },
  topline: always((banner, { box }) => (box.topline = banner)),
  bottomline: always((banner, { box }) => (box.bottomline = banner)),
  "local-ad": localAd,
  "ad-reset": (_, event) => {
    if (isUnconfigured(event)) return NO_CONFIGURATION;
    event.box.ads.clear();
    event.box.adsTaken = 0;
    return undefined;
  },
  "order-info": ({ day, text, secondText }, event) =>
    onDay(day, event, (held) => {
      held.orderTexts = [text, secondText].filter(Boolean);
      return undefined;
    }),
  "old-order-info": always(({ text }, { box }) => (box.orderTexts = text ? [text] : [])),
  "q-table": always(
    ({ entries }, { box }) => (box.orderTexts = entries.map(({ source, text }) => `${source} ${text}`)),
  ),
  "weather-id": always((station, { box }) => (box.station = station)),
  weather: (report, { box, now }) => {
    if (report.weatherId !== box.station?.weatherId) return `the box's station is not "${report.weatherId}"`;
    box.weather = { ...report, until: now + report.ttl };
    return undefined;
  },
  "graphic-ads": always(({ ads }, { box }) => (box.graphicAds = ads)),
  save: always((_, { box }) => (box.willSave = true)),
  reset: (_, { box, note, restart }) => {
    if (box.commandsSinceOn > 0) return "it is not the first command after the address";
    note("The box restarted.");
    restart();
    return undefined;
  },
  diagnostic: always((_, { box }) => box.counts.patterns++),
  version: always(({ version }, { box, model }) => (box.isOutdated = has(model, "gates") && version !== VERSION)),
  utility,
  download,
  "download-record": downloadRecord,
  extension: always(({ extension }, { box }) => (box.extension = extension)),
  raw: () => "the virtual box does not know that command, or its fields are not valid",
};

export function obey(command: Exclude<Command, { command: "address" }>, event: Event): string | undefined {
  return (HANDLERS[command.command] as (command: Command, event: Event) => string | undefined)(command, event);
}
