import { EventEmitter } from "node:events";
import { toError } from "../base/errors";
import { ignore, nextTurn } from "../base/util";
import type { Channel } from "./transports/channel";
import type { DeviceSimulation, SimulationEvents, SimulationPort } from "./simulation";

const MAX_UNREAD_REPLIES = 10_000;

/** A simulation with its cable: it hands out connections, and can be unplugged. */
export class VirtualDevice extends EventEmitter<{ change: []; note: [text: string]; plugged: [] }> {
  readonly simulation: DeviceSimulation;
  /** Grows with each change, so that a viewer knows when to fetch the picture again. */
  revision = 0;
  unplugged = false;
  private readonly hangUps = new Set<() => void>();

  constructor(createSimulation: (events: SimulationEvents) => DeviceSimulation) {
    super();
    this.setMaxListeners(0);
    this.simulation = createSimulation({
      changed: () => {
        this.revision++;
        this.emit("change");
      },
      note: (text) => this.emit("note", text),
      hangUp: () => {
        this.hangUp();
      },
    });
  }

  setUnplugged(unplugged: boolean): void {
    this.unplugged = unplugged;
    if (unplugged) this.hangUp();
    else this.emit("plugged");
  }

  /** Works a control of the simulation. It may have been the power switch, so a waiting link is told to try again. */
  operate(name: string, value: boolean | string): void {
    this.simulation.operate?.(name, value);
    if (!this.unplugged) this.emit("plugged");
  }

  /** Opens a connection to the simulation. As on a real wire, replies never arrive within the write that caused them. */
  dial(): Channel {
    if (this.unplugged) throw new Error("The virtual device is unplugged. Plug it in again in the Placard sidebar.");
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
      listen: (data, lost) => ([onData, onLost] = [data, lost]),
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
      void Promise.allSettled([own?.close(false), guest.close(false)]);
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

  private hangUp(): void {
    for (const hangUp of [...this.hangUps]) hangUp();
  }
}
