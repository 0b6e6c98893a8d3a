/** The colours that payloads may name. */
export const COLORS = {
  red: 0xff0000,
  green: 0x00ff00,
  yellow: 0xffff00,
  blue: 0x0000ff,
  cyan: 0x00ffff,
  magenta: 0xff00ff,
  orange: 0xff8000,
  amber: 0xffbf00,
  white: 0xffffff,
  black: 0x000000,
};
export type Color = keyof typeof COLORS | `#${string}`;
