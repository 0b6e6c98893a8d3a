/** Borders: the stretch that repeats, and how it runs around an area. */
import { BLACK, createBitmap, fillBox, getPixel, setPixel, type Bitmap, type Rgb } from "../../graphics/bitmap";
import { loadPicture, type PictureSource } from "../../graphics/picture";
import { BORDER_UNIT } from "../codec/tables/codes";

const DASH = 4;

/** A line, or dashes if the border turns, since nobody could see a line do that. */
export function plainUnit(style: string, width: number, color: Rgb): Bitmap {
  const unit = createBitmap(BORDER_UNIT, width, color);
  if (!/clockwise|rotate/.test(style)) return unit;
  for (let left = DASH; left < BORDER_UNIT; left += 2 * DASH) {
    fillBox(unit, { left, top: 0, width: DASH, height: width }, BLACK);
  }
  return unit;
}

export async function pictureUnit(source: PictureSource, height: number): Promise<Bitmap> {
  const [frame] = await loadPicture(source, { size: () => ({ width: BORDER_UNIT, height }), background: BLACK });
  return frame.bitmap;
}

/** Lays the unit clockwise around the edge of a bitmap, moved on by `turned` pixels. */
export function drawBorder(bitmap: Bitmap, unit: Bitmap, turned = 0, tint = (color: Rgb): Rgb => color): void {
  const right = bitmap.width - 1;
  const bottom = bitmap.height - 1;
  for (let depth = unit.height - 1; depth >= 0; depth--) {
    const put = (x: number, y: number, along: number): void => {
      const column = (((along - turned) % unit.width) + unit.width) % unit.width;
      setPixel(bitmap, x, y, tint(getPixel(unit, column, depth)));
    };
    for (let y = depth; y <= bottom - depth; y++) {
      put(right - depth, y, right + y);
      put(depth, bottom - y, 2 * right + bottom + y);
    }
    for (let x = depth; x <= right - depth; x++) {
      put(right - x, bottom - depth, right + bottom + x);
      put(x, depth, x);
    }
  }
}
