/** The channels that listings offer, for a form's table and for the error that none was chosen. */
import { yieldIfBusy } from "../../base/event-loop";
import { ignore } from "../../base/util";
import type { FoundChannels } from "../../protocol/protocol";
import type { Model } from "../models";
import { assignCallLetters } from "./call-letters";
import { numberRank, toAscii } from "./names";

const MAX_LISTED = 500;

interface Offered {
  id: string;
  number: string;
  names: string[];
}

export interface Found {
  /** By number. */
  channels: Offered[];
  total: number;
}

/** Keeps the chosen channels, and of the others those with the lowest numbers. */
export async function listFound(offered: readonly Offered[], chosen: ReadonlySet<Offered>): Promise<Found> {
  let ranked: { channel: Offered; rank: number }[] = [];
  const trim = (): void => {
    ranked = ranked.sort((a, b) => a.rank - b.rank).filter(({ channel }, at) => at < MAX_LISTED || chosen.has(channel));
  };
  for (const channel of offered) {
    if (ranked.push({ channel, rank: numberRank(channel.number) }) > 2 * MAX_LISTED) trim();
    await yieldIfBusy();
  }
  trim();
  const channels = ranked.map(({ channel: { id, number, names } }) => ({ id, number, names }));
  return { channels, total: offered.length };
}

export function describeFound({ channels, total }: Found, { callLetters, maxChannels }: Model): FoundChannels {
  const inAscii = channels.map(({ number, names }) => ({ number, names: names.map(toAscii).filter(Boolean) }));
  const shownNames = assignCallLetters(inAscii, callLetters, ignore);
  return {
    channels: channels.map(({ id, number, names }, at) => ({
      id,
      number,
      name: names.at(0) ?? id,
      shownName: shownNames[at],
    })),
    total,
    nameLength: callLetters,
    maxChannels,
  };
}
