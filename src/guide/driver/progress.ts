import type { Link } from "../../link/link";
import { lineRate } from "../../link/settings";
import { twoDigits } from "../../schema/time-fields";
import type { GuideSettings } from "../settings";

/** A transfer of fewer bytes is over before anyone could read a status. */
const WORTH_SHOWING = 500;
const STATUS_EVERY = 1000;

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
