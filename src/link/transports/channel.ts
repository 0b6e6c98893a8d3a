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
