import { invalid } from "../base/errors";
import { choice, duration, field, integer, keyOf } from "../schema/fields";
import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { CODE_PAGES, type CodePageName } from "./codec/tables/code-pages";
import { ADDRESS_TABLES, ERASE_WRITE_ALTERNATE } from "./codec/tables/codes";
import {
  MAX_RC811_CELLS,
  MODELS,
  describeSize,
  SIZES_3270,
  type Capabilities,
  type Model,
  type ModelName,
} from "./models";

const SETTINGS = {
  codePage: field(
    choice(Object.values(MODELS).flatMap<CodePageName>(({ codePages }) => codePages)).optional(),
    "The character set: `danish` or `ascii` for `rc811`, one of the others for `tn3270`. x3270 starts with `bracket`.",
    { common: true },
  ),
  rows: field(integer(1, 43).default(24), "The rows of the screen. `rc811` has at most 1,920 cells."),
  columns: field(
    integer(8, 132).default(80),
    "The columns of the screen. `tn3270` has 24, 32 or 43 rows of 80, or 27 of 132.",
  ),
  addressTable: field(
    keyOf(ADDRESS_TABLES).default("manual"),
    "How screen addresses are written: as the manual prints them, or as its rule for reading them implies.",
    { models: ["rc811"] },
  ),
  unlockAfter: field(
    duration(1).optional(),
    "Unlocks the keyboard when the flow has not answered a key for this long. If blank, the link's `timeout`.",
  ),
  maxClients: field(integer(1, 2000).default(256), "How many clients may be connected at once.", {
    transports: ["virtual", "tcp-server"],
  }),
};

export type F8000Settings = SettingsOf<typeof SETTINGS>;

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "serial", "tcp", "tcp-server"] as const,
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title, codePages, port }]): [string, ModelEntry<F8000Settings>] => [
      name,
      { title, defaults: { port, codePage: codePages[0], timeout: 5000 } },
    ]),
  ),
};

/** The link's model, with the link's own choices. Throws if they do not go together. */
export function resolveModel(settings: F8000Settings): Model {
  const { codes, capabilities, codePages } = MODELS[settings.model as ModelName];
  const { rows, columns, codePage = codePages[0] } = settings;
  if (!codePages.some((name) => name === codePage)) {
    throw invalid(`codePage is "${codePage}", but ${settings.model} has ${codePages.join(", ")}.`);
  }
  checkSize(settings, capabilities);
  checkLine(settings);
  const isAlternate = capabilities.hasAlternateSize && describeSize(settings) !== SIZES_3270["2"];
  return {
    ...codes,
    commands: isAlternate ? { ...codes.commands, "erase-write": ERASE_WRITE_ALTERNATE } : codes.commands,
    ...capabilities,
    rows,
    columns,
    size: rows * columns,
    codePage: CODE_PAGES[codePage],
    addressTable: ADDRESS_TABLES[capabilities.hasUnits ? settings.addressTable : "ebcdic"],
  };
}

function checkSize(settings: F8000Settings, { hasAlternateSize }: Capabilities): void {
  const sizes = Object.values(SIZES_3270);
  const fits = hasAlternateSize
    ? sizes.includes(describeSize(settings))
    : settings.rows * settings.columns <= MAX_RC811_CELLS;
  if (fits) return;
  const allowed = hasAlternateSize ? sizes.join(", ") : `at most ${MAX_RC811_CELLS} cells`;
  throw invalid(`rows and columns are ${describeSize(settings)}, but ${settings.model} has ${allowed}.`);
}

function checkLine({ transport, dataBits, flowControl }: F8000Settings): void {
  if (transport !== "serial") return;
  if (dataBits < 8) throw invalid(`dataBits is ${dataBits}, but a terminal's records need 8.`);
  if (flowControl === "xon-xoff") {
    throw invalid("flowControl is xon-xoff, but XON and XOFF are orders to a terminal. Choose none or rts-cts.");
  }
}
