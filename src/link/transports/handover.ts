/** Lets a link that is being replaced leave its connections open for the next one, which then uses the same transport. */
import { ignore } from "../../base/util";
import { transferable, type Channel, type Listener, type TransferableChannel, type Transport } from "./channel";

interface Handlers {
  accept: (channel: Channel) => void;
  failed: (error: Error) => void;
}

const MAX_KEPT_CALLERS = 16;

export class HandoverTransport implements Transport {
  readonly dial: Transport["dial"];
  readonly listen: Transport["listen"];
  private isKeeping = false;
  private keptChannels: TransferableChannel[] = [];
  private keptListener: Listener | undefined;
  /** Those of the link that is listening now. There are none between two links. */
  private handlers: Handlers | undefined;
  private hasListenerFailed = false;

  constructor(private readonly inner: Transport) {
    if (inner.dial) this.dial = (signal) => this.dialOrResume(signal);
    if (inner.listen) this.listen = (accept, failed) => this.listenOrResume({ accept, failed });
  }

  /** From now on, what is closed gracefully stays open until the next link asks for it. */
  keepOpen(): void {
    this.isKeeping = true;
  }

  /** No link is coming after all. */
  async release(): Promise<void> {
    this.isKeeping = false;
    const listener = this.keptListener;
    this.keptListener = undefined;
    await Promise.allSettled([
      ...this.keptChannels.splice(0).map((channel) => channel.close("graceful")),
      listener?.close(),
    ]);
  }

  private async dialOrResume(signal: AbortSignal): Promise<Channel> {
    this.isKeeping = false;
    const channel = this.keptChannels.pop() ?? transferable(await (this.inner.dial?.(signal) as Promise<Channel>));
    return this.keepable(channel);
  }

  private async listenOrResume(handlers: Handlers): Promise<Listener> {
    this.isKeeping = false;
    this.handlers = handlers;
    if (this.hasListenerFailed) await this.release();
    this.hasListenerFailed = false;
    const listener = this.keptListener ?? (await this.openListener());
    this.keptListener = undefined;
    // The link takes callers only once it knows that it is listening.
    setImmediate(() => {
      if (this.handlers === handlers) for (const channel of this.keptChannels.splice(0)) this.accept(channel);
    });
    const close = async (): Promise<void> => {
      this.handlers = undefined;
      this.keptListener = listener;
      if (!this.isKeeping) await this.release();
    };
    return { close };
  }

  private async openListener(): Promise<Listener | undefined> {
    return this.inner.listen?.(
      (channel) => {
        this.accept(transferable(channel));
      },
      (error) => {
        this.hasListenerFailed = true;
        this.handlers?.failed(error);
      },
    );
  }

  private accept(channel: TransferableChannel): void {
    if (this.handlers) this.handlers.accept(this.keepable(channel));
    else if (this.isKeeping && this.keptChannels.length < MAX_KEPT_CALLERS) this.keptChannels.push(channel);
    else channel.close("abrupt").catch(ignore);
  }

  private keepable(channel: TransferableChannel): Channel {
    return {
      ...channel,
      close: async (manner) => {
        if (!this.isKeeping || manner === "abrupt") return channel.close(manner);
        channel.release();
        this.keptChannels.push(channel);
      },
    };
  }
}
