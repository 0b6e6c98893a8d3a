import { ANY, hex } from "./codec/tables/codes";

export const COLOR_DEPTHS = ["mono", "dual", "rgb"] as const;
export type Colors = (typeof COLOR_DEPTHS)[number];

interface Model {
  title: string;
  deviceType: number;
  /** The most that the card drives. A BX-5E with a red panel takes `mono`. */
  colors: Colors;
}

export const MODELS = {
  auto: { title: "Any Onbon card, which is asked what it is", deviceType: ANY, colors: "dual" },
  "bx-5e1": { title: "BX-5E1", deviceType: 0x0154, colors: "dual" },
  "bx-5e2": { title: "BX-5E2", deviceType: 0x0254, colors: "dual" },
  "bx-5e3": { title: "BX-5E3", deviceType: 0x0354, colors: "dual" },
  "bx-5q0": { title: "BX-5Q0+", deviceType: 0x1056, colors: "rgb" },
  "bx-5q1": { title: "BX-5Q1+", deviceType: 0x1156, colors: "rgb" },
  "bx-5q2": { title: "BX-5Q2+", deviceType: 0x1256, colors: "rgb" },
} as const satisfies Record<string, Model>;
export type ModelName = keyof typeof MODELS;

/** Whether a card takes the dynamic areas of the fifth generation. */
export type Support = "yes" | "unknown" | "none" | "sixth-generation";

export interface Card {
  title: string;
  support: Support;
  colors?: Colors;
}

/** The other families, by the low byte of the device type. */
const FAMILIES: Partial<Record<number, Card>> = {
  0x51: { title: "BX-5A", support: "none" },
  0x52: { title: "BX-5M", support: "none" },
  0x55: { title: "BX-5U", support: "none" },
  0x56: { title: "BX-5Q", support: "unknown", colors: "rgb" },
  0x57: { title: "BX-5QS", support: "unknown", colors: "rgb" },
  0x66: { title: "BX-6Q", support: "sixth-generation" },
  0x74: { title: "BX-6E", support: "sixth-generation" },
};

export function findCard(deviceType: number): Card {
  if (deviceType === ANY) return { title: "controller", support: "yes" };
  const model = Object.values(MODELS).find((candidate) => candidate.deviceType === deviceType);
  if (model) return { title: model.title, support: "yes", colors: model.colors };
  const family = FAMILIES[deviceType & 0xff] ?? { title: "controller", support: "unknown" };
  return { ...family, title: `${family.title} (type ${hex(deviceType)})` };
}
