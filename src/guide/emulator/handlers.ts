/** What each command does to a box that is listening. A handler returns the reason if the box drops the command. */
import { isDeepStrictEqual } from "node:util";
import type { Command, Decoded } from "../codec/decode-commands";
import { matchesPattern } from "../codec/frame";
import { GUIDE_UTILITIES, isNationalAd } from "../codec/tables/codes";
import { boxToday, dayByte, HOUR, slotEndingAt, slotStartingAt, wallYear } from "../codec/tables/slots";
import { has, knows, type Model } from "../models";
import type { Channel } from "../schema/command";
import { baseTime, type BoxDay, type BoxState } from "./state";

interface CommandContext {
  box: BoxState;
  model: Model;
  now: number;
  /** The frame's length and checksum. */
  fingerprint: string;
  /** Tells of an effect that the screen does not show. */
  note: (text: string) => void;
  restart: () => void;
}

type Handler<Name> = (command: Decoded<Name>, context: CommandContext) => string | undefined;

const NO_CONFIGURATION = "no configuration has come since the box started";
/** A source or a name of this length makes the box give up on the rest of a lineup. */
const OVERLONG = 8;
const MAX_FILES = 100;

const parseWallTime = (text: string): number => Date.parse(`${text.replace(" ", "T")}Z`);
const isUnconfigured = ({ box, model }: CommandContext): boolean =>
  has(model, "needs-configuration") && !box.configuration;

function acceptedDays({ box, now }: CommandContext): number[] {
  const today = boxToday(baseTime(box, now));
  return [dayByte(today), dayByte(today + 1)];
}

function wrongDay(day: number, context: CommandContext): string | undefined {
  const days = acceptedDays(context);
  return days.includes(day) ? undefined : `it is for day ${day}, and the box takes only ${days.join(" and ")}`;
}

/** Runs `change` on a day's listings, if the box takes that day and has its lineup. */
function onDay(day: number, context: CommandContext, change: (held: BoxDay) => string | undefined): string | undefined {
  const held = context.box.days.get(day);
  return wrongDay(day, context) ?? (held ? change(held) : `the box has no lineup for day ${day}`);
}

const lineup: Handler<"lineup"> = ({ day, channels: decoded }, context) => {
  const { box, model, fingerprint, note } = context;
  const isMisread = decoded.length === 0 && has(model, "two-byte-minimum");
  const given: Channel[] = isMisread ? [{ source: "" }] : decoded;
  const reason = isUnconfigured(context) ? NO_CONFIGURATION : wrongDay(day, context);
  if (reason) return reason;
  if (box.days.get(day)?.fingerprint === fingerprint) return "it has the length and checksum of the one that is held";
  if (isMisread) note("A lineup without channels ran on into the next frame, and gave one nameless row.");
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
  const days = acceptedDays(context);
  for (const held of box.days.keys()) if (!days.includes(held)) box.days.delete(held);
  box.days.set(day, { fingerprint, channels, rows: channels.map(() => []), orderTexts: [] });
  if (day === days[0]) box.scrolledFrom = context.now;
  return undefined;
};

const program: Handler<"program"> = (entry, context) =>
  onDay(entry.day, context, ({ channels, rows }) => {
    const slot = slotStartingAt(entry.start);
    const matching = rows.filter((_, at) => matchesPattern(entry.source, channels[at].source));
    const open = matching.filter((row) => entry.blackout ?? !row[slot]?.blackout);
    for (const row of open) row[slot] = entry;
    if (matching.length === 0) return `the lineup for day ${entry.day} has no source "${entry.source}"`;
    return open.length === 0 ? "its slot is blacked out" : undefined;
  });

const erase: Handler<"erase"> = ({ day, source, start, stop }, context) =>
  onDay(day, context, ({ channels, rows }) => {
    const row = rows.find((_, at) => channels[at].source === source);
    row?.fill(undefined, slotStartingAt(start), slotEndingAt(stop) + 1);
    return row ? undefined : `the lineup for day ${day} has no source "${source}"`;
  });

const localAd: Handler<"local-ad"> = (ad, { box, model, now }) => {
  const { adSource } = box.newLook;
  if (has(model, "needs-configuration") && adSource !== "remote" && adSource !== "satellite") {
    return "New Look does not have remote or satellite as its ad source";
  }
  if (!(ad.number >= 1 && ad.number <= model.ads)) return `its number is not from 1 to ${model.ads}`;
  if (has(model, "counts-ads") && box.adsTaken >= model.ads) {
    return `${model.ads} ads have come since the last ad reset`;
  }
  box.adsTaken++;
  const isRepeat = isDeepStrictEqual(box.ads.get(ad.number), ad);
  if (ad.lines.length === 0) box.ads.delete(ad.number);
  else box.ads.set(ad.number, ad);
  if (!isRepeat && ad.lines.length > 0) box.newestAd = { number: ad.number, at: now };
  return undefined;
};

