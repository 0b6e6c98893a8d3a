import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { choice, duration, field, flag, integer, matching } from "../schema/fields";
import { AREA_BYTES } from "./codec/tables/codes";
import { MAX_SIZE } from "./limits";
import { COLOR_DEPTHS, MODELS } from "./models";

export const UDP_PORT = 5007;

const SETTINGS = {
  width: field(
    integer(1, MAX_SIZE.width).optional(),
    "The screen's columns of LEDs. If blank, the controller is asked; a virtual one has 128.",
    { common: true },
  ),
  height: field(
    integer(1, MAX_SIZE.height).optional(),
    "The screen's rows of LEDs. If blank, the controller is asked; a virtual one has 32.",
    { common: true },
  ),
  colors: field(
    choice(COLOR_DEPTHS).optional(),
    "The panel's colours. If blank, the controller is asked; a virtual one has `dual`, or `rgb` as a BX-5Q.",
    { common: true },
  ),
  swapRedGreen: field(flag().default(false), "For a panel on which `test-pattern` shows red and green swapped."),
  swapRedBlue: field(flag().default(false), "For a panel on which `test-pattern` shows red and blue swapped."),
  refresh: field(
    duration().default(60_000),
    "Sends every area again this often, since a controller forgets them silently in a power cut; 0 never does.",
  ),
  maxBytes: field(
    integer(256, AREA_BYTES).default(63 * 1024),
    "The most data in one update. The vendor advises the default; the manual allows 307,200.",
  ),
  networkId: field(
    matching(/^[!-~][ -~]{0,11}$/, "up to 12 letters, digits or symbols").optional(),
    "Serves only the controller or modem that gives this id when it dials in. If blank, the latest caller is served.",
    { transports: ["tcp-server"], common: true },
  ),
};

export type OnbonSettings = SettingsOf<typeof SETTINGS>;

/** A controller is taken to serve one client at a time, so an idle link lets the vendor's software in. */
const DEFAULTS = { port: 5005, timeout: 7000, idleClose: 5000 };

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "tcp", "udp", "serial", "tcp-server"] as const,
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title }]): [string, ModelEntry<OnbonSettings>] => [
      name,
      { title, defaults: DEFAULTS },
    ]),
  ),
  transportDefaults: { udp: { port: UDP_PORT } },
};
