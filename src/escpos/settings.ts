import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { choice, field, flag, integer, scalar, under } from "../schema/fields";
import { CJK_FONTS, PAGE_NAMES, type PageName } from "./codec/tables/code-pages";
import { A794_WIDTH } from "./codec/tables/operands";
import { hasCommand, MODELS, PICTURE_METHODS, type FontCell, type Model, type ModelName } from "./models";

function readPages(given: unknown): Model["pages"] | undefined {
  if (typeof given !== "string") return undefined;
  const pages: [number, PageName][] = [];
  for (const entry of given.toLowerCase().split(",")) {
    const [, number, wanted] = /^\s*(\d{1,3})\s*=\s*(?:cp|windows-|iso-)?(\S+)\s*$/.exec(entry) ?? [];
    const name = PAGE_NAMES.find((candidate) => candidate === wanted);
    if (!name || Number(number) > 255) return undefined;
    pages.push([Number(number), name]);
  }
  return pages;
}

const codePages = scalar(
  { control: "line", allowed: `a list such as "0=437, 6=1252", with pages from ${PAGE_NAMES.join(", ")}` },
  readPages,
  1024,
);

const SETTINGS = {
  confirm: field(
    choice(["auto", "on", "off"]).default("auto"),
    "`auto` checks the printer and waits for the end of each job, unless it never answers. `on` holds jobs until it answers. `off` only sends.",
    { common: true },
  ),
  spool: field(flag().optional(), "Keeps waiting print jobs on disk. If blank: on, except for a virtual link.", {
    common: true,
  }),
  ...under("abilities", {
    width: field(integer(192, 1024).optional(), "Printable dots across. The columns follow from it."),
    codePages: field(
      codePages.optional(),
      "The number that `ESC t` takes for each code page, in place of the model's.",
    ),
    cjk: field(choice(CJK_FONTS).optional(), "The printer's own two-byte font. Without one, such text is drawn."),
    cutter: field(flag().optional(), "Whether it has a cutter. Without one, a cut feeds to the tear bar."),
    nativeBarcodes: field(flag().optional(), "Whether it makes barcodes itself. If not, they are drawn."),
    nativeQr: field(flag().optional(), "Whether it makes QR codes itself."),
    nativePdf417: field(flag().optional(), "Whether it makes PDF417 codes itself."),
    pageMode: field(flag().optional(), "Whether it has page mode. If not, pages are drawn."),
    pictures: field(
      choice(PICTURE_METHODS).optional(),
      "How pictures are sent: `raster` is `GS v 0`, `graphics` is `GS ( L`, `strips` is `ESC *` and `rows` is the A794's `DC1`.",
    ),
    band: field(integer(8, 256).optional(), "The most rows in one picture command. The link's `gap` follows each."),
  }),
  invertDrawer: field(flag().default(false), "For a drawer whose switch works the other way round."),
};

export type EscposSettings = SettingsOf<typeof SETTINGS>;

/** The part of the protocol that describes a link. */
export const LINK = {
  transports: ["virtual", "serial", "tcp", "tcp-server", "file", "system"] as const,
  transportDefaults: { system: { confirm: "off" } } as const,
  settings: SETTINGS,
  models: Object.fromEntries(
    Object.entries(MODELS).map(([name, { title, width }]): [string, ModelEntry<EscposSettings>] => [
      name,
      { title, defaults: { port: 9100, idleClose: 1000, width } },
    ]),
  ),
};

/** The link's model, with the link's own overrides. */
export function resolveModel(settings: EscposSettings): Model {
  const base: Model = MODELS[settings.model as ModelName];
  const pictures = settings.pictures ?? base.pictures;
  const width = Math.min(settings.width ?? base.width, pictures === "rows" ? A794_WIDTH : Infinity);
  const fitted = (cell: FontCell): FontCell =>
    width === base.width ? cell : { ...cell, columns: Math.floor(width / cell.width) };
  return {
    ...base,
    width,
    pictures,
    cells: { normal: fitted(base.cells.normal), small: fitted(base.cells.small) },
    pages: settings.codePages ?? base.pages,
    rarePages: settings.codePages ? [] : base.rarePages,
    cjk: hasCommand(base, "cjk-on") ? (settings.cjk ?? base.cjk) : "none",
    cutter: settings.cutter ?? base.cutter,
    barcodes: settings.nativeBarcodes ?? base.barcodes,
    qr: hasCommand(base, "symbol") && (settings.nativeQr ?? base.qr),
    pdf417: settings.nativePdf417 ?? base.pdf417,
    pageMode: settings.pageMode ?? base.pageMode,
    band: settings.band ?? base.band,
  };
}
