/**
 * When to save state that changes. A change that is rare must be on disk within seconds, or a power cut would bring
 * older content back. But a value that changes all day would wear out an SD card. So each part of the state is judged
 * by its own last few changes: one that keeps changing is saved when it comes to rest, and meanwhile every five minutes.
 */
const SOON = 1000;
const SHORTEST_REST = 5000;
const SELDOM = 5 * 60_000;
/** A part keeps changing if it has changed this often within `SELDOM`. */
const BUSY_CHANGES = 4;
const MAX_PARTS = 4096;

export class SaveSchedule {
  /** The times of each part's latest changes, oldest first. */
  private readonly changes = new Map<string, number[]>();
  /** When each part that has changed since the last save wants the next. */
  private readonly due = new Map<string, number>();
  private deadline = Infinity;
  private timer: NodeJS.Timeout | undefined;
  private timerAt = Infinity;

  constructor(private readonly save: () => void) {}

  changed(part: string): void {
    const now = performance.now();
    if (this.changes.size >= MAX_PARTS) this.changes.clear();
    const times = [...(this.changes.get(part) ?? []).slice(1 - BUSY_CHANGES), now];
    this.changes.set(part, times);
    const span = now - (times[0] ?? now);
    const isBusy = times.length === BUSY_CHANGES && span < SELDOM;
    const usualInterval = span / (BUSY_CHANGES - 1);
    const due = now + (isBusy ? Math.max(SHORTEST_REST, 2 * usualInterval) : SOON);
    this.due.set(this.due.size < MAX_PARTS ? part : "", due);
    this.deadline = Math.min(this.deadline, now + SELDOM);
    this.wakeAt(Math.min(due, this.deadline));
  }

  /** Everything is being saved now. */
  clear(): void {
    clearTimeout(this.timer);
    this.due.clear();
    this.deadline = Infinity;
    this.timerAt = Infinity;
  }

  private wakeAt(time: number): void {
    if (time >= this.timerAt) return;
    clearTimeout(this.timer);
    this.timerAt = time;
    this.timer = setTimeout(() => {
      const due = Math.min(this.deadline, ...this.due.values());
      this.timerAt = Infinity;
      if (due <= time) this.save();
      else this.wakeAt(due);
    }, time - performance.now()).unref();
  }
}
