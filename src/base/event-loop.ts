/** Keeps long work from holding the event loop. It goes by the clock, so it suits a slow host as well as a fast one. */
import { nextTurn } from "./util";

/** The milliseconds that all our work together may take of one turn. */
const SLICE = 5;

let turnBegan: number | undefined;
let lastInLine = Promise.resolve();

function beginTurn(): void {
  turnBegan = performance.now();
  setImmediate(() => {
    turnBegan = undefined;
  });
}

/** Waits for a turn of the event loop that no other caller shares, so that long jobs neither add up nor starve. */
export function yieldExclusive(): Promise<void> {
  lastInLine = lastInLine.then(nextTurn).then(beginTurn);
  return lastInLine;
}

/** Runs steps that cannot be divided, such as loading a module, and lets other work run between them. */
export async function runInTurns(steps: Iterable<() => unknown>): Promise<void> {
  for (const step of steps) {
    await yieldIfBusy();
    step();
  }
  await yieldIfBusy();
}

/** Work that yields wherever other work may run, for callers of which some can wait and some cannot. */
export type Steps<Result> = Generator<undefined, Result>;

export function finishNow<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

export async function finishInTurns<Result>(steps: Steps<Result>): Promise<Result> {
  for (;;) {
    const step = steps.next();
    await yieldIfBusy();
    if (step.done) return step.value;
  }
}

/**
 * To be awaited at each step of a long loop. It lets other work run if this turn has grown long. A loop over a backlog
 * needs it too: awaiting a write that the system takes at once does not end the turn.
 */
export function yieldIfBusy(): Promise<void> | undefined {
  if (turnBegan === undefined) beginTurn();
  else if (performance.now() - turnBegan > SLICE) return yieldExclusive();
  return undefined;
}
