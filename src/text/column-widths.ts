/** Shares a line out among a table's columns. The unit is the caller's: characters or pixels. */

export interface ColumnNeeds {
  /** Its widest cell, unwrapped. */
  natural: number;
  /** Its longest word. */
  word: number;
  /** Its widest cell that `isAmount`, or 0. */
  amount: number;
  /** What the user asked for. */
  width?: number;
  /** Keeps it from taking the spare room, which would part it from its neighbours. */
  isNumeric?: boolean;
}

/** A column is narrowed below this only when all others are too. */
const NARROW = 2;

/**
 * `room` leaves out the gaps between columns, and is at least one for each. What is spare goes to the first column of
 * text without a `width`. What is lacking is taken from the widest columns: first so that they wrap between words, then
 * so that words split, and only then from amounts. A result below a column's `amount` deserves a warning.
 */
export function shareWidths(room: number, needs: readonly ColumnNeeds[]): number[] {
  // Once V8 has optimised it, `map` would give floats. Those spread to every position in a receipt, and halve its speed.
  const widths = Array.from(needs, ({ natural, amount, width }) =>
    Math.min(room, Math.max(1, amount, width ?? natural)),
  );
  let spare = room - widths.reduce((sum, width) => sum + width, 0);
  if (spare >= 0) {
    const text = needs.findIndex(({ width, isNumeric }) => width === undefined && !isNumeric);
    const taker = text >= 0 ? text : needs.findIndex(({ width }) => width === undefined);
    if (taker >= 0) widths[taker] += spare;
    return widths;
  }
  const floors: ((column: ColumnNeeds) => number)[] = [
    ({ word, amount, width }) => Math.max(1, amount, width ?? word),
    ({ amount, width }) => Math.max(amount, width ?? NARROW),
    ({ amount }) => Math.max(amount, NARROW),
    () => 1,
  ];
  for (const floor of floors) {
    for (; spare < 0; spare++) {
      const yielding = [...widths.keys()].filter((at) => widths[at] > floor(needs[at]));
      if (yielding.length === 0) break;
      widths[yielding.reduce((widest, at) => (widths[at] > widths[widest] ? at : widest))]--;
    }
  }
  return widths;
}
