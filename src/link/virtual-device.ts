import { EventEmitter } from "node:events";
import { toError } from "../base/errors";
import { ignore, nextTurn } from "../base/util";
import type { Channel } from "./transports/channel";
import type { DeviceControl, DeviceSimulation, SimulationEvents, SimulationPort } from "./simulation";

const MAX_UNREAD_REPLIES = 10_000;

/** A simulation with its cable and its power switch: it hands out connections while it has both. */
export class VirtualDevice extends EventEmitter<{ change: []; note: [text: string]; plugged: [] }> {
  readonly simulation: DeviceSimulation;
  /** Grows with each change, so that a viewer knows when to fetch the picture again. */
  revision = 0;
  private isUnplugged = false;
  private isPowerCut = false;
  private readonly hangUps = new Set<() => void>();

  constructor(createSimulation: (events: SimulationEvents) => DeviceSimulation) {
    super();
    this.setMaxListeners(0);
    this.simulation = createSimulation({
      changed: () => {
        this.changed();
      },
      note: (text) => this.emit("note", text),
      hangUp: () => {
        this.hangUp();
      },
    });
  }

  controls(): DeviceControl[] {
    const switches: DeviceControl[] = [{ name: "unplugged", kind: "switch", on: this.isUnplugged }];
    if (this.simulation.losePower) switches.push({ name: "powerCut", kind: "switch", on: this.isPowerCut });
    return [...switches, ...(this.simulation.controls?.() ?? [])];
  }

  /** `value` is a switch's new state, true for a button, or the characters typed on a keyboard. */
  operate(name: string, value: boolean | string): void {
    if (name === "unplugged") this.isUnplugged = value === true;
    else if (name === "powerCut" && this.simulation.losePower) this.setPowerCut(value === true);
    else this.simulation.operate?.(name, value);
    if (this.isUnplugged || this.isPowerCut) this.hangUp();
    else this.emit("plugged");
  }

  /** Opens a connection to the simulation. As on a real wire, replies never arrive within the write that caused them. */
  dial(): Channel {
    if (this.isUnplugged) throw new Error("The virtual device is unplugged. Plug it in again in the Placard sidebar.");
    if (this.isPowerCut) throw new Error("The virtual device has no power. Switch it on again in the Placard sidebar.");
    let onData: (bytes: Buffer) => void = ignore;
    let onLost: (error: Error) => void = ignore;
    let open = true;
    const port = this.connect((bytes) => {
      setImmediate(() => {
        if (open) onData(bytes);
      });
    });
    const end = (): void => {
      open = false;
      if (this.hangUps.delete(hangUp)) port.close?.();
    };
    const hangUp = (): void => {
      end();
      onLost(new Error("The virtual device was disconnected."));
    };
    this.hangUps.add(hangUp);
    return {
      peer: "virtual",
      listen: (data, lost) => {
        onData = data;
        onLost = lost;
      },
      write: (bytes) => {
        if (open) port.receive(bytes);
        return nextTurn();
      },
      close: () => {
        end();
        return Promise.resolve();
      },
    };
  }

  /** Lets other software drive the simulation over a connection that it has made. */
  serve(guest: Channel, tap: (bytes: Buffer) => void): void {
    let own: Channel | undefined;
    let unread = 0;
    const end = (): void => {
      void Promise.allSettled([own?.close("abrupt"), guest.close("abrupt")]);
    };
    try {
      own = this.dial();
    } catch {
      end();
      return;
    }
    own.listen((bytes) => {
      if (unread++ > MAX_UNREAD_REPLIES) end();
      else guest.write(bytes).then(() => unread--, end);
    }, end);
    guest.listen((bytes) => {
      tap(bytes);
      own.write(bytes).catch(end);
    }, end);
  }

  /** Opens a port on the simulation through which no fault of the emulator can reach the link. */
  connect(reply: (bytes: Buffer) => void): SimulationPort {
    const port = this.simulation.connect(reply);
    return {
      receive: (bytes) => {
        try {
          port.receive(bytes);
        } catch (error) {
          this.emit("note", `The emulator failed: ${toError(error).message}`);
        }
      },
      close: () => port.close?.(),
    };
  }

  close(): void {
    this.hangUp();
    this.simulation.close?.();
  }

  private setPowerCut(isPowerCut: boolean): void {
    this.isPowerCut = isPowerCut;
    if (isPowerCut) this.simulation.losePower?.();
    this.changed();
  }

  private changed(): void {
    this.revision++;
    this.emit("change");
  }

  private hangUp(): void {
    for (const hangUp of [...this.hangUps]) hangUp();
  }
}
