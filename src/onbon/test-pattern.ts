/** Each colour of the panel under its name, so that anyone can see whether two are swapped. */
import { createBitmap, fillBox } from "../graphics/bitmap";
import { drawText, loadFont, measureText } from "../graphics/font";
import type { Area } from "./area";
import { COLORS } from "./colors";
import type { Screen } from "./screen";

const NAMES = {
  red: ["红 RED", "RED", "R"],
  green: ["绿 GRN", "GREEN", "G"],
  yellow: ["黄 YEL", "YELLOW", "Y"],
  blue: ["蓝 BLU", "BLUE", "B"],
};
const BANDS = { mono: ["red"], dual: ["red", "green", "yellow"], rgb: ["red", "green", "blue"] } as const;
/** A corner of a large screen tells as much as all of it, and always fits one update. */
const LARGEST = { width: 192, height: 64 };

export function testPattern(screen: Screen, ttl: number): Area {
  const [width, height] = [Math.min(screen.width, LARGEST.width), Math.min(screen.height, LARGEST.height)];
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
  return {
    area: 0,
    runMode: "loop-until-timeout",
    timeout: ttl,
    playMode: "exclusive",
    left: 0,
    top: 0,
    width,
    height,
    pages: [{ effect: "instant", clearMode: 0, speed: 10, stay: 1000, repeat: 1, scrollWidth: width, image }],
  };
}
