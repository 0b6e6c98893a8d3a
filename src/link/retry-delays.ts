const DELAYS = [250, 500, 1000, 2000, 4000];
const LONGEST_DELAY = 5000;
/** A connection that has lasted this long starts the delays afresh. */
const STABLE = 5000;

/** How long a link waits before it tries again. A device that takes each call and hangs up is not called any faster. */
export class RetryDelays {
  private failures = 0;
  private openedAt = Infinity;

  opened(): void {
    this.openedAt = performance.now();
  }

  reset(): void {
    this.failures = 0;
  }

  /** Notes a failure, and gives the wait after it. */
  next(): number {
    if (performance.now() - this.openedAt > STABLE) this.reset();
    this.openedAt = Infinity;
    return DELAYS.at(this.failures++) ?? LONGEST_DELAY;
  }
}
