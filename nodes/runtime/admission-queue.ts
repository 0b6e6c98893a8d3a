import { breathe } from "../../src/base/event-loop";
import { PlacardError, toError } from "../../src/base/errors";
import { LIMITS } from "../../src/base/limits";
import type { Ticket } from "../../src/protocol/protocol";
import { deferred, ignore, type Deferred } from "../../src/base/util";

type Accept = () => Ticket | Promise<Ticket>;

/** What matters about a message only if it has to wait. */
interface Arrival {
  place?: string;
  size: number;
}

/**
 * Keeps messages in order on their way into a link's queue. Accepting one can take time, to decode a picture or to
 * write the spool, and a plain text behind it must not overtake.
 */
export class Intake {
  private readonly waiting: (Arrival & { accept: Accept; ticket: Deferred<Ticket> })[] = [];
  private bytes = 0;
  private busy: Promise<void> | undefined;

  constructor(private readonly capacity: number) {}

  /** Resolves when nothing is waiting or being accepted. */
  get idle(): Promise<void> {
    return this.busy ?? Promise.resolve();
  }

  admit(accept: Accept, describe: () => Arrival): Ticket | Promise<Ticket> {
    if (!this.busy) {
      const ticket = accept();
      if (ticket instanceof Promise) this.busy = this.drain(ticket);
      return ticket;
    }
    const arrival = describe();
    const older = arrival.place === undefined ? -1 : this.waiting.findIndex(({ place }) => place === arrival.place);
    if (older >= 0) this.take(older).ticket.resolve({ outcome: Promise.resolve({ delivery: "superseded" }) });
    const { length } = this.waiting;
    if (older < 0 && length > 0 && (length >= this.capacity || this.bytes + arrival.size > LIMITS.queueBytes)) {
      throw new PlacardError("QUEUE_FULL", `${length} messages are waiting to be prepared. Send more slowly.`);
    }
    const ticket = deferred<Ticket>();
    this.waiting.push({ ...arrival, accept, ticket });
    this.bytes += arrival.size;
    return ticket.promise;
  }

  private async drain(first: Promise<Ticket>): Promise<void> {
    await first.catch(ignore);
    while (this.waiting.length > 0) {
      const { accept, ticket } = this.take(0);
      try {
        ticket.resolve(await accept());
      } catch (error) {
        ticket.reject(toError(error));
      }
      await breathe();
    }
    this.busy = undefined;
  }

  private take(at: number): (typeof this.waiting)[number] {
    const [arrival] = this.waiting.splice(at, 1);
    this.bytes -= arrival.size;
    return arrival;
  }
}
