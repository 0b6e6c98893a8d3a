/** The virtual box of a link. */
import type { DeviceSimulation, SimulationEvents } from "../../link/simulation";
import { findModel, type GuideSettings } from "../settings";
import { Emulator } from "./emulator";
import { Renderer } from "./render";

export function createSimulation(settings: GuideSettings, events: SimulationEvents): DeviceSimulation {
  const note = (text: string): void => {
    events.note(text);
  };
  const emulator = new Emulator(findModel(settings), settings.selectCode, note, Date.now());
  const renderer = new Renderer(emulator);
  return {
    connect() {
      const receive = emulator.connect();
      return {
        receive(bytes) {
          const { revision } = emulator;
          receive(bytes, Date.now());
          if (emulator.revision !== revision) events.changed();
        },
      };
    },
    render: ({ still }) => renderer.render(Date.now(), { still }),
    text: () => renderer.text(Date.now()),
    // The clock runs even when the rows stand still.
    moving: () => true,
    losePower() {
      emulator.restart(Date.now());
    },
  };
}
