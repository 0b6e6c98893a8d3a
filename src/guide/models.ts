/** What each kind of box can do. */
export interface Model {
  title: string;
  screen: "grid" | "list";
  maxChannels: number;
  /** The longest body of a lineup frame. */
  lineupBytes: number;
  callLetters: number;
  /** The highest number of a local ad. With `counts-ads`, also how many are taken between two ad resets. */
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
  /** The version that it expects in a `version` command, if it checks that. */
  version?: string;
  /** The weather icons that it cannot draw. */
  lacksSkies: readonly string[];
  features: readonly Feature[];
}

type Feature =
  /** Colour in ads, and light blue rows and cells. */
  | "colors"
  /** Its font has symbols for ratings, captions and stereo. */
  | "symbols"
  /** An entry can last until the next one, and not only for four hours. */
  | "ditto"
  /** Channel numbers may hold a dot. */
  | "dotted-numbers"
  /** Lineups, ads and the clock are ignored until the configurations allow them. */
  | "needs-configuration"
  /** It stops taking ads after `ads` of them, repeats included, until an ad reset. */
  | "counts-ads"
  /** It rewrites hours, brackets and running times in a programme's text. */
  | "rewrites-text"
  /** In a lineup or order information, a zero among the first two bytes does not end the frame. */
  | "two-byte-minimum"
  /** It refuses to download national graphic ads. */
  | "refuses-national-ads"
  /** It ignores the `utility` actions of Sneak Prevue and the laser guides. */
  | "guide-utilities-only"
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
    version: "9.0.4",
    lacksSkies: ["fog", "cold"],
    features: [
      "colors",
      "symbols",
      "ditto",
      "dotted-numbers",
      "needs-configuration",
      "counts-ads",
      "rewrites-text",
      "two-byte-minimum",
      "refuses-national-ads",
      "guide-utilities-only",
      "signed-year",
    ],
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
    lacksSkies: [],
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
    lacksSkies: [],
    features: ["signed-year"],
  },
} as const satisfies Record<string, Model>;

export type ModelName = keyof typeof MODELS;

export const has = (model: Model, feature: Feature): boolean => model.features.includes(feature);
export const knows = (model: Model, command: string): boolean => !model.lacks.includes(command);
