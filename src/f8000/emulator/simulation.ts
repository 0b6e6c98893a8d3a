/** The virtual terminal of a link, with its keypad and lamps. */
import { keysOf } from "../../base/util";
import type { DeviceSimulation, DeviceControl, SimulationEvents } from "../../link/simulation";
import { Emulator, type KeyName } from "./emulator";
import type { Model } from "../models";
import { FIRST_UNIT } from "../codec/records";
import { isBlinking, renderScreen } from "./render";
import { resolveModel, type F8000Settings } from "../settings";

/** The rows of the keypad, with each key's shortcut if it has one. */
const KEYPAD: Record<string, Partial<Record<KeyName, string | undefined>>> = {
  operation: { enter: "Enter", reset: "Escape", clear: "Pause", print: undefined },
  cursor: {
    left: "ArrowLeft",
    up: "ArrowUp",
    down: "ArrowDown",
    right: "ArrowRight",
    "back-tab": "Shift+Tab",
    tab: "Tab",
    home: "Home",
    "new-line": "Shift+Enter",
    "carriage-return": "Shift+Home",
  },
  editing: {
    backspace: "Backspace",
    insert: "Insert",
    delete: "Delete",
    "insert-line": "Ctrl+Insert",
    "delete-line": "Ctrl+Delete",
    "erase-line": "Shift+End",
    "erase-field": "End",
    "erase-input": "Ctrl+End",
    mark: undefined,
    move: undefined,
  },
};

/** Long enough for the sidebar, which polls, to show a lamp that only flashes. */
const FLASH = 1500;

const MAX_TYPE_AHEAD = 4096;
const TYPED_KEYS = new Map<string, KeyName>([
  ["\n", "enter"],
  ["\t", "tab"],
]);

const isLitPhase = (): boolean => Date.now() % 1400 < 700;

const swapCase = (text: string): string =>
  text.replace(/\p{L}/gu, (letter) => (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase()));

function keypadButtons(model: Model): DeviceControl[] {
  const button = (name: string, group: string, shortcut?: string): DeviceControl => ({
    name,
    kind: "button",
    group,
    shortcut,
  });
  const numbered = (prefix: string): string[] => keysOf(model.keys).filter((key) => key.startsWith(prefix));
  return [
    ...Object.entries(KEYPAD).flatMap(([group, keys]) => keysOf(keys).map((key) => button(key, group, keys[key]))),
    ...numbered("pf").map((key, at) => button(key, "program", at < 12 ? `F${at + 1}` : `Shift+F${at - 11}`)),
    ...numbered("pa").map((key, at) => button(key, "program", `Alt+${at + 1}`)),
  ];
}

export function createSimulation(settings: F8000Settings, events: SimulationEvents): DeviceSimulation {
  const model = resolveModel(settings);
  const emulator = new Emulator(model, FIRST_UNIT, (text) => {
    events.note(text);
  });
  const buttons = keypadButtons(model);
  let toHost: ((bytes: Buffer) => void) | undefined;
  let systemError = false;
  let shiftLock = false;
  /** The flow is the printer, so a hardcopy that is made while the host is away waits for it. */
  let hardcopy: Buffer | undefined;
  let printedAt = -Infinity;
  let alarmedAt = -Infinity;

  const print = (record: Buffer): void => {
    if (hardcopy) emulator.lock = "printer";
    else if (toHost && !systemError) toHost(record);
    else hardcopy = record;
    printedAt = performance.now();
  };
  const press = (key: KeyName): void => {
    const record = emulator.press(key);
    if (key === "print") print(record);
    else if (record.length > 0) toHost?.(record);
  };
  /** What has been typed while the host has the keyboard locked, as a scanner goes on typing. */
  const typeAhead: (() => void)[] = [];
  const playTypeAhead = (): void => {
    while (emulator.lock !== "host" && typeAhead.length > 0) typeAhead.shift()?.();
  };
  const enqueue = (keystroke: () => void): void => {
    if (typeAhead.length < MAX_TYPE_AHEAD) typeAhead.push(keystroke);
    else events.note("A key was dropped: too many are waiting for the host.");
    playTypeAhead();
  };
  const dropTypeAhead = (reason: string): void => {
    if (typeAhead.length > 0) events.note(`${typeAhead.splice(0).length} waiting keys were dropped: ${reason}.`);
  };
  /** Pasted text may hold the keys that a scanner ends its codes with. */
  const type = (text: string): void => {
    for (const character of text.replace(/\r\n?/g, "\n")) {
      const key = TYPED_KEYS.get(character);
      enqueue(() => {
        if (key) press(key);
        else emulator.type(character);
      });
    }
  };
  const lamps = (): Record<string, boolean> => ({
    inhibited: emulator.lock === "printer" ? isLitPhase() : emulator.lock !== undefined,
    sending: emulator.sending,
    printing: hardcopy !== undefined || performance.now() - printedAt < FLASH,
    alarm: performance.now() - alarmedAt < FLASH,
    systemError,
  });

  return {
    connect(reply) {
      const receive = emulator.connect();
      toHost = reply;
      return {
        receive(bytes) {
          const { alarms, received } = emulator;
          const answer = receive(bytes);
          if (answer.length > 0) reply(answer);
          if (emulator.alarms > alarms) {
            alarmedAt = performance.now();
            // They would be typed over the entry that has been refused.
            dropTypeAhead("the alarm sounded");
          }
          if (emulator.received > received) {
            if (hardcopy) reply(hardcopy);
            hardcopy = undefined;
            systemError = false;
          }
          playTypeAhead();
          events.changed();
        },
        close() {
          toHost = undefined;
          systemError = true;
          events.changed();
        },
      };
    },
    render: ({ still }) => renderScreen(emulator, { lit: still || isLitPhase() }),
    text: () => emulator.text(),
    moving: () => isBlinking(emulator),
    controls: () => [
      { name: "keyboard", kind: "keyboard" },
      { name: "shiftLock", kind: "switch", on: shiftLock },
      ...Object.entries(lamps()).map(([name, on]): DeviceControl => ({ name, kind: "lamp", on, group: "lamps" })),
      ...buttons,
    ],
    operate(name, value) {
      if (name === "shiftLock") shiftLock = value === true;
      else if (name === "keyboard") type(shiftLock ? swapCase(String(value)) : String(value));
      else if (name === "reset" || name === "print") {
        if (name === "reset") dropTypeAhead("Reset was pressed");
        press(name);
      } else {
        enqueue(() => {
          press(name as KeyName);
        });
      }
      events.changed();
    },
  };
}
