import { invalid } from "../base/errors";
import { choice, duration, field, integer, keyOf } from "../schema/fields";
import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { CODE_PAGES, type CodePageName } from "./codec/tables/code-pages";
import { ADDRESS_TABLES } from "./codec/tables/codes";
import { DEFAULT_SIZE, describeSize, MODELS, withSize, type Model, type ModelName } from "./models";

const SETTINGS = {
  codePage: field(
    choice(Object.values(MODELS).flatMap<CodePageName>(({ codePages }) => codePages)).optional(),
    "`danish` (if blank) or `ascii` for `rc811`. One of the others for `tn3270`, where blank asks each client for its own.",
    { common: true },
  ),
  rows: field(integer(1, 204).default(24), "The rows of the screens. `rc811` has at most 1,920 cells."),
  columns: field(
    integer(8, 255).default(80),
    "The columns of the screens. `tn3270` has at most 16,383 cells, and serves each client that is large enough.",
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
  maxClients: field(integer(1, 2000).default(256), "How many clients and browser pages may be connected at once."),
};

export type F8000Settings = SettingsOf<typeof SETTINGS>;

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "serial", "tcp", "tcp-server"] as const,
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title, port }]): [string, ModelEntry<F8000Settings>] => [
      name,
      { title, defaults: { port, timeout: 5000 } },
    ]),
  ),
};

/** The link's model, with the link's own choices. Throws if they do not go together. */
export function resolveModel(settings: F8000Settings): Model {
  const { codes, capabilities, codePages, defaultCodePage } = MODELS[settings.model as ModelName];
  const { rows, columns, codePage = defaultCodePage } = settings;
  if (!codePages.some((name) => name === codePage)) {
    throw invalid(`codePage is "${codePage}", but ${settings.model} has ${codePages.join(", ")}.`);
  }
  checkLine(settings);
  const area = { rows, columns };
  const least = capabilities.hasAlternateSize ? DEFAULT_SIZE : area;
  const own = { rows: Math.max(rows, least.rows), columns: Math.max(columns, least.columns) };
  if (own.rows * own.columns > capabilities.maxCells) {
    throw invalid(
      `rows and columns are ${describeSize(area)}, but ${settings.model} has at most ${capabilities.maxCells} cells.`,
    );
  }
  const addressTable = ADDRESS_TABLES[capabilities.hasUnits ? settings.addressTable : "ebcdic"];
  return withSize({ ...codes, ...capabilities, codePage: CODE_PAGES[codePage], addressTable }, area, own);
}

function checkLine({ transport, dataBits, flowControl }: F8000Settings): void {
  if (transport !== "serial") return;
  if (dataBits < 8) throw invalid(`dataBits is ${dataBits}, but a terminal's records need 8.`);
  if (flowControl === "xon-xoff") {
    throw invalid("flowControl is xon-xoff, but XON and XOFF are orders to a terminal. Choose none or rts-cts.");
  }
}
