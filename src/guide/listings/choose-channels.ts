/** Decides which rows the grid has, from the listings' stations, the playlist and the user's `channels`. */
import { yieldIfBusy } from "../../base/event-loop";
import type { ChannelChoice } from "../schema/listings";
import { listFound, type Found } from "./found-channels";
import { byNumber, matchKey, numberRank, numbersAndNames, toAscii, UNNUMBERED, type Station } from "./names";
import type { PlaylistEntry } from "./readers/playlist";

export interface LineupRequest {
  choices: readonly ChannelChoice[];
  /** If there is one, its entries are the channels, and the listings only supply their programmes. */
  playlist: readonly PlaylistEntry[] | undefined;
  /** Channels that are not among the choices are wanted too. */
  others: boolean;
  maxChannels: number;
}

export interface KnownStation extends Station {
  /** It has a programme in the coming days. */
  hasPrograms: boolean;
}

export interface LineupRow<S> {
  /** Its source is made from this. Entries of a playlist may share one. */
  key: string;
  /** What a choice calls it to mean no other row. */
  id: string;
  number: string;
  names: string[];
  /** What a choice may call it. */
  aliases: string[];
  /** Where its programmes come from, and what is added to their times. */
  station: S | undefined;
  shift: number;
  choice?: ChannelChoice;
}

export interface ChosenLineup<S> {
  rows: LineupRow<S>[];
  /** How many rows the box has no room for. */
  leftOut: number;
  /** The choices that name no channel. */
  unmatched: string[];
  found: Found;
}

const CHOSEN = -1;

/** A row for each of a station's numbers. */
function stationRows<S>(described: Station, station: S | undefined): LineupRow<S>[] {
  const { id } = described;
  const { numbers, names } = numbersAndNames(described);
  const aliases = [
    id,
    ...described.names.filter((name) => !numbers.includes(name)),
    ...names,
    toAscii(names.at(0) ?? ""),
  ];
  return numbers.map((number, at) => {
    const key = at === 0 ? id : `${id} ${number}`;
    const rowAliases = [...aliases, number, `${id} ${number}`].filter(Boolean).map(matchKey);
    return { key, id: key, number, names, aliases: rowAliases, station, shift: 0 };
  });
}

function playlistRow<S extends Station>(entry: PlaylistEntry, station: S | undefined): LineupRow<S> {
  const { id, name, guideName, number, shift } = entry;
  const names = [name || guideName].filter(Boolean);
  const [row] = stationRows({ id: id || guideName || name, names, numbers: number ? [number] : [] }, station);
  const listedNumber = station ? numbersAndNames(station).numbers[0] : "";
  return { ...row, number: row.number || listedNumber, aliases: [...row.aliases, matchKey(guideName)], shift };
}

/** What a playlist's entry may be known by in the listings: an id, and then names, the surest first. */
const playlistKeys = ({ id, guideName, name }: PlaylistEntry): string[] =>
  [id, guideName, guideName.replaceAll("_", " "), name].map(matchKey);

async function playlistRows<S extends Station>(
  playlist: readonly PlaylistEntry[],
  stations: readonly S[],
): Promise<LineupRow<S>[]> {
  const byExactId = new Map<string, S>();
  const byId = new Map<string, S>();
  const byName = new Map<string, S>();
  // Where several answer to one name, the first wins.
  for (const station of stations.toReversed()) {
    byExactId.set(station.id, station);
    byId.set(matchKey(station.id), station);
    for (const name of [...station.names, ...numbersAndNames(station).names]) byName.set(matchKey(name), station);
    await yieldIfBusy();
  }
  const rows = new Map<string, LineupRow<S>>();
  const keys = new Set<string>();
  for (const entry of playlist) {
    const [id, ...names] = playlistKeys(entry);
    const station = byExactId.get(entry.id) ?? byId.get(id) ?? names.map((name) => byName.get(name)).find(Boolean);
    const row = playlistRow(entry, station);
    // A second stream of one channel is no second row.
    const identity = [row.key, row.number, entry.name].filter(Boolean).join(" ");
    if (!rows.has(identity)) rows.set(identity, keys.has(row.key) ? { ...row, id: identity } : row);
    keys.add(row.key);
    await yieldIfBusy();
  }
  return [...rows.values()];
}

export class ChannelChooser {
  private readonly chosenKeys: Set<string>;
  /** For each key that a wanted entry of the playlist has, the best rank of such an entry. */
  private readonly playlistRanks = new Map<string, number>();

  private constructor(readonly request: LineupRequest) {
    this.chosenKeys = new Set(request.choices.map(({ channel }) => matchKey(channel)));
  }

