import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { duration, field, integer, matching } from "../schema/fields";
import { MODELS, type Model, type ModelName } from "./models";

const SETTINGS = {
  pace: field(
    integer(0, 1_000_000).default(240),
    "Bytes a second, on TCP too, since the box cannot ask for a pause; 0 for no limit.",
    { common: true },
  ),
  refresh: field(
    duration().default(3_600_000),
    "How often everything is repeated, for a box that has restarted or missed frames; 0 for never.",
  ),
  selectCode: field(
    matching(/^\w{1,9}$/, "up to 9 letters and digits").default("PLACARD"),
    "The code of the virtual or mirrored box, which a node's `select` must match.",
  ),
};

export type GuideSettings = SettingsOf<typeof SETTINGS>;

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "serial", "tcp", "tcp-server", "file"] as const,
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title }]): [string, ModelEntry<GuideSettings>] => [
      name,
      { title, defaults: { port: 1234, baudRate: 2400 } },
    ]),
  ),
};

export const findModel = (settings: GuideSettings): Model => MODELS[settings.model as ModelName];
