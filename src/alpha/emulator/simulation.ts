/** The virtual signs of a link. */
import { drawLeds, stackPanels } from "../../graphics/leds";
import type { DeviceSimulation, SimulationEvents } from "../../link/simulation";
import { resolveModel, type AlphaSettings } from "../settings";
import { Emulator } from "./emulator";
import { isMoving, renderSign, shownText } from "./render";

export function createSimulation(settings: AlphaSettings, events: SimulationEvents): DeviceSimulation {
  const model = resolveModel(settings);
  const emulator = new Emulator(
    model,
    settings.signs?.split(/, ?/),
    (text) => {
      events.note(text);
    },
    Date.now(),
  );
  return {
    connect(reply) {
      const receive = emulator.connect();
      return {
        receive(bytes) {
          receive(bytes, Date.now()).forEach((answer) => {
            reply(answer);
          });
          events.changed();
        },
      };
    },
    render: (still) =>
      stackPanels(emulator.signs.map((state) => drawLeds(renderSign(state, model, Date.now(), { still })))),
    text: () => emulator.signs.map((state) => shownText(state, model, Date.now())).join("\n"),
    moving: () => emulator.signs.some((state) => isMoving(state, model, Date.now())),
    losePower() {
      emulator.loseMemory(Date.now());
    },
    controls: () => [{ name: "loseMemory", kind: "button" }],
    operate() {
      emulator.loseMemory(Date.now());
      events.changed();
    },
  };
}
