/** Controllers and GPRS modems that dial in: which one is served, and when one is given up. */
import { ignore } from "../../base/util";
import type { CallerNaming } from "../../link/transports/shared-port";
import type { Wire } from "../../link/wire";
import { FrameDecoder } from "../codec/frame";
import { decodeReply, heartbeatNames } from "../codec/replies";
import type { OnbonSettings } from "../settings";

/** The vendor's server gives up on a caller after this long without a heartbeat. */
const SILENCE = 240_000;
/** Leaves room for the right controller while strangers have yet to say who they are. */
const MAX_CALLERS = 8;
const ACK = Buffer.from("ack");

export class InboundPeers {
  private readonly timers = new Map<Wire, NodeJS.Timeout>();
  private readonly listens: boolean;
  private readonly networkId: string | undefined;
  private chosen: Wire | undefined;

  /** `recognised` is told when the controller with the link's network id has called. */
  constructor(
    settings: OnbonSettings,
    private readonly recognised: () => void,
  ) {
    this.listens = settings.transport === "tcp-server";
    this.networkId = this.listens ? settings.networkId : undefined;
  }

  /** Without a network id, each caller replaces the one before. */
  get maxPeers(): number | undefined {
    return this.networkId === undefined ? undefined : MAX_CALLERS;
  }

  serves(wire: Wire): boolean {
    return this.networkId === undefined || wire === this.chosen;
  }

  arrived(wire: Wire): void {
    if (!this.listens) return;
    const giveUp = (): void => {
      wire.drop(new Error(`It sent no heartbeat for ${SILENCE / 1000} s.`));
    };
    this.timers.set(wire, setTimeout(giveUp, SILENCE).unref());
    // The caller that has been nameless longest makes way, so that strangers cannot take every place.
    if (this.timers.size < MAX_CALLERS) return;
    [...this.timers.keys()].find((other) => !this.serves(other))?.drop(new Error("It gave no network id."));
  }

  heard(wire: Wire): void {
    if (this.serves(wire)) this.timers.get(wire)?.refresh();
  }

  /** A caller may have a barcode beside its network id: `goesBy` says whether a name is one of its own. */
  introduced(wire: Wire, networkId: string, goesBy: (name: string) => boolean): void {
    if (this.networkId === undefined || wire === this.chosen) return;
    if (!goesBy(this.networkId.trim())) {
      wire.drop(new Error(`Its network id is "${networkId}", but this link serves "${this.networkId}".`));
      return;
    }
    this.chosen = wire;
    for (const other of [...this.timers.keys()]) {
      if (other !== wire) other.drop(new Error("The controller has called on another connection."));
    }
    this.recognised();
  }

  /** A modem hangs up unless its keep-alive is returned. */
  greet(wire: Wire): void {
    if (!this.listens) return;
    wire.logReceived(ACK, "Modem keep-alive");
    wire.send(ACK, "Modem keep-alive", { noSideEffects: true }).catch(ignore);
  }

  left(wire: Wire): void {
    clearTimeout(this.timers.get(wire));
    this.timers.delete(wire);
    if (wire === this.chosen) this.chosen = undefined;
  }
}

/** What a job gives while the caller on its wire has not said who it is. */
export const AWAIT_CALLER = { rescheduleIn: 100 };

/** Lets several links share a port: each caller goes to the link that has its network id or barcode. */
export function callerNaming({ networkId }: OnbonSettings): CallerNaming {
  const createReader: CallerNaming["createReader"] = () => {
    const decoder = new FrameDecoder();
    return (bytes, names) => {
      for (const decoded of decoder.push(bytes)) {
        if (decoded.kind === "modem-id") return decoded.networkId;
        if (decoded.kind !== "frame" || decodeReply(decoded)?.reply !== "heartbeat") continue;
        return names.find((name) => heartbeatNames(decoded.data, name)) ?? "";
      }
      return undefined;
    };
  };
  return { name: networkId?.trim(), createReader };
}
