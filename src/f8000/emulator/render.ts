/** A terminal's screen as a picture, with a line of status below it. */
import { lookUp } from "../../base/util";
import { createBitmap, fillBox, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { drawText, loadFont } from "../../graphics/font";
import { unpackAttribute, unpackStyle, isAttribute, isInput } from "../codec/cells";
import type { Emulator } from "./emulator";
import { toPosition } from "../models";
import type { Attribute } from "../codec/records";

const WIDTH = 7;
const HEIGHT = 14;
const MARGIN = 6;
const GLASS = 0x0a0f0c;
const INPUT_GROUND = 0x1c3024;
const STATUS = 0x9aa8a0;
const PHOSPHOR: Rgb = 0x5cf08a;
const INKS: Record<NonNullable<Attribute["color"]>, Rgb> = {
  blue: 0x7da7ff,
  red: 0xff5c54,
  pink: 0xff85d8,
  green: PHOSPHOR,
  turquoise: 0x5ce6e6,
  yellow: 0xffe95c,
  white: 0xffffff,
};
/** The font lacks these. */
const BLOCKS = {
  "▌": { left: 0, top: 0, width: 4, height: HEIGHT },
  "▐": { left: 3, top: 0, width: 4, height: HEIGHT },
  "▀": { left: 0, top: 0, width: WIDTH, height: HEIGHT / 2 },
  "▄": { left: 0, top: HEIGHT / 2, width: WIDTH, height: HEIGHT / 2 },
  "■": { left: 1, top: 5, width: 5, height: 5 },
};
const LOCKS = { host: "WAIT", operator: "NOT HERE: PRESS RESET", printer: "PRINTER: PRESS RESET" };

/** A colour 3270 gives a field without a colour one of four, by its kind. */
function inkColor({ color, bright, protected: isProtected }: Attribute): Rgb {
  if (color) return INKS[color];
  if (isProtected) return bright ? INKS.white : INKS.blue;
  return bright ? INKS.red : INKS.green;
}

export const isBlinking = ({ buffer }: Emulator): boolean =>
  buffer.cells.some((cell) => (isAttribute(cell) ? unpackAttribute(cell) : unpackStyle(cell)).highlight === "blink");

/** `lit` is the phase of blinking text. Input fields get a faint ground, which no real terminal has. */
export function renderScreen(emulator: Emulator, { lit }: { lit: boolean }): Bitmap {
  const { buffer, marks, lock, inserting } = emulator;
  const { model } = buffer;
  // Bold stays legible when the sidebar scales it down.
  const font = loadFont("cell-7x14-bold");
  const picture = createBitmap(model.columns * WIDTH + 2 * MARGIN, (model.rows + 1) * HEIGHT + 2 * MARGIN, GLASS);
  const looks = new Map<number, Attribute>();
  for (const [address, { character, attribute = 0, style }] of buffer.visible().entries()) {
    const fieldLook = looks.get(attribute) ?? unpackAttribute(attribute);
    looks.set(attribute, fieldLook);
    const look = style === 0 ? fieldLook : { ...fieldLook, ...unpackStyle(style) };
    const { row, col } = toPosition(address, model);
    const box = { left: MARGIN + (col - 1) * WIDTH, top: MARGIN + (row - 1) * HEIGHT, width: WIDTH, height: HEIGHT };
    const ink = model.hasStyles ? inkColor(look) : PHOSPHOR;
    const hasCursor = address === buffer.cursor || marks.includes(address);
    const isReversed = hasCursor !== (look.highlight === "reverse");
    if (isReversed || isInput(attribute)) fillBox(picture, box, isReversed ? ink : INPUT_GROUND);
    if (look.highlight === "underline") fillBox(picture, { ...box, top: box.top + HEIGHT - 1, height: 1 }, ink);
    if (character === " " || (look.highlight === "blink" && !lit)) continue;
    const block = lookUp(BLOCKS, character);
    const color = isReversed ? GLASS : ink;
    if (block) fillBox(picture, { ...block, left: box.left + block.left, top: box.top + block.top }, color);
    else drawText(picture, font, character === "○" ? "o" : character, box.left, box.top, color);
  }

  const top = MARGIN + model.rows * HEIGHT + 4;
  const cursor = toPosition(buffer.cursor, model);
  const place = `${inserting ? "INSERT  " : ""}${cursor.row},${cursor.col}`;
  fillBox(picture, { left: MARGIN, top: top - 2, width: model.columns * WIDTH, height: 1 }, INPUT_GROUND);
  drawText(picture, font, lock ? LOCKS[lock] : "", MARGIN, top, INKS.yellow);
  drawText(picture, font, place, picture.width - MARGIN - place.length * WIDTH, top, STATUS);
  return picture;
}
