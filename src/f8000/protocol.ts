import { nodeFor, type Protocol } from "../protocol/protocol";
import { INPUT } from "./schema/input";
import { accept } from "./driver/dispatch";
import { F8000Driver } from "./driver/driver";
import { checkForm } from "./screen/check-form";
import { screenFrame } from "./screen/encode";
import { readTemplate } from "./screen/markers";
import { CURSOR, SCREEN, SPAN } from "./schema/screen";
import { LINK, type F8000Settings } from "./settings";
import { createSimulation } from "./emulator/simulation";

const node = nodeFor<F8000Driver, F8000Settings>();

export const protocol: Protocol<F8000Driver, F8000Settings> = {
  ...LINK,
  negotiatesOnConnect: true,
  hasOperatorPages: true,
  liveSettings: ["timeout", "gap", "maxQueue", "maxWait", "maxClients", "unlockAfter", "locale", "timeZone"],
  createDriver: (link, settings) => new F8000Driver(link, settings),
  createSimulation,
  nodes: {
    "f8000-screen": node({
      schema: SCREEN,
      sample: "Hello",
      send: accept,
      checkTemplate: (parts) => readTemplate(parts),
      checkForm,
      encode: screenFrame,
    }),
    "f8000-input": node({ schema: INPUT, watch: (driver, form, emit) => driver.events.listen(form, emit) }),
  },
  trial: { text: { type: "f8000-screen", notice: "{{payload}}" } },
  reference: { "Spans and tags": SPAN, "A cursor by position": CURSOR },
};
