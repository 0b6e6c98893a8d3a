/** The guide of a Channels DVR server, in which each channel has its airings under it. Any key may be absent. */
import { isRecord } from "../../../base/util";
import { cellText } from "../../schema/columns";

interface GuideEntry {
  Channel: Record<string, unknown>;
  Airings?: unknown;
}

export const isChannelsDvr = (entry: unknown): entry is GuideEntry => isRecord(entry) && isRecord(entry.Channel);

/** A row for each airing, whose other keys are names of columns already. A channel without any gives one row too. */
export function* flattenChannelsDvr({
  Channel,
  Airings,
}: GuideEntry): Generator<{ row: object; isChannelOnly: boolean }> {
  if (Channel.Hidden === true) return;
  const number = cellText(Channel.Number);
  const name = cellText(Channel.CallSign) || cellText(Channel.Name);
  const station = { channel: number || name, name, number };
  const airings = Array.isArray(Airings) ? Airings.filter(isRecord) : [];
  if (airings.length === 0) yield { row: station, isChannelOnly: true };
  for (const airing of airings) {
    const category = `${cellText(airing.Categories)}${airing.MovieID ? ", Movie" : ""}`;
    const row = { ...airing, ...station, category, Duration: Number(airing.Duration) / 60 || undefined };
    yield { row, isChannelOnly: false };
  }
}
