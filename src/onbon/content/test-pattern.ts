/** Each colour of the panel under its name, so that anyone can see whether two are swapped. */
import { createBitmap, fillBox, type Box } from "../../graphics/bitmap";
import { drawText, loadFont, measureText } from "../../graphics/font";
import type { PackedPage, Update } from "../codec/area";
import { measureUpdate } from "../codec/encode-requests";
import { packPixels } from "../codec/pixels";
import type { Screen } from "../codec/screen";
import { COLORS } from "../codec/tables/colors";
import { updateLimit } from "./compose";

const NAMES = {
  red: ["红 RED", "RED", "R"],
  green: ["绿 GRN", "GREEN", "G"],
  yellow: ["黄 YEL", "YELLOW", "Y"],
  blue: ["蓝 BLU", "BLUE", "B"],
};
const BANDS = { mono: ["red"], dual: ["red", "green", "yellow"], rgb: ["red", "green", "blue"] } as const;
/** A corner of a large screen tells as much as all of it. The last size fits the lowest `maxBytes` in full colour. */
const SIZES = [
  [192, 64],
  [128, 32],
  [64, 16],
  [48, 12],
  [11, 6],
];

function patternBox(screen: Screen): Box {
  const boxes = SIZES.map(([width, height]) => ({
    left: screen.hiddenColumns,
    top: 0,
    width: Math.min(screen.width, width),
    height: Math.min(screen.height, height),
  }));
  const fits = (box: Box): boolean => {
    const { fixed, perPage } = measureUpdate(box, screen);
    return fixed + perPage <= updateLimit(screen);
  };
  return boxes.find(fits) ?? boxes[boxes.length - 1];
}

export function testPattern(screen: Screen, ttl: number): Update {
  const box = patternBox(screen);
  const { width, height } = box;
  const image = createBitmap(width, height);
  const font = loadFont(height >= 16 ? "pixel-12" : "pixel-7");
  const bands = BANDS[screen.colors];
  const edge = (at: number): number => Math.round((at * width) / bands.length);
  bands.forEach((color, at) => {
    const band = { left: edge(at), top: font.height + 1, width: edge(at + 1) - edge(at), height };
    const names = NAMES[color].slice(font.height < 12 ? 1 : 0);
    const name = names.find((candidate) => measureText(font, candidate) <= band.width) ?? "";
    drawText(image, font, name, band.left + ((band.width - measureText(font, name)) >> 1), 0, COLORS[color]);
    fillBox(image, band, COLORS[color]);
  });
  const page: PackedPage = {
    effect: "instant",
    clearMode: 0,
    speed: 10,
    stay: 1000,
    repeat: 1,
    scrollWidth: width,
    pixels: packPixels(image, box.left, screen),
  };
  return { area: 0, runMode: "loop-until-timeout", timeout: ttl, playMode: "exclusive", ...box, pages: [page] };
}
