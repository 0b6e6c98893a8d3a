import type { Bitmap } from "../graphics/bitmap";

/** Something on a virtual device to press or watch in the sidebar. Its label is `controls.<name>` in the catalogue. */
export interface DeviceControl {
  name: string;
  /** A `keyboard` receives each character that is typed while the picture has the focus. */
  kind: "switch" | "button" | "lamp" | "keyboard";
  on?: boolean;
  /** A button's key while the picture has the focus: a `KeyboardEvent.key`, after any `Ctrl+`, `Alt+` and `Shift+`. */
  shortcut?: string;
  /** Controls of one group share a row. */
  group?: string;
}

/** One host's connection to a virtual device. */
export interface SimulationPort {
  receive(bytes: Buffer): void;
  close?(): void;
}

/** A protocol's emulator and renderer, as a link and the sidebar use them. */
export interface DeviceSimulation {
  connect(reply: (bytes: Buffer) => void): SimulationPort;
  /** The device as it looks now. For a `still`, an entrance that is under way is shown as it will end. */
  render(options: { still: boolean }): Bitmap | Promise<Bitmap>;
  /** The characters that it shows, if it has any. */
  text(): string | undefined;
  /** Whether the picture changes by itself as time passes. */
  moving(): boolean;
  /** For a printer: the row of the picture at which its paper starts, and the dots of paper fed so far. */
  paper?(): { top: number; used: number };
  controls?(): DeviceControl[];
  /** `value` is a switch's new state, true for a button, or the characters typed on a keyboard. */
  operate?(name: string, value: boolean | string): void;
  /** Loses what the device loses without power. With this, the virtual device gets a power switch. */
  losePower?(): void;
  close?(): void;
}

export interface SimulationEvents {
  /** The picture or a control has changed. */
  changed(): void;
  /** Says in the wire log what the device did silently, such as why it dropped a frame. */
  note(text: string): void;
  /** Breaks every connection, as a power cut does. */
  hangUp(): void;
}
