/** Makes one box's schedule out of the listings of one node, or of several that are merged. */
import { invalid } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { encodeChannel } from "../codec/encode-listings";
import { SLOT } from "../codec/tables/slots";
import { has, type Model } from "../models";
import { assignCallLetters } from "./call-letters";
import { assignSources, byNumber } from "./names";
import type { ListedChannel, Listings, Schedule, ScheduledChannel } from "./schedule";

/** Channels of one number and name are one row, which has the programmes of both. */
function mergeChannels(parts: readonly Listings[]): ListedChannel[] {
  const merged = new Map<string, ListedChannel>();
  for (const channel of parts.flatMap(({ channels }) => channels)) {
    const identity = `${channel.number} ${channel.name ?? channel.names.at(0) ?? ""}`.toLowerCase();
    const first = merged.get(identity);
    const entries = [...(first?.entries ?? []), ...channel.entries];
    const timetables = [...(first?.timetables ?? []), ...channel.timetables];
    merged.set(identity, { ...(first ?? channel), entries, timetables });
  }
  return [...merged.values()].sort(byNumber);
}

function checkChosenSources(channels: readonly ListedChannel[]): void {
  const sources = channels.flatMap(({ source }) => source ?? []);
  const repeated = sources.find((source, at) => sources.indexOf(source) !== at);
  if (repeated) throw invalid(`channels gives the source "${repeated}" to two channels. Give each its own.`);
}

/** Each channel's part of the lineup, for as many as the frame has room for. */
function encodeLineup(channels: readonly ScheduledChannel[], model: Model, warn: Warn): string[] {
  // These flags do not depend on the programmes, since any change to the lineup would wipe the box.
  const flags = { ditto: has(model, "ditto"), stereo: has(model, "symbols") };
  const lineup: string[] = [];
  let size = 1;
  for (const { source, number, callLetters, color } of channels) {
    const encoded = encodeChannel({ source, number, callLetters, color, ...flags }, model, warn);
    size += encoded.length;
    if (size > model.lineupBytes) break;
    lineup.push(encoded);
  }
  return lineup;
}

/** The first of the parts sets the box's zone and clock. */
export function buildSchedule(parts: readonly Listings[], model: Model, warn: Warn): Schedule {
  const [first] = parts;
  if (
    parts.some(
      ({ timeZone, clockShift }) => timeZone !== first.timeZone || Math.abs(clockShift - first.clockShift) > SLOT,
    )
  ) {
    warn("The merged listings differ in timeZone or now, and a box has one clock. Give their nodes the same.");
  }
  const all = parts.length === 1 ? first.channels : mergeChannels(parts);
  const listed = all.slice(0, model.maxChannels);
  checkChosenSources(listed);
  const sources = assignSources(listed);
  const callLetters = assignCallLetters(listed, model.callLetters, warn);
  const channels = listed.map((channel, at) => ({ ...channel, source: sources[at], callLetters: callLetters[at] }));
  const lineup = encodeLineup(channels, model, warn);
  const excess = all.length - lineup.length;
  if (excess > 0) warn(`The lineup has room for ${lineup.length} channels, so ${excess} were left out.`);
  return { ...first, save: parts.some(({ save }) => save), channels: channels.slice(0, lineup.length), lineup };
}
