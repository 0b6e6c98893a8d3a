/** One connection of a link, with all that listens to it. Whatever a driver throws costs no more than that connection. */
import { toError } from "../base/errors";
import { ignore } from "../base/util";
import type { Receiver } from "./driver";
import type { JobQueue } from "./queue";
import type { SimulationPort } from "./simulation";
import type { Channel, CloseManner } from "./transports/channel";
import type { VirtualDevice } from "./virtual-device";
import { Wire, type WireHost } from "./wire";

interface PeerHost extends Omit<WireHost, "tap"> {
  warn: (text: string) => void;
}

export class Peer {
  readonly wire: Wire;
  /** The driver's hold on it. */
  receiver: Receiver | undefined;
  /** Its own jobs, on a link with many peers. */
  queue: JobQueue | undefined;
  private mirror: SimulationPort | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly host: PeerHost,
  ) {
    this.wire = new Wire(channel, { ...host, tap: (bytes) => this.mirror?.receive(bytes) });
  }

  get isMirrored(): boolean {
    return this.mirror !== undefined;
  }

  /** From now on, what the device sends goes to `receiver`. */
  listen(): void {
    this.channel.listen((bytes) => {
      this.guard(() => {
        if (this.wire.open) this.receiver?.data(bytes);
      });
    }, this.host.lost);
  }

  /** From now on, what is sent to the device goes to this one too. */
  mirrorTo(device: VirtualDevice): void {
    this.mirror = device.connect(ignore);
  }

  /** Runs a step of the driver's, and takes a throw for a lost connection. */
  guard(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.host.warn(`The driver failed on the connection to ${this.channel.peer}: ${toError(error).message}`);
      this.host.lost(toError(error));
    }
  }

  /** Resolves when the port is free again. */
  close(reason: string, manner: CloseManner): Promise<void> {
    const closed = this.wire.close(reason, manner);
    void this.queue?.close(`The peer has left: ${reason}`);
    try {
      this.mirror?.close?.();
      this.receiver?.closed?.();
    } catch (error) {
      this.host.warn(`The driver failed while a connection closed: ${toError(error).message}`);
    }
    return closed;
  }
}
