import { alpha, PlacardError, type ErrorCode, type PictureInput } from "@placard/node-red-placard";

const dot: PictureInput = { width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) };
export const picture = alpha.encodePicture({ image: dot });

export function codeOf(thrown: unknown): ErrorCode | undefined {
  return thrown instanceof PlacardError ? thrown.code : undefined;
}

export function mistake(error: PlacardError): boolean {
  // @ts-expect-error -- a misspelt code
  return error.code === "TIME_OUT";
}
