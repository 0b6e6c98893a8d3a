/** The virtual screens of a link. */
import { LONGEST_TIMER } from "../../base/util";
import { drawLeds, stackPanels } from "../../graphics/leds";
import type { DeviceSimulation, SimulationEvents } from "../../link/simulation";
import { Emulator } from "./emulator";
import { isMoving, nextEnding, renderScreen } from "./render";
import type { OnbonSettings } from "../settings";

export function createSimulation(settings: OnbonSettings, events: SimulationEvents): DeviceSimulation {
  const emulator = new Emulator(settings, undefined, (text) => {
    events.note(text);
  });
  const { controllers } = emulator;
  let powerCut = false;
  let timer: NodeJS.Timeout | undefined;
  const changed = (): void => {
    const now = Date.now();
    const wait = Math.min(...controllers.map((controller) => nextEnding(controller, now))) - now;
    clearTimeout(timer);
    if (wait < LONGEST_TIMER) timer = setTimeout(changed, wait).unref();
    events.changed();
  };
  return {
    connect(reply) {
      if (powerCut) throw new Error("The virtual screen has no power. Switch it on again in the Placard sidebar.");
      const receive = emulator.connect();
      return {
        receive(bytes) {
          for (const answer of receive(bytes, Date.now())) reply(answer);
          changed();
        },
      };
    },
    render: (still) =>
      stackPanels(controllers.map((controller) => drawLeds(renderScreen(controller, Date.now(), still)))),
    text: () => undefined,
    moving: () => controllers.some((controller) => isMoving(controller, Date.now())),
    controls: () => [
      { name: "powerCut", kind: "switch", on: powerCut },
      { name: "restart", kind: "button" },
    ],
    operate(name, value) {
      if (name === "powerCut") powerCut = value === true;
      if (value === true) emulator.losePower();
      if (powerCut) events.hangUp();
      changed();
    },
    close() {
      clearTimeout(timer);
    },
  };
}
