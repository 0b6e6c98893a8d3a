import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { choice, duration, field, flag, integer, matching } from "../schema/fields";
import { FORMATS } from "./codec/tables/codes";
import { MODELS, type Model, type ModelName } from "./models";

const SETTINGS = {
  memory: field(
    choice(["managed", "manual"]).default("managed"),
    "`managed` allocates files as they are needed, replacing what the sign had stored. `manual` never configures by itself.",
    { common: true },
  ),
  checksum: field(flag().default(false), "Adds checksums, so that the sign drops a damaged frame."),
  format: field(choice(FORMATS).default("raw"), "The printable formats avoid control codes, for pagers and gateways."),
  settle: field(
    duration().default(10_000),
    "The wait after a memory configuration or a reset. The wait before a configuration is this or 2 s, whichever is less.",
  ),
  confirm: field(
    choice(["off", "on"]).default("off"),
    "Reads the error register after each write, which makes delivery `confirmed`. It needs a two-way cable, and an address that only one sign has.",
  ),
  syncClock: field(
    flag().default(false),
    "Sets every sign's clock on connecting and on every hour. Without it, that starts once content needs the clock.",
    { initial: true },
  ),
  refresh: field(
    duration().default(0),
    "Checks the signs this often, and repairs what they have missed or forgotten, without a blink. 0 never does.",
    { initial: 60_000 },
  ),
  width: field(integer(8, 1024).optional(), "The sign's columns of LEDs."),
  height: field(integer(7, 256).optional(), "The sign's rows of LEDs."),
  pool: field(
    integer(200, 65_535).optional(),
    "The sign's bytes of memory. A sign that answers is asked, and this then only sets an upper limit.",
  ),
  pictographs: field(
    flag().default(false),
    "Sends the euro sign, arrows and other pictographs even if the model is not known to have them.",
  ),
  signs: field(
    matching(/^[\dA-Fa-f]{2}(, ?[\dA-Fa-f]{2}){0,7}$/, "up to eight addresses such as 01,02").optional(),
    "The addresses of the virtual or mirrored signs. If blank, one appears for each address that is used.",
  ),
};

export type AlphaSettings = SettingsOf<typeof SETTINGS>;

/** No sign has a network port of its own. */
const SERIAL_SERVER = { serialServer: true };

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "serial", "tcp", "udp", "tcp-server", "file", "usb"] as const,
  transportDefaults: {
    tcp: SERIAL_SERVER,
    udp: SERIAL_SERVER,
    "tcp-server": SERIAL_SERVER,
    // The ids of the BetaBrite Prism.
    usb: { vendorId: "8765", productId: "1234" },
  },
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title, width, height, pool }]): [string, ModelEntry<AlphaSettings>] => [
      name,
      { title, defaults: { port: 10_001, gap: 250, width, height, pool } },
    ]),
  ),
};

const resolved = new WeakMap<AlphaSettings, Model>();

/** The link's model, with the link's own overrides. */
export function resolveModel(settings: AlphaSettings): Model {
  let model = resolved.get(settings);
  if (model) return model;
  const base = MODELS[settings.model as ModelName];
  const { width = base.width, height = base.height, pool = base.pool, pictographs } = settings;
  model = { ...base, width, height, pool, features: pictographs ? [...base.features, "pictographs"] : base.features };
  resolved.set(settings, model);
  return model;
}

/** Whether the link's `pool` is the user's own figure, and not the model's guess. */
export const isPoolGiven = (settings: AlphaSettings): boolean =>
  resolveModel(settings).pool !== MODELS[settings.model as ModelName].pool;
