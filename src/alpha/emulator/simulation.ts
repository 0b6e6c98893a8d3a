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
  let powerCut = false;
  return {
    connect(reply) {
      if (powerCut) throw new Error("The virtual sign has no power. Switch it on again in the Placard sidebar.");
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
    controls: () => [
      { name: "powerCut", kind: "switch", on: powerCut },
      { name: "loseMemory", kind: "button" },
    ],
    operate(name, value) {
      if (name === "powerCut") powerCut = value === true;
      if (value === true) emulator.loseMemory(Date.now());
      if (powerCut) events.hangUp();
      events.changed();
    },
  };
}
