import type { Link } from "../../link/link";
import { lineRate } from "../../link/settings";
import { twoDigits } from "../../schema/time-fields";
import type { GuideSettings } from "../settings";

/** A transfer of fewer bytes is over before anyone could read a status. */
const WORTH_SHOWING = 500;
const STATUS_EVERY = 1000;

/** Bytes a second, or Infinity if nothing holds the line back. */
export function feedRate(link: Link, settings: GuideSettings): number {
  return link.virtual ? Infinity : Math.min(...[settings.pace, lineRate(settings)].filter((rate) => rate > 0));
}

/** Shows a transfer in the status of every node on the link, as `35%, 4:10 left`. */
export class Progress {
  private done = 0;
  private shownAt = -Infinity;
  private readonly rate: number;

  constructor(
    private readonly link: Link,
    settings: GuideSettings,
    private readonly total: number,
  ) {
    this.rate = feedRate(link, settings);
  }

  advance(bytes: number): void {
    this.done += bytes;
    if (this.total < WORTH_SHOWING || performance.now() - this.shownAt < STATUS_EVERY) return;
    this.shownAt = performance.now();
    const percent = Math.min(99, Math.floor((100 * this.done) / this.total));
    const seconds = Math.ceil(Math.max(0, this.total - this.done) / this.rate);
    const left = this.rate < Infinity ? `, ${Math.floor(seconds / 60)}:${twoDigits(seconds % 60)} left` : "";
    this.link.setNotice({ text: `${percent}%${left}`, level: "info" });
  }

  end(): void {
    this.link.setNotice(undefined);
  }
}
