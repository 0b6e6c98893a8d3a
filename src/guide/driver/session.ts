/** One connection to the boxes: it clears the line before its first frame, and knows which boxes are listening. */
import type { Wire } from "../../link/wire";
import { Addressing, BOX_OFF, type Frame } from "../codec/frame";
import type { Progress } from "./progress";

/** The box has no timeout. Zeros end whatever frame an earlier sender left unfinished. */
const FLUSH = Buffer.alloc(24);

export class Session {
  readonly addressing = new Addressing();
  private isFresh = true;

  constructor(readonly wire: Wire) {}

  /** Starts again as on a new connection, for a box that may have missed the address or half a frame. */
  restart(): void {
    this.isFresh = true;
    this.addressing.select = undefined;
  }

  /** Wakes these boxes, unless they are listening, and sends them the frames. */
  async sendTo(select: string, frames: Iterable<Frame>, progress?: Progress): Promise<void> {
    await this.send(this.addressing.on(select));
    await this.send(frames, progress);
  }

  async boxOff(): Promise<void> {
    if (this.addressing.select !== undefined) await this.send(this.addressing.off());
  }

  /** Asks for each frame once the one before has left. */
  async send(frames: Iterable<Frame>, progress?: Progress): Promise<void> {
    if (this.isFresh) {
      await this.wire.send(FLUSH, "Zeros, to end any cut frame", { noSideEffects: true });
      await this.wire.send(BOX_OFF.bytes, BOX_OFF.meaning, { noSideEffects: true });
      this.isFresh = false;
    }
    for (const { bytes, meaning } of frames) {
      await this.wire.send(bytes, meaning);
      progress?.advance(bytes.length);
    }
  }
}
