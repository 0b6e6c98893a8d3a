/** A graceful close first lets written bytes go out. */
export type CloseManner = "graceful" | "abrupt";

/** An open byte stream to one peer. */
export interface Channel {
  readonly peer: string;
  /** Each write is one packet, so a frame must not be split. */
  readonly datagram?: boolean;
  /** Called once, straight after opening. `lost` may be called more than once. */
  listen(data: (bytes: Buffer) => void, lost: (error: Error) => void): void;
  /** Resolves when the system has taken the bytes. */
  write(bytes: Buffer): Promise<void>;
  /** For a peer that takes whole jobs and never answers: hands over, or drops, all that was written since the last call. */
  endJob?(verdict: "submit" | "discard"): Promise<void>;
  /** Resolves when the port is free again. */
  close(manner: CloseManner): Promise<void>;
}

export interface Listener {
  close(): Promise<void>;
}

/** A way to get channels: by calling the device, by being called, or both. */
export interface Transport {
  dial?(signal: AbortSignal): Promise<Channel>;
  listen?(accept: (channel: Channel) => void, failed: (error: Error) => void): Promise<Listener>;
}

/** How often a transport that would not otherwise hear of an unplug looks for one. */
export const UNPLUG_CHECK = 1000;

/** The error that the system gives for a peer that does not answer. */
export const timedOut = (): Error => Object.assign(new Error("timed out"), { code: "ETIMEDOUT" });

/** Runs a function that reports through a Node.js callback. */
export function called(start: (done: (error?: Error | null) => void) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    start((error) => {
      if (error) reject(error);
      else resolve();
    });
  });
}

/** A channel that one reader can let go of, and the next take up with its own `listen`. */
export interface TransferableChannel extends Channel {
  /** Keeps what arrives, after `unread`, for the next reader. */
  release(unread?: Buffer): void;
}

const MAX_KEPT_BYTES = 65_536;

export function transferable(channel: Channel): TransferableChannel {
  let reader: { data: (bytes: Buffer) => void; lost: (error: Error) => void } | undefined;
  let kept: Buffer = Buffer.alloc(0);
  let failure: Error | undefined;
  channel.listen(
    (bytes) => {
      if (reader && kept.length === 0) reader.data(bytes);
      else kept = Buffer.concat([kept, bytes]).subarray(-MAX_KEPT_BYTES);
    },
    (error) => {
      failure ??= error;
      reader?.lost(error);
    },
  );
  return {
    ...channel,
    listen(data, lost) {
      reader = { data, lost };
      // A link is ready for bytes only after its call to `listen` has returned.
      queueMicrotask(() => {
        const bytes = kept;
        kept = Buffer.alloc(0);
        if (bytes.length > 0) data(bytes);
        if (failure) lost(failure);
      });
    },
    release(unread = Buffer.alloc(0)) {
      reader = undefined;
      kept = unread;
    },
  };
}
