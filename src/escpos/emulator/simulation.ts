/** The virtual printer of a link. */
import { keysOf } from "../../base/util";
import type { DeviceSimulation, DeviceControl, SimulationEvents } from "../../link/simulation";
import { Emulator } from "./emulator";
import { FIRST_ROW, renderReceipts } from "./render";
import { resolveModel, type EscposSettings } from "../settings";

export function createSimulation(settings: EscposSettings, events: SimulationEvents): DeviceSimulation {
  const model = resolveModel(settings);
  const emulator = new Emulator(model, {
    note: (text) => {
      events.note(text);
    },
    printSpeed: settings.printSpeed,
    progressed: () => {
      events.changed();
    },
  });
  const { paper, sensors } = emulator.printer;
  const state = (): string => `${paper.position} ${paper.cutCount} ${Object.values(sensors).join()}`;
  /** Status polls change nothing, and must not make every viewer fetch the picture again. */
  const watching = (act: () => void): void => {
    const before = state();
    act();
    if (state() !== before) events.changed();
  };
  return {
    connect(reply) {
      const port = emulator.connect(reply);
      return {
        ...port,
        receive(bytes) {
          watching(() => {
            port.receive(bytes);
          });
        },
      };
    },
    render: () => renderReceipts(paper, model.width),
    text: () => paper.text(),
    moving: () => false,
    paper() {
      const first = paper.slips().at(0);
      return { top: FIRST_ROW - (first ? paper.firstInk(first) : 0), used: paper.position };
    },
    controls: () => [
      ...keysOf(sensors).map((name): DeviceControl => ({ name, kind: "switch", on: sensors[name] })),
      { name: "feed", kind: "button" },
    ],
    losePower() {
      emulator.losePower();
    },
    close() {
      emulator.close();
    },
    operate(name, value) {
      watching(() => {
        if (name === "feed") emulator.pressFeed();
        else if (Object.hasOwn(sensors, name)) emulator.sense({ [name]: value === true });
      });
    },
  };
}
