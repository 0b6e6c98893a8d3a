/** Checks that the box and the form allow each command in a payload of `guide-command`, and has it encoded. */
import { invalid, tooLarge, unsupported } from "../../base/errors";
import { requirePermission, type Request } from "../../protocol/request";
import { totalBytes, type Frame } from "../codec/frame";
import { boxToday, dayText } from "../codec/tables/slots";
import { knows, type Model } from "../models";
import type { CommandPayload, SingleCommand } from "../schema/command";
import { clockTime } from "../schema/dates";
import { getZone, type Zone } from "../schema/time-zone";
import { affectedDay, encodeCommand } from "./encoders";
import type { KnownChannel } from "./find-channel";

/** Room for the largest download, which takes over an hour at 2400 baud. */
const MAX_BYTES = 1_200_000;
const DANGEROUS = ["erase", "graphic-ads", "reset", "version", "download", "raw"];
const USE_AN_AD = "Use local-ad to show text above the grid.";
/** What to do in place of a command that the box ignores. */
const INSTEAD: Partial<Record<SingleCommand["command"], string>> = {
  topline: USE_AN_AD,
  bottomline: USE_AN_AD,
  "old-order-info": "Use order-info.",
};

/** What a link knows of the boxes that a `select` names. */
export interface KnownBox {
  /** How far listings have set its clock ahead. */
  clockShift: number;
  channels: readonly KnownChannel[];
}

/** One command, checked and encoded. */
export interface EncodedCommand {
  payload: SingleCommand;
  select: string;
  zone: Zone;
  frames: Frame[];
  /** For a clock: the time that it was given, which runs on while it waits. */
  time?: number;
  /** For a command about one day's listings. */
  day?: number;
}

/** Checks every command before any is sent. */
export function encodeCommands(
  given: CommandPayload,
  model: Model,
  request: Request,
  now: number,
  knownBox?: (select: string) => KnownBox,
): EncodedCommand[] {
  const singles: SingleCommand[] = given.command === "list" ? given.commands : [given];
  if (singles.length === 0) throw invalid("commands is empty: it must hold at least one command.");
  let boxTime = now + (knownBox?.(given.select).clockShift ?? 0);
  let listed: readonly KnownChannel[] = [];
  let size = 0;
  return singles.map((payload, at) => {
    const { command } = payload;
    if (!knows(model, command)) throw unsupported(`${model.title} has no ${command} command.`);
    if (DANGEROUS.includes(command)) requirePermission(request, "allowDangerous", command);
    if (command === "utility" && payload.action === "shell") requirePermission(request, "allowDangerous", "shell");
    if (command === "reset" && at < singles.length - 1) {
      throw invalid(`commands[${at}] is reset, which must come last: the box hears nothing while it starts.`);
    }
    if (model.ignores.includes(command)) {
      const remedy = INSTEAD[command] ?? "If the box runs other software, choose its model.";
      request.warn(`${model.title} ignores ${command}, so it was sent but changes nothing. ${remedy}`);
    }

    const zone = getZone(payload.timeZone ?? given.timeZone ?? request.scope.timeZone);
    // Later commands in the list take their "now" from a clock among them.
    if (command === "clock") boxTime = clockTime(payload.time, zone, now);
    const scope = "values" in payload && payload.values ? { ...request.scope, data: payload.values } : request.scope;
    const select = payload.select ?? given.select;
    if (command === "lineup") listed = [...payload.channels, ...listed].slice(0, 2 * model.maxChannels);
    const channels = knownBox && [...listed, ...knownBox(select).channels];
    const context = { model, zone, now: boxTime, warn: request.warn, scope, channels };
    const frames = encodeCommand(payload, context);
    size += totalBytes(frames);
    if (size > MAX_BYTES) throw tooLarge(`commands takes more than ${MAX_BYTES} bytes. Send them in several messages.`);
    const day = affectedDay(payload, context);
    if (day !== undefined && ![0, 1].includes(day - boxToday(zone.wallAt(boxTime)))) {
      request.warn(`The box drops ${command} for ${dayText(day)} unless its clock is on that day or the one before.`);
    }
    const time = command === "clock" ? boxTime : undefined;
    return { payload, select, zone, frames, time, day };
  });
}
