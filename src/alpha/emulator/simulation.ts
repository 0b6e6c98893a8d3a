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
  let isDeaf = false;
  return {
    connect(reply) {
      const receive = emulator.connect();
      return {
        receive(bytes) {
          if (isDeaf) {
            events.note(`Missed ${bytes.length} bytes: the sign is switched deaf.`);
            return;
          }
          receive(bytes, Date.now()).forEach((answer) => {
            reply(answer);
          });
          events.changed();
        },
      };
    },
    render: ({ still }) =>
      stackPanels(emulator.signs.map((state) => drawLeds(renderSign(state, model, Date.now(), { still })))),
    text: () => emulator.signs.map((state) => shownText(state, model, Date.now())).join("\n"),
    moving: () => emulator.signs.some((state) => isMoving(state, model, Date.now())),
    losePower() {
      emulator.loseMemory(Date.now());
    },
    controls: () => [
      { name: "deaf", kind: "switch", on: isDeaf },
      { name: "loseMemory", kind: "button" },
    ],
    operate(name, value) {
      if (name === "deaf") isDeaf = value === true;
      if (name === "loseMemory") emulator.loseMemory(Date.now());
      events.changed();
    },
  };
}
