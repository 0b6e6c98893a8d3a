/**
 * Spreads a burst of messages over several turns of the event loop, in their order. One message that is wired to a
 * thousand signs arrives a thousand times in one turn, and nothing else in Node-RED could run until all were encoded.
 */
const PER_TURN = 100;
/** Beyond this the oldest is handled at once, so a flow that never lets up is slowed down and builds no backlog. */
const MAX_WAITING = 5000;

const waiting: (() => void)[] = [];
let handledThisTurn = 0;

function handleOldest(): void {
  if (handledThisTurn === 0) setImmediate(beginTurn);
  handledThisTurn++;
  waiting.shift()?.();
}

function beginTurn(): void {
  handledThisTurn = 0;
  while (waiting.length > 0 && handledThisTurn < PER_TURN) handleOldest();
}

/** Runs `handle` now, unless this turn has had its share of messages. It must not throw. */
export function handleInTurn(handle: () => void): void {
  waiting.push(handle);
  if (handledThisTurn < PER_TURN || waiting.length > MAX_WAITING) handleOldest();
}

/** For a node that is closing, whose messages must reach their links first. */
export function handleAllNow(): void {
  while (waiting.length > 0) handleOldest();
}
