/** Ends content whose `ttl` has passed. That goes by elapsed time, whatever the wall clock does. */
import { clamp, LONGEST_TIMER } from "../../base/util";
import { placeKey, type SignContent } from "../content/content";

export class Expiries {
  private readonly timers = new Map<string, NodeJS.Timeout>();
  /** The ends that were read from disk. The clock may have been wrong at the start, so a step may reveal them as past. */
  private readonly savedEnds = new WeakMap<SignContent, number>();

  constructor(private readonly expire: (content: SignContent) => void) {}

  /** Starts the timer of a place's new content, in place of the old. */
  watch(content: SignContent): void {
    if (content.expiresAt === undefined && this.timers.size === 0) return;
    const place = placeKey(content);
    clearTimeout(this.timers.get(place));
    this.timers.delete(place);
    if (content.expiresAt === undefined) return;
    const end = (): void => {
      this.timers.delete(place);
      this.expire(content);
    };
    this.timers.set(place, setTimeout(end, clamp(content.expiresAt - Date.now(), 0, LONGEST_TIMER)));
  }

  /** As `watch`, for content from before a restart, which cannot have more time left than it began with. */
  resume(content: SignContent): void {
    if (content.expiresAt === undefined) return;
    this.savedEnds.set(content, content.expiresAt);
    content.expiresAt = Math.min(content.expiresAt, Date.now() + (content.ttl ?? Infinity));
    if (content.expiresAt <= Date.now()) this.expire(content);
    else this.watch(content);
  }

  /** The wall clock has jumped by `step`. */
  shift(content: SignContent, step: number): void {
    if (content.expiresAt === undefined) return;
    content.expiresAt = Math.min(content.expiresAt + step, this.savedEnds.get(content) ?? Infinity);
    this.watch(content);
  }

  close(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
  }
}
