import { nodeFor, type Protocol } from "../core/protocol";
import type { Request } from "../core/request";
import { ignore } from "../core/util";
import { GuideDriver } from "./driver";
import { feedBytes } from "./feed";
import { SAMPLE, withMadeUpRows } from "./listings/made-up";
import { LISTINGS } from "./listings/payload";
import { COMMAND, SPAN } from "./payload";
import { commandBytes } from "./sequence";
import { LINK, type GuideSettings } from "./settings";
import { createTwin } from "./twin";

const node = nodeFor<GuideDriver, GuideSettings>();

/** A form's preview shows the box that the form addresses, whatever its code. */
const addressed = <Payload>(payload: Payload, { scope }: Request): Payload =>
  scope.sample ? { ...payload, select: "*" } : payload;

export const protocol: Protocol<GuideDriver, GuideSettings> = {
  ...LINK,
  createDriver: (link, settings) => new GuideDriver(link, settings),
  createTwin,
  nodes: {
    "guide-listings": node({
      schema: LISTINGS,
      sample: SAMPLE,
      slow: true,
      send: (driver, payload, request) => driver.showListings(withMadeUpRows(addressed(payload, request)), request),
      place: ({ select }) => select,
      encode: feedBytes,
    }),
    "guide-command": node({
      schema: COMMAND,
      permissions: ["allowDangerous"],
      send: (driver, payload, request) => ({ outcome: driver.command(addressed(payload, request), request) }),
      async stage(driver, { timeZone }, request) {
        const listings = withMadeUpRows(LISTINGS.parse({ listings: SAMPLE, timeZone }));
        const { outcome } = await driver.showListings(listings, { ...request, warn: ignore });
        return outcome;
      },
      encode: commandBytes,
    }),
  },
  reference: { "Spans and tags": SPAN },
};
