import { nextTurn } from "../core/util";

/** A turn of the event loop is long once it has had both this many milliseconds and this many calls. */
const SLICE = 10;
const CALLS = 4;

let turn: { began: number; calls: number } | undefined;

/**
 * Lets other work run if this turn of the event loop has grown long. A loop over a backlog needs it: awaiting a write
 * that the system takes at once does not end the turn.
 */
export async function breathe(): Promise<void> {
  if (!turn) {
    turn = { began: performance.now(), calls: 0 };
    setImmediate(() => (turn = undefined));
  }
  if (++turn.calls > CALLS && performance.now() - turn.began > SLICE) await nextTurn();
}
