/** A cut and a beep, which each family of printers has its own command for. */
import { usualPitch, type Model } from "../models";
import { encodeCode, encodeCounted } from "./encode-commands";
import { CUTS } from "./tables/operands";

/** Feeds first, since a cut alone would go through the last lines. */
export function encodeCut(kind: "full" | "partial", model: Model): Buffer {
  const { cutter, cutMethod, knife, cells } = model;
  const withFeed = kind === "full" ? CUTS.fullWithFeed : CUTS.partialWithFeed;
  if (cutter && cutMethod === "combined") return encodeCode("cut", [withFeed], [0]);
  if (!cutter) return encodeCode("print-and-feed-lines", [model.tearLines]);
  const lines = Math.ceil(knife / usualPitch(model, cells.normal.height));
  const cut = cutMethod === "legacy" ? encodeCode("esc-full-cut") : encodeCode("cut", [CUTS[kind]]);
  return Buffer.concat([encodeCode("print-and-feed-lines", [lines]), cut]);
}

/** Gives nothing for a printer without a buzzer. */
export function encodeBeep(times: number, { buzzer }: Model): Buffer | undefined {
  if (buzzer === "tone") return Buffer.concat(Array<Buffer>(times).fill(encodeCode("tone")));
  if (buzzer === "pattern") return encodeCounted("buzzer", [0x61, 1, times]);
  return buzzer === "clone" ? encodeCode("beep", [times, 2]) : undefined;
}
