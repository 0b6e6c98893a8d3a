/** The codes with which a TEXT file shows other files, and the sign's clock. */
import { CODES, NAME_LENGTH } from "./tables/codes";

export const pictureCall = (label: string): string =>
  label.length === 1 ? CODES.dots + label : `${CODES.largePicture}L${label.padStart(NAME_LENGTH)}0000`;

/** Whether the data of a TEXT file shows this picture, still or as the first frame of a Quick Flick. */
export const callsPicture = (data: string, label: string): boolean =>
  label.length === 1
    ? data.includes(CODES.dots + label)
    : ["L", "C"].some((manner) => data.includes(CODES.largePicture + manner + label.padStart(NAME_LENGTH)));

/** Whether the data of a TEXT or STRING file shows the time or the date. */
export const callsClock = (data: string): boolean => data.includes(CODES.time) || data.includes(CODES.date);
