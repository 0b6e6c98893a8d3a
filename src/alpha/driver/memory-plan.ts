/**
 * Plans a sign's memory table. A table erases the sign, so one plan should last: after the files that are wanted now,
 * it has those that the flow's forms name, then spare ones, and it shares out the rest of the pool among the TEXT files.
 */
import { tooLarge } from "../../base/errors";
import { fileKey, poolCost, type Allocation, type FileKind, type FileShape, type SignFile } from "../codec/files";
import { pictureColors } from "../codec/picture-data";
import { DOTS_LIMIT, SHORT_FILE } from "../codec/tables/codes";
import { has, type Model } from "../models";

/** The labels of files that managed memory makes up. Users keep the letters and digits. */
export const OWN_LABELS = Array.from("!#%&()*+-./:;<=>@[\\^`{|}$'\",]_");

/** Every sign starts with this file, and the run sequence falls back on it. */
export const FIRST_FILE = { kind: "text", label: "A" } as const;
const MAX_LARGE_PICTURES = 64;
/** What a blank TEXT file takes. */
const SMALLEST_FILE = 4;
const SPARE_TEXT = 160;
/** A TEXT file that only shows a picture: a mode and one call. */
const PICTURE_TURN = 20;
/** The part of the budget up to which spare files are added. The rest lets texts grow. */
const SPARE_SHARE = 0.7;
/** The weights by which the rest is shared. A long text weighs as much as its length. */
const WEIGHTS = { used: 400, spare: 100 };
/** A padded picture is sent whole at each change, so a canvas in RGB may have no more pixels than this. */
const RGB_CANVAS_PIXELS = 700;
/** The size of a picture that a text will call, while the picture itself is not known yet. */
const ICON = { width: 12, height: 7 };

export interface Demand {
  /** The files of the wanted content. */
  files: readonly SignFile[];
  /** Files that will be needed later. A picture among them has no size. */
  expected: readonly FileShape[];
  /** Whether a text shows this picture, in which case padding would be seen. */
  isCalled: (label: string) => boolean;
  /** The table that this one replaces. */
  old: readonly Allocation[];
}

export const findEntry = <Entry extends FileShape>(
  layout: readonly Entry[],
  { kind, label }: FileShape,
): Entry | undefined => layout.find((entry) => entry.kind === kind && entry.label === label);

/** A picture may be smaller than its file: it is padded for the signs that need that. */
export function holds(layout: readonly Allocation[], file: SignFile): boolean {
  const entry = findEntry(layout, file);
  if (!entry || entry.size !== undefined) return (entry?.size ?? -1) >= file.data.length;
  const { width = 0, height = 0, colors } = entry;
  return width >= (file.width ?? 0) && height >= (file.height ?? 0) && colors === file.colors;
}

/** The width of the file for a picture that stands beside text: a little room to grow, and no gap to speak of. */
export function snugWidth({ width = 0, isExact }: Partial<SignFile>, model: Model): number {
  if (isExact || has(model, "smallerPictures")) return width;
  return Math.max(width, Math.min(model.width, DOTS_LIMIT.width, width + Math.max(4, width >> 2)));
}

function exactEntry({ kind, label, width, height, colors, data }: SignFile): Allocation {
  if (width !== undefined) return { kind, label, width, height, colors };
  return { kind, label, size: Math.max(data.length, SMALLEST_FILE) };
}

/** A picture's file with room to grow. It is never smaller than its old one, unless that was a canvas. */
function roomyPicture(file: FileShape & Partial<SignFile>, demand: Demand, model: Model): Allocation {
  const { kind, label, width = 0, height = 0, colors = pictureColors(kind, model) } = file;
  const limit = kind === "dots" ? DOTS_LIMIT : model;
  const whole = {
    width: Math.max(width, Math.min(model.width, limit.width)),
    height: Math.max(height, Math.min(model.height, limit.height)),
  };
  if (has(model, "smallerPictures")) return { kind, label, colors, ...whole };
  const isCheap = colors !== "rgb" || whole.width * whole.height <= RGB_CANVAS_PIXELS;
  if (isCheap && !file.isExact && !demand.isCalled(label)) return { kind, label, colors, ...whole, isCanvas: true };
  const old = findEntry(demand.old, file);
  const least = old && !old.isCanvas ? old : { width: 0, height: 0 };
  const exactHeight = file.height ?? whole.height;
  return {
    kind,
    label,
    colors,
    width: Math.max(file.width === undefined ? ICON.width : snugWidth(file, model), least.width ?? 0),
    height: Math.max(height, file.isExact ? exactHeight : ICON.height, least.height ?? 0),
  };
}

const isPictureTurn = ({ kind, label }: FileShape): boolean => kind === "text" && OWN_LABELS.includes(label);