const clock: Handler<"clock"> = ({ time, daylightSaving }, { box, model, now }) => {
  if (has(model, "needs-configuration") && !box.newLook.acceptClock) return "New Look does not accept the clock";
  const wall = parseWallTime(time);
  if (Number.isNaN(wall) || wallYear(wall) < 1970) return "its year is before 1970";
  if (has(model, "signed-year") && wallYear(wall) > 2027) return "the box cannot read a year after 2027";
  box.clockOffset = wall - now - (daylightSaving && knows(model, "daylight-saving") ? HOUR : 0);
  return undefined;
};

const download: Handler<"download"> = ({ fileName }, { box, model }) => {
  if (box.hasDownloaded) return "the box takes one file for each address";
  if (!/^\w{3}:./.test(fileName)) return "its name does not start with a device such as DF0:";
  if (isNationalAd(fileName)) {
    if (has(model, "refuses-national-ads")) return "the box refuses national graphic ads";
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
  else if (GUIDE_UTILITIES.includes(action)) note(`A real box would do ${action}.`);
  else {
    return has(model, "guide-utilities-only")
      ? "this software ignores it"
      : "it is only for Sneak Prevue and the laser guides";
  }
  return undefined;
};

/** For commands that the box always obeys. */
const always =
  <Name>(effect: (command: Decoded<Name>, context: CommandContext) => void): Handler<Name> =>
  (command, context) => {
    effect(command, context);
    return undefined;
  };

const HANDLERS: { [Name in Exclude<Command["command"], "address">]: Handler<Name> } = {
  "box-off": always((_, { box, note }) => {
    if (box.download) note(`Box off abandoned the download of ${box.download.fileName}.`);
    if (box.willSave) box.saved = structuredClone({ days: box.days, ads: box.ads });
    if (box.willSave) note("Saved the listings and ads to disk.");
    box.isOn = false;
    box.willSave = false;
    box.hasDownloaded = false;
    box.download = undefined;
  }),
  lineup,
  program,
  erase,
  "blackout-reset": always((_, { box }) => {
    for (const row of [...box.days.values()].flatMap(({ rows }) => rows)) {
      row.forEach((entry, slot) => {
        row[slot] = entry && { ...entry, blackout: undefined };
      });
    }
  }),
  configuration: (configuration, { box }) => {
    if (configuration.slotsBack === undefined || configuration.slotsAhead === undefined) return "a window is not valid";
    box.configuration = configuration;
    return undefined;
  },
  "new-look": always((newLook, { box }) => {
    box.newLook = { ...box.newLook, ...newLook };
  }),
  clock,
  "daylight-saving": ({ applyTo, start, stop }, { box, now }) => {
    const window = { start: parseWallTime(start), stop: parseWallTime(stop) };
    const year = wallYear(baseTime(box, now));
    const isNear = (wall: number): boolean => Math.abs(wallYear(wall) - year) <= 1;
    if (!isNear(window.start) || !isNear(window.stop)) return `it is more than a year from the box's ${year}`;
    box.daylightSaving[applyTo] = window;
    return undefined;
  },
  topline: always((banner, { box }) => {
    box.topline = banner;
  }),
  bottomline: always((banner, { box }) => {
    box.bottomline = banner;
  }),
  "local-ad": localAd,
  "ad-reset": (_, context) => {
    if (isUnconfigured(context)) return NO_CONFIGURATION;
    context.box.ads.clear();
    context.box.adsTaken = 0;
    return undefined;
  },
  "order-info": ({ day, text, secondText }, context) =>
    onDay(day, context, (held) => {
      held.orderTexts = [text, secondText].filter(Boolean);
      return undefined;
    }),
  "old-order-info": always(({ text }, { box }) => {
    box.orderTexts = text ? [text] : [];
  }),
  "q-table": always(({ entries }, { box }) => {
    box.orderTexts = entries.map(({ source, text }) => `${source} ${text}`);
  }),
  "weather-id": always((station, { box }) => {
    box.station = station;
  }),
  weather: (report, { box, now }) => {
    if (report.weatherId !== box.station?.weatherId) return `the box's station is not "${report.weatherId}"`;
    box.weather = { ...report, until: now + report.ttl };
    return undefined;
  },
  "graphic-ads": always(({ ads }, { box }) => {
    box.graphicAds = ads;
  }),
  save: always((_, { box }) => {
    box.willSave = true;
  }),
  reset: (_, { box, note, restart }) => {
    if (box.commandsSinceOn > 0) return "it is not the first command after the address";
    note("The box restarted.");
    restart();
    return undefined;
  },
  diagnostic: always((_, { box }) => {
    box.counts.patterns++;
  }),
  version: always(({ version }, { box, model }) => {
    box.isOutdated = model.version !== undefined && version !== model.version;
  }),
  utility,
  download,
  "download-record": downloadRecord,
  extension: always(({ extension }, { box }) => {
    box.extension = extension;
  }),
  raw: () => "the virtual box does not know that command, or its fields are not valid",
};

export function applyCommand(
  command: Exclude<Command, { command: "address" }>,
  context: CommandContext,
): string | undefined {
  return (HANDLERS[command.command] as (command: Command, context: CommandContext) => string | undefined)(
    command,
    context,
  );
}
