import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { choice, duration, field, flag, integer, line, matching } from "../schema/fields";
import { AREA_BYTES, AREAS } from "./codec/tables/codes";
import { ADVISED_BYTES, MAX_SIZE } from "./limits";
import { COLOR_DEPTHS, MODELS, PIXEL_FORMATS } from "./models";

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
    "The panel's colours. If blank, the controller is asked; a virtual one has `dual`, or `rgb` as a BX-5Q or 6Q.",
    { common: true },
  ),
  swapRedGreen: field(flag().default(false), "For a panel on which `test-pattern` shows red and green swapped."),
  swapRedBlue: field(flag().default(false), "For a panel on which `test-pattern` shows red and blue swapped."),
  refresh: field(
    duration().default(60_000),
    "Sends every area again this often, since a controller forgets them silently in a power cut; 0 never does.",
  ),
  maxBytes: field(
    integer(256, AREA_BYTES).default(ADVISED_BYTES),
    "The most data in one update. The vendor advises the default. While it is that, a full-colour screen may take the manual's 307,200.",
  ),
  maxAreas: field(
    integer(1, AREAS).optional(),
    "How many areas the card has. If blank: 32 on a BX-6Q, and otherwise 4. A BX-6E may have 32.",
  ),
  pixelFormat: field(
    choice(PIXEL_FORMATS).optional(),
    "How a sixth-generation card takes full colour. If blank, the controller is asked; a virtual one takes `rgb888`.",
  ),
  hiddenColumns: field(
    integer(0, 1024).default(0),
    "The columns that the card drives before the panel's first: 16 for a BX-6E2X with a panel of 64.",
  ),
  fontFile: field(
    line().optional(),
    "The path of a TrueType or OpenType font on this host, for letters beyond Latin. It goes before the bundled fonts.",
  ),
  networkId: field(
    matching(/^[!-~][ -~]{0,15}$/, "up to 16 letters, digits or symbols").optional(),
    "Serves only the controller or modem that gives this id or barcode when it dials in. If blank, the latest caller is served.",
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