function roomyEntry(file: FileShape, demand: Demand, model: Model): Allocation {
  const { kind, label } = file;
  if (kind === "string") return { kind, label, size: SHORT_FILE };
  if (kind === "text") return { kind, label, size: isPictureTurn(file) ? PICTURE_TURN : SPARE_TEXT };
  return roomyPicture(file, demand, model);
}

/** The files that a flow is likeliest to ask for next, the likeliest first. */
function spareFiles(model: Model): FileShape[] {
  const named = (kind: FileKind, labels: readonly string[]): FileShape[] => labels.map((label) => ({ kind, label }));
  const hasDots = has(model, "pictures") && !has(model, "largePictures");
  const rounds = Array.from("BCDEFGHIJKLMNOPQRSTUVWXYZ", (letter, round) => [
    ...named("text", [letter]),
    ...named("string", OWN_LABELS.slice(2 * round, 2 * round + 2)),
    ...named("string", Array.from("123456789".charAt(round % 3 === 0 ? round / 3 : -1))),
  ]);
  return [...named("dots", hasDots ? ["A"] : []), ...named("text", OWN_LABELS.slice(0, 2)), ...rounds.flat()];
}

/** A table in the making, with one entry for each file. */
class Plan {
  private readonly files = new Map<string, Allocation>();

  get entries(): Allocation[] {
    return [...this.files.values()];
  }

  /** Makes a file at least as large as `entry`, if the table then stays within `limit`. */
  grow(entry: Allocation, limit = Infinity): void {
    const key = fileKey(entry);
    const old = this.files.get(key);
    const grown = { ...entry };
    for (const name of ["size", "width", "height"] as const) {
      if (old?.[name] !== undefined) grown[name] = Math.max(old[name], entry[name] ?? 0);
    }
    if (limit === Infinity || cautiousCost([...new Map(this.files).set(key, grown).values()]) <= limit) {
      this.files.set(key, grown);
    }
  }
}

/** A picture's cost was measured only for three colours, so one of eight is counted twice. */
const cautiousCost = (entries: readonly Allocation[]): number =>
  poolCost([...entries, ...entries.filter(({ kind, colors }) => kind === "dots" && colors === 8)]);

function tightPlan(files: readonly SignFile[]): Plan {
  const plan = new Plan();
  for (const file of [{ ...FIRST_FILE, data: "" }, ...files]) plan.grow(exactEntry(file));
  return plan;
}

/** The bytes that these files take, packed tightly. */
export const leastCost = (files: readonly SignFile[]): number => poolCost(tightPlan(files).entries);

/** Throws unless the files can fit the pool. */
export function checkFit(files: readonly SignFile[], pool: number): void {
  const { entries } = tightPlan(files);
  if (poolCost(entries) > pool) {
    throw tooLarge(
      `The sign's files would take ${poolCost(entries)} bytes, and it has ${pool}. Nothing was erased. Shorten or clear something, or correct pool on the link.`,
    );
  }
  if (entries.filter(({ kind }) => kind === "large").length > MAX_LARGE_PICTURES) {
    throw tooLarge(`The sign would hold more than ${MAX_LARGE_PICTURES} large pictures and frames. Clear one first.`);
  }
}

/** The wanted files always get their room. All else is added only as far as `budget` bytes allow. */
export function planLayout(demand: Demand, budget: number, model: Model): Allocation[] {
  const plan = tightPlan(demand.files);
  const awaited = demand.expected.filter((file) => !findEntry(demand.files, file));
  const used = [FIRST_FILE, ...demand.files, ...awaited];
  // Texts come last, since they also get what is left at the end.
  for (const file of [...used.filter(({ kind }) => kind !== "text"), ...used.filter(({ kind }) => kind === "text")]) {
    plan.grow(roomyEntry(file, demand, model), budget);
  }
  // A label that the flow has used before may come back.
  const spares = spareFiles(model);
  const former = demand.old.filter((entry) => entry.kind !== "large" && !findEntry(spares, entry));
  for (const file of [...former, ...spares]) {
    if (!findEntry(used, file)) plan.grow(roomyEntry(file, demand, model), budget * SPARE_SHARE);
  }
  const weigh = (entry: Allocation): number => {
    if (entry.kind !== "text" || isPictureTurn(entry)) return 0;
    return findEntry(used, entry) ? Math.max(WEIGHTS.used, entry.size ?? 0) : WEIGHTS.spare;
  };
  const { entries } = plan;
  const share = Math.max(0, budget - cautiousCost(entries)) / entries.reduce((sum, entry) => sum + weigh(entry), 0);
  return entries.map((entry) =>
    entry.size === undefined ? entry : { ...entry, size: entry.size + Math.floor(weigh(entry) * share) },
  );
}
