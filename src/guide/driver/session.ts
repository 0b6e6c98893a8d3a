/** One connection to the boxes, and how far a long transfer on it has come. */
import { twoDigits } from "../../schema/time-fields";
import type { Link } from "../../link/link";
import { lineRate } from "../../link/settings";
import type { Wire } from "../../link/wire";
import { Addressing, BOX_OFF, type Frame } from "../codec/frame";
import type { GuideSettings } from "../settings";

/** The box has no timeout. Zeros end whatever frame an earlier sender left unfinished. */
const FLUSH = Buffer.alloc(24);
/** A transfer of fewer bytes is over before anyone could read a status. */
const WORTH_SHOWING = 500;
const STATUS_EVERY = 1000;

export class Line {
  readonly addressing = new Addressing();
  private isFresh = true;

  constructor(readonly wire: Wire) {}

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

/** Shows a transfer in the status of every node on the link, as `35%, 4:10 left`. */
export class Progress {
  private done = 0;
  private shownAt = -Infinity;
  /** Bytes a second, or 0 if nothing holds the line back. */
  private readonly rate: number;

  constructor(
    private readonly link: Link,
    settings: GuideSettings,
    private readonly total: number,
  ) {
    const rates = [settings.pace, lineRate(settings)].filter((rate) => rate > 0);
    this.rate = link.virtual || rates.length === 0 ? 0 : Math.min(...rates);
  }

  advance(bytes: number): void {
    this.done += bytes;
    if (this.total < WORTH_SHOWING || performance.now() - this.shownAt < STATUS_EVERY) return;
    this.shownAt = performance.now();
    const percent = Math.min(99, Math.floor((100 * this.done) / this.total));
    const seconds = Math.ceil(Math.max(0, this.total - this.done) / this.rate);
    const left = this.rate > 0 ? `, ${Math.floor(seconds / 60)}:${twoDigits(seconds % 60)} left` : "";
    this.link.setNotice({ text: `${percent}%${left}`, level: "info" });
  }

  end(): void {
    this.link.setNotice(undefined);
  }
}
