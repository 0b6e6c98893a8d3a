/** The virtual screens of a link. */
import { LONGEST_TIMER } from "../../base/util";
import { drawLeds, stackPanels } from "../../graphics/leds";
import type { DeviceSimulation, SimulationEvents } from "../../link/simulation";
import type { OnbonSettings } from "../settings";
import { Emulator } from "./emulator";
import { isMoving, nextEnding, renderScreen } from "./render";

export function createSimulation(settings: OnbonSettings, events: SimulationEvents): DeviceSimulation {
  const emulator = new Emulator(settings, undefined, (text) => {
    events.note(text);
  });
  const { controllers } = emulator;
  let timer: NodeJS.Timeout | undefined;
  const changed = (): void => {
    const now = Date.now();
    const wait = Math.min(...controllers.map((controller) => nextEnding(controller, now))) - now;
    clearTimeout(timer);
    if (wait < LONGEST_TIMER) timer = setTimeout(changed, wait).unref();
    events.changed();
  };
  const losePower = (): void => {
    emulator.losePower();
    changed();
  };
  return {
    connect(reply) {
      const receive = emulator.connect();
      return {
        receive(bytes) {
          for (const answer of receive(bytes, Date.now())) reply(answer);
          changed();
        },
      };
    },
    render: ({ still }) =>
      stackPanels(controllers.map((controller) => drawLeds(renderScreen(controller, Date.now(), { still })))),
    text: () => undefined,
    moving: () => controllers.some((controller) => isMoving(controller, Date.now())),
    controls: () => [{ name: "restart", kind: "button" }],
    operate(name) {
      if (name === "restart") losePower();
    },
    losePower,
    close() {
      clearTimeout(timer);
    },
  };
}
