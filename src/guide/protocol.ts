import { ignore } from "../base/util";
import { nodeFor, type Protocol } from "../protocol/protocol";
import type { Request } from "../protocol/request";
import { checkTemplate } from "./commands/encoders";
import { commandBytes } from "./commands/sequence";
import { listingsPlace } from "./driver/content";
import { GuideDriver } from "./driver/driver";
import { createSimulation } from "./emulator/simulation";
import { feedBytes } from "./listings/encode";
import { inLinkZone } from "./listings/read";
import { SAMPLE, withSampleRows } from "./listings/sample";
import { COMMAND, SPAN, type CommandPayload } from "./schema/command";
import { LISTINGS } from "./schema/listings";
import { LINK, type GuideSettings } from "./settings";

const node = nodeFor<GuideDriver, GuideSettings>();

/** A form's preview shows the box that the form addresses, whatever its code. */
const addressed = <Payload>(payload: Payload, { scope }: Request): Payload =>
  scope.isPreview ? { ...payload, select: "*" } : payload;

/** Gives a command's preview a grid, with the channel or the weather station that the command is about. */
async function stage(driver: GuideDriver, payload: CommandPayload, request: Request): Promise<unknown> {
  const quiet = { ...request, warn: ignore };
  const isAboutChannel = payload.command === "program" || payload.command === "erase";
  const channels = isAboutChannel ? [payload.source.replace(/[*?]/g, "A").toUpperCase()] : undefined;
  const listings = LISTINGS.parse({ listings: SAMPLE, timeZone: payload.timeZone, channels });
  if (payload.command === "program") listings.now = payload.start;
  if (payload.command === "weather") {
    const { weatherId } = payload;
    await driver.command(COMMAND.parse({ command: "weather-id", weatherId, city: weatherId }), quiet);
  }
  return (await driver.showListings(withSampleRows(inLinkZone(listings, request)), quiet)).outcome;
}

export const protocol: Protocol<GuideDriver, GuideSettings> = {
  ...LINK,
  createDriver: (link, settings) => new GuideDriver(link, settings),
  createSimulation,
  nodes: {
    "guide-listings": node({
      schema: LISTINGS,
      sample: SAMPLE,
      slow: true,
      send: (driver, payload, request) =>
        driver.showListings(withSampleRows(inLinkZone(addressed(payload, request), request)), request),
      place: ({ select, merge }, { owner }) => listingsPlace(select, merge ? owner : undefined),
      placeFields: ["select"],
      encode: feedBytes,
      channelsFound: (driver, nodeId) => driver.channelsFound(nodeId),
    }),
    "guide-command": node({
      schema: COMMAND,
      permissions: ["allowDangerous"],
      samples: { "local-ad": "Hello", topline: "Hello", bottomline: "Hello" },
      send: (driver, payload, request) => ({ outcome: driver.command(addressed(payload, request), request) }),
      stage,
      checkTemplate,
      placeFields: ["command", "number", "select"],
      encode: commandBytes,
    }),
  },
  // The last ad that every model has, so that the flow's own are left alone.
  trial: { text: { type: "guide-command", command: "local-ad", number: 45 } },
  reference: { "Spans and tags": SPAN },
};
