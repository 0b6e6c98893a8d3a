/** What each kind of box can do. */
export interface Model {
  title: string;
  screen: "grid" | "list";
  maxChannels: number;
  /** The longest body of a lineup frame. */
  lineupBytes: number;
  callLetters: number;
  /** Local ads: the highest number, and how many are taken between resets where that is limited. */
  ads: number;
  adLines: number;
  /** How many settings the New Look configuration has; 0 if the box has none. */
  newLookSettings: number;
  /** Commands that must not be sent to it. */
  lacks: readonly string[];
  /** Attributes of channels and programmes that it does not have. */
  lacksFlags: readonly string[];
  /** Commands that it reads and then ignores. */
  ignores: readonly string[];
  features: readonly Feature[];
}

type Feature =
  /** Colour in ads, light blue rows and cells, and symbols in text. */
  | "colors"
  | "symbols"
  /** An entry can last until the next one, and not only for four hours. */
  | "ditto"
  /** Channel numbers may hold a dot. */
  | "dotted-numbers"
  /** Lineups, ads and the clock are ignored until the configurations allow them. */
  | "gates"
  /** The year byte is signed, so 2027 is the last year. */
  | "signed-year"
  /** The reserved bytes and terminators are those of the manual. */
  | "manual-layouts";

export const MODELS = {
  "esquire-9": {
    title: "Prevue Guide on Amiga, Esquire 9.0.4",
    screen: "grid",
    maxChannels: 200,
    lineupBytes: 8999,
    callLetters: 6,
    ads: 45,
    adLines: 6,
    newLookSettings: 52,
    lacks: [],
    lacksFlags: [],
    ignores: ["topline", "bottomline", "graphic-ads", "old-order-info", "q-table"],
    features: ["colors", "symbols", "ditto", "dotted-numbers", "gates", "signed-year"],
  },
  "amiga-1994": {
    title: "Amiga, as in the 1994 manual",
    screen: "grid",
    maxChannels: 200,
    lineupBytes: 1495,
    callLetters: 6,
    ads: 48,
    adLines: 8,
    newLookSettings: 11,
    lacks: ["daylight-saving", "erase"],
    lacksFlags: ["ditto", "stereo", "highlight", "tag", "sports", "repeat"],
    ignores: [],
    features: ["dotted-numbers", "manual-layouts"],
  },
  "epg-jr": {
    title: "EPG Jr. on Atari",
    screen: "list",
    maxChannels: 36,
    lineupBytes: 1495,
    callLetters: 5,
    ads: 45,
    adLines: 6,
    newLookSettings: 0,
    lacks: ["new-look", "daylight-saving", "erase"],
    lacksFlags: ["ditto", "stereo", "highlight"],
    ignores: [],
    features: ["signed-year"],
  },
} as const satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;

export const has = (model: Model, feature: Feature): boolean => model.features.includes(feature);
export const knows = (model: Model, command: string): boolean => !model.lacks.includes(command);
