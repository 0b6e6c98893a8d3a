import { nodeFor, type Protocol } from "../protocol/protocol";
import { choice, field } from "../schema/fields";
import { spanReader } from "./content/area-spec";
import { checkForm } from "./content/check-form";
import { areaFrame, commandFrame } from "./content/frames";
import { placeName } from "./driver/area-reconciler";
import { OnbonDriver } from "./driver/driver";
import { callerNaming } from "./driver/inbound-peers";
import { createSimulation } from "./emulator/simulation";
import { COLOR_DEPTHS } from "./models";
import { COMMAND, DISCOVERY } from "./schema/command";
import { DYNAMIC_AREA } from "./schema/dynamic-area";
import { SPAN } from "./schema/style";
import { LINK, type OnbonSettings } from "./settings";

const node = nodeFor<OnbonDriver, OnbonSettings>();
const SAMPLE = "你好 Hello";

export const protocol: Protocol<OnbonDriver, OnbonSettings> = {
  ...LINK,
  createDriver: (link, settings) => new OnbonDriver(link, settings),
  createSimulation,
  callerNaming,
  askedOfDevice: ["width", "height", "colors"],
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
      checkTemplate: (parts) => spanReader.readParts(parts),
      checkForm,
      place: (payload) => placeName(payload),
      placeFields: ["address", "area"],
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
  trial: {
    text: { type: "onbon-dynamic-area" },
    test: { type: "onbon-command", command: "test-pattern", ttl: 10_000 },
  },
  reference: { "Spans and tags": SPAN },
};
