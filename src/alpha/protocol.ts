import { nodeFor, type Protocol } from "../protocol/protocol";
import type { Request } from "../protocol/request";
import type { TemplatePart } from "../text/template";
import { placeKey, textPlace } from "./content/content";
import { pictureFrames, specialFrames, stringFrames, textFrames } from "./content/frames";
import { spanReader } from "./content/spans";
import { AlphaDriver } from "./driver/driver";
import { createSimulation } from "./emulator/simulation";
import { SPECIAL, type SpecialPayload } from "./schema/command";
import { PICTURE, SPAN, STRING, TEXT } from "./schema/content";
import { LINK, type AlphaSettings } from "./settings";

const node = nodeFor<AlphaDriver, AlphaSettings>();
const ADDRESS_FIELDS = ["address", "typeCode"];
const checkTemplate = (parts: readonly TemplatePart[]): unknown => spanReader.readParts(parts);
const HEART = `data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"><path fill="red" d="M1 0h2v1h1V0h2v1h1v3H6v1H5v1H4v1H3V6H2V5H1V4H0V1h1z"/></svg>`;

/** Gives a command's preview the sign's clock, or the picture that the command reads. */
async function stage(driver: AlphaDriver, payload: SpecialPayload, request: Request): Promise<unknown> {
  const { address, typeCode } = payload;
  if (payload.command !== "read-picture") {
    return driver.showText(TEXT.parse({ time: true, address, typeCode }), request);
  }
  const picture = PICTURE.parse({ image: HEART, label: payload.label, address, typeCode });
  return (await driver.showPicture(picture, request)).outcome;
}

export const protocol: Protocol<AlphaDriver, AlphaSettings> = {
  ...LINK,
  createDriver: (link, settings) => new AlphaDriver(link, settings),
  createSimulation,
  nodes: {
    "alpha-text": node({
      schema: TEXT,
      sample: "Hello",
      send: (driver, payload, request) => ({ outcome: driver.showText(payload, request) }),
      place: (payload, request) => placeKey(textPlace(payload, request)),
      placeFields: ["label", "priority", ...ADDRESS_FIELDS],
      checkTemplate,
      encode: textFrames,
    }),
    "alpha-string": node({
      schema: STRING,
      sample: "123",
      send: (driver, payload, request) => ({ outcome: driver.showString(payload, request) }),
      place: ({ typeCode, address, label }) => `${typeCode}${address}/string/${label}`,
      stage: (driver, { label, address, typeCode }, request) =>
        driver.showText(TEXT.parse({ string: label, address, typeCode }), request),
      placeFields: ["label", ...ADDRESS_FIELDS],
      checkTemplate,
      encode: stringFrames,
    }),
    "alpha-picture": node({
      schema: PICTURE,
      sample: HEART,
      send: (driver, payload, request) => driver.showPicture(payload, request),
      place: ({ typeCode, address, label = "" }) => `${typeCode}${address}/picture/${label}`,
      placeFields: ["label", ...ADDRESS_FIELDS],
      encode: pictureFrames,
    }),
    "alpha-special": node({
      schema: SPECIAL,
      permissions: ["allowDangerous"],
      samples: { bulletin: "Hello" },
      send: (driver, payload, request) => ({ outcome: driver.command(payload, request) }),
      stage,
      encode: specialFrames,
    }),
  },
  // An alert needs no file, so the sign's own messages come back after it.
  trial: { text: { type: "alpha-text", priority: true, ttl: 6000 }, lasts: 7000, settings: { memory: "manual" } },
  reference: { "Spans and tags": SPAN },
};
