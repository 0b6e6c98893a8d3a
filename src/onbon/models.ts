/** The cards, and what each can do. */
import { ANY, hexCode } from "./codec/tables/codes";

export const COLOR_DEPTHS = ["mono", "dual", "rgb"] as const;
export type Colors = (typeof COLOR_DEPTHS)[number];

/** The ways in which a sixth-generation card takes full colour. `three-color` is a bit each for red, green and blue. */
export const PIXEL_FORMATS = ["rgb888", "rgb565", "three-color"] as const;
export type PixelFormatName = (typeof PIXEL_FORMATS)[number];

/** What the cards of one generation have in common. */
export interface Generation {
  /** An update holds one area with its pixels, or a list of areas and then all their pixels. */
  updateBody: "one-area" | "area-list";
  /** It is known how to have the controller draw a border. */
  drawsBorders: boolean;
  /** It takes the header 07, which is the only one under which its clock and power are known to be set. */
  takesHeader07: boolean;
  /** It may answer a frame that was sent to all. */
  mayAnswerAll: boolean;
}

const FIFTH_GENERATION: Generation = {
  updateBody: "one-area",
  drawsBorders: true,
  takesHeader07: false,
  mayAnswerAll: false,
};
const SIXTH_GENERATION: Generation = {
  updateBody: "area-list",
  drawsBorders: false,
  takesHeader07: true,
  mayAnswerAll: true,
};

export interface Card extends Generation {
  title: string;
  /** Whether it shows dynamic areas. */
  support: "yes" | "unknown" | "none";
  /** How many. */
  areas: number;
  /** The most that it drives. A BX-5E with a red panel takes `mono`. */
  colors?: Colors;
}

const FIFTH = { ...FIFTH_GENERATION, support: "yes", areas: 4 } as const;
const SIXTH = { ...SIXTH_GENERATION, support: "yes", areas: 4 } as const;
const BX_5E = { ...FIFTH, colors: "dual" } as const;
const BX_5Q = { ...FIFTH, colors: "rgb" } as const;
const BX_6E = { ...SIXTH, colors: "dual" } as const;
const BX_6Q = { ...SIXTH, colors: "rgb", areas: 32 } as const;

export const MODELS = {
  auto: { ...BX_5E, title: "Any Onbon card, which is asked what it is", deviceType: ANY },
  "bx-5e1": { ...BX_5E, title: "BX-5E1", deviceType: 0x0154 },
  "bx-5e2": { ...BX_5E, title: "BX-5E2", deviceType: 0x0254 },
  "bx-5e3": { ...BX_5E, title: "BX-5E3", deviceType: 0x0354 },
  "bx-5q0": { ...BX_5Q, title: "BX-5Q0+", deviceType: 0x1056 },
  "bx-5q1": { ...BX_5Q, title: "BX-5Q1+", deviceType: 0x1156 },
  "bx-5q2": { ...BX_5Q, title: "BX-5Q2+", deviceType: 0x1256 },
  "bx-6e1": { ...BX_6E, title: "BX-6E1", deviceType: 0x0174 },
  "bx-6e2": { ...BX_6E, title: "BX-6E2", deviceType: 0x0274 },
  "bx-6e3": { ...BX_6E, title: "BX-6E3", deviceType: 0x0374 },
  "bx-6e1x": { ...BX_6E, title: "BX-6E1X", deviceType: 0x0474 },
  "bx-6e2x": { ...BX_6E, title: "BX-6E2X", deviceType: 0x0574 },
  "bx-6ql": { ...BX_6Q, title: "BX-6QL", deviceType: 0x0066 },
  "bx-6q1": { ...BX_6Q, title: "BX-6Q1", deviceType: 0x0166 },
  "bx-6q2": { ...BX_6Q, title: "BX-6Q2", deviceType: 0x0266 },
  "bx-6q3": { ...BX_6Q, title: "BX-6Q3", deviceType: 0x0366 },
  "bx-6q2l": { ...BX_6Q, title: "BX-6Q2L", deviceType: 0x0466 },
  "bx-6q3l": { ...BX_6Q, title: "BX-6Q3L", deviceType: 0x0566 },
} as const satisfies Record<string, Card & { deviceType: number }>;
export type ModelName = keyof typeof MODELS;

/** The other cards, by the low byte of the device type. */
const FAMILIES: Partial<Record<number, Card>> = {
  0x51: { ...FIFTH, title: "BX-5A", support: "none" },
  0x52: { ...FIFTH, title: "BX-5M", support: "none" },
  0x55: { ...FIFTH, title: "BX-5U", support: "none" },
  0x56: { ...BX_5Q, title: "BX-5Q", support: "unknown" },
  0x57: { ...BX_5Q, title: "BX-5QS", support: "unknown" },
  0x62: { ...SIXTH, title: "BX-6M or 6X", support: "unknown" },
  0x63: { ...SIXTH, title: "BX-6U or 6A", support: "unknown" },
  0x64: { ...SIXTH, title: "BX-6W", support: "unknown" },
  0x66: { ...BX_6Q, title: "BX-6Q", support: "unknown" },
  0x74: { ...BX_6E, title: "BX-6E", support: "unknown" },
};
const UNNAMED: Card = { ...FIFTH, title: "controller" };

export function findCard(deviceType: number): Card {
  if (deviceType === ANY) return UNNAMED;
  const model = Object.values(MODELS).find((candidate) => candidate.deviceType === deviceType);
  if (model) return model;
  const family = FAMILIES[deviceType & 0xff] ?? { ...UNNAMED, support: "unknown" };
  return { ...family, title: `${family.title} (type ${hexCode(deviceType)})` };
}
