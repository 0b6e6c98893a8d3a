import { nodeFor, type Emit, type Protocol } from "../protocol/protocol";
import { F8000Driver } from "./driver/driver";
import { screenFrame } from "./screen/encode";
import { CURSOR, INPUT, SCREEN, SPAN, type InputForm } from "./schema/screen";
import { LINK, type F8000Settings } from "./settings";
import type { TerminalEvent } from "./driver/terminal";
import { createSimulation } from "./emulator/simulation";

const node = nodeFor<F8000Driver, F8000Settings>();

function isWanted({ events, screen, keys }: InputForm, event: TerminalEvent): boolean {
  if (!events.includes(event.event)) return false;
  if (!event.key) return true;
  return (screen === undefined || screen === event.screen) && (!keys?.length || keys.includes(event.key));
}

function watch(driver: F8000Driver, form: InputForm, emit: Emit): () => void {
  return driver.listen((event) => {
    if (!isWanted(form, event)) return;
    // Several nodes may emit one event, and each flow may change its message.
    const { terminal, payload, ...placard } = structuredClone(event);
    emit({ terminal, payload, placard });
  });
}

export const protocol: Protocol<F8000Driver, F8000Settings> = {
  ...LINK,
  negotiatesOnConnect: true,
  createDriver: (link, settings) => new F8000Driver(link, settings),
  createSimulation,
  nodes: {
    "f8000-screen": node({
      schema: SCREEN,
      sample: "Hello",
      send: (driver, payload, request) => ({ outcome: driver.show(payload, request) }),
      encode: screenFrame,
    }),
    "f8000-input": node({ schema: INPUT, watch }),
  },
  reference: { "Spans and tags": SPAN, "A cursor by position": CURSOR },
};