  static async create(request: LineupRequest): Promise<ChannelChooser> {
    const chooser = new ChannelChooser(request);
    const { playlistRanks } = chooser;
    for (const entry of request.playlist ?? []) {
      const rank = chooser.rankRow(playlistRow(entry, undefined));
      for (const key of playlistKeys(entry)) {
        if (key && rank < (playlistRanks.get(key) ?? Infinity)) playlistRanks.set(key, rank);
      }
      await yieldIfBusy();
    }
    return chooser;
  }

  /** Guesses, before all stations are known, how sure one is of a row. Lower is surer, and Infinity is never. */
  rank(station: Station): number {
    if (!this.request.playlist) return Math.min(...stationRows(station, station).map((row) => this.rankRow(row)));
    const keys = [station.id, ...station.names].map(matchKey);
    return Math.min(...keys.map((key) => this.playlistRanks.get(key) ?? Infinity));
  }

  /** The chosen channels in their order, or with the others all by number. */
  async choose<S extends KnownStation>(stations: readonly S[]): Promise<ChosenLineup<S>> {
    const { choices, others, maxChannels } = this.request;
    const candidates = await this.candidates(stations);
    const byAlias = await this.chosenByAlias(candidates);
    const chosen: LineupRow<S>[] = [];
    const taken = new Set<LineupRow<S>>();
    const unmatched: string[] = [];
    for (const choice of choices) {
      const row = byAlias.get(choice.channel) ?? byAlias.get(matchKey(choice.channel));
      if (!row) {
        unmatched.push(choice.channel);
        continue;
      }
      const { number = row.number } = choice;
      const isRepeat = taken.has(row) && chosen.some((other) => other.key === row.key && other.number === number);
      if (!isRepeat) chosen.push({ ...row, number, choice });
      taken.add(row);
    }
    const rest = others
      ? await this.bestFirst(
          candidates.filter((row) => !taken.has(row)),
          maxChannels - chosen.length,
        )
      : [];
    const rows = [...chosen, ...rest].slice(0, maxChannels);
    return {
      rows: others ? rows.sort(byNumber) : rows,
      leftOut: chosen.length + rest.length - rows.length,
      unmatched,
      found: await listFound(candidates, taken),
    };
  }

  /** The row for each name that a choice uses. A row's id wins over another's name or number, and then the first. */
  private async chosenByAlias<S>(candidates: readonly LineupRow<S>[]): Promise<Map<string, LineupRow<S>>> {
    const byAlias = new Map<string, LineupRow<S>>();
    for (const row of candidates) {
      if (this.chosenKeys.has(matchKey(row.id))) byAlias.set(row.id, row);
      for (const alias of row.aliases) if (this.chosenKeys.has(alias) && !byAlias.has(alias)) byAlias.set(alias, row);
      await yieldIfBusy();
    }
    return byAlias;
  }

  private rankRow({ aliases, number }: LineupRow<unknown>): number {
    if (aliases.some((alias) => this.chosenKeys.has(alias))) return CHOSEN;
    return this.request.others ? numberRank(number) : Infinity;
  }

  private async candidates<S extends KnownStation>(stations: readonly S[]): Promise<LineupRow<S>[]> {
    if (this.request.playlist) return playlistRows(this.request.playlist, stations);
    const rows: LineupRow<S>[] = [];
    for (const station of stations) {
      rows.push(...stationRows(station, station));
      await yieldIfBusy();
    }
    return rows;
  }

  /**
   * A channel whose listings failed this once keeps its row, since another lineup would wipe the box. Only where there
   * are too many do those without programmes give way, and even then not a playlist's numbered ones.
   */
  private async bestFirst<S extends KnownStation>(
    rows: readonly LineupRow<S>[],
    room: number,
  ): Promise<LineupRow<S>[]> {
    const hasPrograms = ({ station }: LineupRow<S>): boolean => station?.hasPrograms === true;
    const { playlist } = this.request;
    const known = playlist ? rows : rows.filter((row) => hasPrograms(row) || row.station?.names.length);
    if (known.length <= room) return [...known];
    const ranked: { row: LineupRow<S>; rank: number }[] = [];
    for (const row of playlist ? known : known.filter(hasPrograms)) {
      const rank = numberRank(row.number);
      ranked.push({ row, rank: rank === UNNUMBERED && hasPrograms(row) ? rank - 1 : rank });
      await yieldIfBusy();
    }
    ranked.sort((a, b) => a.rank - b.rank || (a.row.number ? byNumber(a.row, b.row) : 0));
    return ranked.map(({ row }) => row);
  }
}
