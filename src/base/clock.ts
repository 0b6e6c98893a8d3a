/**
 * Notices steps of the wall clock. A host without a clock battery starts in the past and is corrected later, and what
 * was a second old must not then be three days old. Timers and `performance.now()` are not affected by a step.
 */

/** Is given how far the clock went forward, in milliseconds; backwards is negative. */
type StepListener = (step: number) => void;

const CHECK_EVERY = 1000;
/** Less is the clock being slewed, or the two clocks being read a moment apart. */
const SMALLEST_STEP = 2000;

const listeners = new Set<StepListener>();
let offset = 0;
let timer: NodeJS.Timeout | undefined;

const readOffset = (): number => Date.now() - performance.now();

/** Tells the listeners of a step now, and not at the next check. Call it before comparing a stored time with the clock. */
export function checkClock(): void {
  const previous = offset;
  offset = readOffset();
  const step = Math.round(offset - previous);
  if (Math.abs(step) >= SMALLEST_STEP) for (const listener of [...listeners]) listener(step);
}

/** Returns the way to stop. */
export function onClockStep(listener: StepListener): () => void {
  checkClock();
  listeners.add(listener);
  timer ??= setInterval(checkClock, CHECK_EVERY).unref();
  return () => {
    // What the listener has stored may be read again later, by the new time.
    checkClock();
    listeners.delete(listener);
    if (listeners.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  };
}
