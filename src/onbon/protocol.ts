import { choice, field } from "../schema/fields";
import { nodeFor, type Protocol } from "../protocol/protocol";
import { slotName } from "./driver/area-reconciler";
import { COMMAND, DISCOVERY } from "./schema/command";
import { OnbonDriver } from "./driver/driver";
import { COLOR_DEPTHS } from "./models";
import { DYNAMIC_AREA, SPAN } from "./schema/dynamic-area";
import { areaFrame, commandFrame } from "./content/frames";
import { LINK, type OnbonSettings } from "./settings";
import { createSimulation } from "./emulator/simulation";

const node = nodeFor<OnbonDriver, OnbonSettings>();
const SAMPLE = "你好 Hello";

export const protocol: Protocol<OnbonDriver, OnbonSettings> = {
  ...LINK,
  createDriver: (link, settings) => new OnbonDriver(link, settings),
  createSimulation,
  nodes: {
    "onbon-dynamic-area": node({
      schema: DYNAMIC_AREA,
      options: {
        colors: field(choice(COLOR_DEPTHS).optional(), "The panel's colours for `encodeOnly`, if not the model's.", {
          encoding: true,
        }),
      },
      sample: SAMPLE,
      send: (driver, payload, request) => driver.show(payload, request),
      place: (payload) => slotName(payload),
      encode: areaFrame,
    }),
    "onbon-command": node({
      schema: COMMAND,
      permissions: ["allowDangerous"],
      options: DISCOVERY,
      send: (driver, payload, request) => ({ outcome: driver.command(payload, request) }),
      stage: async (driver, { address }, request) =>
        (await driver.show(DYNAMIC_AREA.parse({ text: SAMPLE, address: address === "all" ? "any" : address }), request))
          .outcome,
      encode: commandFrame,
    }),
  },
  reference: { "Spans and tags": SPAN },
};
