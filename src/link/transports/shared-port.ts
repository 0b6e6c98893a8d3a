/** One listening port for several links, where each caller says in its first bytes who it is. */
import { ignore } from "../../base/util";
import { transferable, type Channel, type Listener } from "./channel";
import { listenTcp, type ListenAddress } from "./tcp";

export interface CallerNaming {
  /** The caller that this link serves. A link without one gets the callers that no other has. */
  name: string | undefined;
  /**
   * Makes a reader for one caller, which is given its bytes as they come and gives its name once that is whole. It is
   * also given the names that links serve, since a caller may go by several.
   */
  createReader(): (bytes: Buffer, names: readonly string[]) => string | undefined;
}

interface Member {
  accept: (channel: Channel) => void;
  failed: (error: Error) => void;
}

/** The longest usual interval between two heartbeats. */
const NAMING_DEADLINE = 240_000;
const MAX_UNNAMED_BYTES = 16_384;
const MAX_UNNAMED_CALLERS = 64;

const ports = new Map<string, SharedPort>();

class SharedPort {
  readonly members = new Map<string | undefined, Member>();
  readonly listener: Promise<Listener>;
  /** The way to hang up on each caller that has not named itself yet, oldest first. */
  private readonly unnamed = new Set<() => void>();

  constructor(
    address: ListenAddress,
    private readonly naming: CallerNaming,
  ) {
    const accept = (channel: Channel): void => {
      const [only] = this.members.values();
      if (this.members.size === 1) only.accept(channel);
      else this.awaitName(channel);
    };
    this.listener = listenTcp(address, accept, (error) => {
      for (const { failed } of [...this.members.values()]) failed(error);
    });
  }

  async close(): Promise<void> {
    for (const hangUp of [...this.unnamed]) hangUp();
    await (await this.listener.catch(ignore))?.close();
  }

  private awaitName(given: Channel): void {
    const channel = transferable(given);
    const readName = this.naming.createReader();
    const received: Buffer[] = [];
    let length = 0;
    const stopWaiting = (): void => {
      clearTimeout(deadline);
      this.unnamed.delete(hangUp);
    };
    const hangUp = (): void => {
      stopWaiting();
      channel.close("abrupt").catch(ignore);
    };
    const deadline = setTimeout(hangUp, NAMING_DEADLINE).unref();
    if (this.unnamed.size >= MAX_UNNAMED_CALLERS) this.unnamed.values().next().value?.();
    this.unnamed.add(hangUp);
    channel.listen((bytes) => {
      received.push(bytes);
      length += bytes.length;
      const served = [...this.members.keys()].filter((name) => name !== undefined);
      const name = readName(bytes, served);
      if (name === undefined) {
        if (length > MAX_UNNAMED_BYTES) hangUp();
        return;
      }
      // A stranger goes to some link, which hangs up and says in its wire log who called.
      const member = this.members.get(name) ?? this.members.get(undefined) ?? this.members.values().next().value;
      stopWaiting();
      channel.release(Buffer.concat(received));
      if (member) member.accept(channel);
      else hangUp();
    }, hangUp);
  }
}

export async function listenShared(address: ListenAddress, naming: CallerNaming, member: Member): Promise<Listener> {
  const key = JSON.stringify(address);
  const port = ports.get(key) ?? new SharedPort(address, naming);
  ports.set(key, port);
  if (port.members.has(naming.name)) {
    const caller = naming.name === undefined ? "callers of any name" : `"${naming.name}"`;
    throw new Error(`Another link on port ${address.port} serves ${caller}. Give each link a network id of its own.`);
  }
  port.members.set(naming.name, member);
  const close = async (): Promise<void> => {
    port.members.delete(naming.name);
    if (port.members.size > 0) return;
    if (ports.get(key) === port) ports.delete(key);
    await port.close();
  };
  try {
    await port.listener;
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
