import { keysOf } from "../base/util";
import type { ModelEntry, SettingsOf } from "../protocol/protocol";
import { choice, field, flag, integer, line, scalar, under } from "../schema/fields";
import { CJK_FONTS, PAGE_NAMES } from "./codec/tables/code-pages";
import { A794_WIDTH } from "./codec/tables/operands";
import { readPages } from "./codec/tables/page-numbers";
import { CUT_METHODS, hasCommand, MODELS, PICTURE_METHODS, type FontCell, type Model, type ModelName } from "./models";

const codePages = scalar(
  { control: "line", allowed: `a list such as "0=437, 6=1252", with pages from ${PAGE_NAMES.join(", ")}` },
  (given) => (typeof given === "string" ? readPages(given) : undefined),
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
    columns: field(
      integer(16, 128).optional(),
      "Characters in a line. Unless `width` is changed too, it follows from this.",
    ),
    smallColumns: field(integer(16, 128).optional(), "Characters in a line of the small font."),
    codePages: field(
      codePages.optional(),
      "The number that `ESC t` takes for each code page, in place of the model's.",
    ),
    cjk: field(choice(CJK_FONTS).optional(), "The printer's own two-byte font. Without one, such text is drawn."),
    cutter: field(flag().optional(), "Whether it has a cutter. Without one, a cut feeds to the tear bar."),
    cutMethod: field(
      choice(CUT_METHODS).optional(),
      "`combined` is `GS V` with its own feed. `separate` feeds and sends a plain `GS V`, and `legacy` feeds and sends `ESC i`.",
    ),
    red: field(flag().optional(), "Impact printers: turn it off for a ribbon that is all black.", {
      models: keysOf(MODELS).filter((name) => MODELS[name].red),
    }),
    nativeBarcodes: field(flag().optional(), "Whether it makes barcodes itself. If not, they are drawn."),
    nativeQr: field(flag().optional(), "Whether it makes QR codes itself."),
    nativePdf417: field(flag().optional(), "Whether it makes PDF417 codes itself."),
    pageMode: field(flag().optional(), "Whether it has page mode. If not, pages are drawn."),
    pictures: field(
      choice(PICTURE_METHODS).optional(),
      "How pictures are sent: `raster` is `GS v 0`, `graphics` is `GS ( L`, `strips` is `ESC *`, `short-strips` is that with 8 dots for impact printers, and `rows` is the A794's `DC1`.",
    ),
    band: field(integer(8, 256).optional(), "The most rows in one picture command. The link's `gap` follows each."),
  }),
  fontFile: field(
    line().optional(),
    "The path of a TrueType or OpenType font on this host. Text that is drawn uses it before the bundled fonts.",
  ),
  printSpeed: field(
    integer(1, 1000).optional(),
    "Virtual printer: millimetres of paper in a second. If blank, it takes no time.",
    { transports: ["virtual"] },
  ),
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

/** The paper's width and the fonts' cells, where the link overrides the width, the columns or both. */
function resolvePaper(base: Model, settings: EscposSettings, widest: number): Pick<Model, "width" | "cells"> {
  const { columns, smallColumns, width: given = base.width } = settings;
  const { normal, small } = base.cells;
  const width = Math.min(columns !== undefined && given === base.width ? columns * normal.width : given, widest);
  const fit = (cell: FontCell, count: number | undefined): FontCell => {
    if (count !== undefined) return { ...cell, width: Math.floor(width / count), columns: count };
    return width === base.width ? cell : { ...cell, columns: Math.floor(width / cell.width) };
  };
  return { width, cells: { normal: fit(normal, columns), small: fit(small, smallColumns) } };
}

const resolvedModels = new WeakMap<EscposSettings, Model>();

/** The link's model, with the link's own overrides. */
export function resolveModel(settings: EscposSettings): Model {
  const model = resolvedModels.get(settings) ?? applyOverrides(settings);
  resolvedModels.set(settings, model);
  return model;
}

function applyOverrides(settings: EscposSettings): Model {
  const base: Model = MODELS[settings.model as ModelName];
  const pictures = settings.pictures ?? base.pictures;
  const { width, cells } = resolvePaper(base, settings, pictures === "rows" ? A794_WIDTH : Infinity);
  return {
    ...base,
    width,
    pictures,
    cells,
    pages: settings.codePages ?? base.pages,
    rarePages: settings.codePages ? [] : base.rarePages,
    cjk: hasCommand(base, "cjk-on") ? (settings.cjk ?? base.cjk) : "none",
    cutter: settings.cutter ?? base.cutter,
    cutMethod: settings.cutMethod ?? base.cutMethod,
    red: base.red && settings.red !== false,
    barcodes: settings.nativeBarcodes ?? base.barcodes,
    qr: hasCommand(base, "symbol") && (settings.nativeQr ?? base.qr),
    pdf417: settings.nativePdf417 ?? base.pdf417,
    pageMode: hasCommand(base, "page-mode") && (settings.pageMode ?? base.pageMode),
    band: settings.band ?? base.band,
  };
}
