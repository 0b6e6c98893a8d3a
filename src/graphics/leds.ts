import { clamp } from "../base/util";
import { createBitmap, getPixel, paste, toWord, pixelWords, type Bitmap, type Rgb } from "./bitmap";

const PANEL: Rgb = 0x0a0a0a;
const UNLIT: Rgb = 0x242020;
const WALL: Rgb = 0x606060;
const GAP = 8;

function mix(from: Rgb, to: Rgb, share: number): Rgb {
  const channel = (shift: number): number =>
    Math.round(((from >> shift) & 0xff) * (1 - share) + ((to >> shift) & 0xff) * share) << shift;
  return channel(16) | channel(8) | channel(0);
}

/** One round LED with a smooth edge, as `pitch` rows of pixels. */
function drawLed(color: Rgb, pitch: number): Uint32Array {
  const middle = (pitch - 1) / 2;
  return Uint32Array.from({ length: pitch * pitch }, (_, at) => {
    const distance = Math.hypot((at % pitch) - middle, Math.floor(at / pitch) - middle);
    return toWord(mix(PANEL, color || UNLIT, pitch < 3 ? 1 : clamp(pitch * 0.48 - distance + 0.5, 0, 1)));
  });
}

/** Draws each pixel as a round LED on a dark panel, about 1,000 pixels wide at most where the matrix allows. */
export function drawLeds(matrix: Bitmap): Bitmap {
  const pitch = clamp(Math.floor(1040 / Math.max(matrix.width + 2, matrix.height + 2)), 1, 10);
  const panel = createBitmap((matrix.width + 2) * pitch, (matrix.height + 2) * pitch, PANEL);
  const words = pixelWords(panel);
  const leds = new Map<Rgb, Uint32Array>();
  for (let y = 0; y < matrix.height; y++) {
    for (let x = 0; x < matrix.width; x++) {
      let color = getPixel(matrix, x, y);
      // A photograph would need a drawing for each of its colours; past a few hundred, near ones share.
      if (leds.size > 256) color = (color & 0xf0f0f0) | ((color & 0xf0f0f0) >> 4);
      let led = leds.get(color);
      if (!led) {
        led = drawLed(color, pitch);
        leds.set(color, led);
      }
      for (let row = 0, from = 0; row < pitch; row++) {
        const start = ((y + 1) * pitch + row) * panel.width + (x + 1) * pitch;
        for (let column = 0; column < pitch; column++) words[start + column] = led[from++];
      }
    }
  }
  return panel;
}

/** Hangs the panels of several devices on a wall, one above the other. */
export function stackPanels(panels: readonly Bitmap[]): Bitmap {
  if (panels.length === 1) return panels[0];
  const height = panels.reduce((sum, panel) => sum + panel.height + GAP, -GAP);
  const wall = createBitmap(Math.max(...panels.map(({ width }) => width)), height, WALL);
  let top = 0;
  for (const panel of panels) {
    paste(wall, panel, 0, top);
    top += panel.height + GAP;
  }
  return wall;
}
