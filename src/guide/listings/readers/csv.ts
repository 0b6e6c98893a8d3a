/** Splits CSV text into cells, for listings that come straight from a file node. */
import { tooLarge } from "../../../base/errors";

const SEPARATORS = [",", ";", "\t", "|"];
const MAX_COLUMNS = 1000;
/** How far into the text the header is looked for. */
const SAMPLE = 4096;

/** The cells of each line. A quote counts only at the start of a cell, and one that never closes is text. */
function* splitCells(text: string, separator: string): Generator<string[]> {
  const cell = new RegExp(
    `(?: *"([^"]*(?:""[^"]*){0,1000})" *|([^${separator}\\r\\n]*))([${separator}]|\\r\\n?|\\n|$)`,
    "y",
  );
  let cells: string[] = [];
  for (let match = cell.exec(text); match; match = cell.exec(text)) {
    const [, quoted, plain = "", end] = match as (string | undefined)[];
    if (cells.length >= MAX_COLUMNS) throw tooLarge(`listings has a row of more than ${MAX_COLUMNS} columns.`);
    cells.push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === separator) continue;
    yield cells;
    if (end === "") return;
    cells = [];
  }
}

/** Uses the separator under which some early line is a header. */
export function readCsv(text: string, isHeader: (cells: string[]) => boolean): Iterable<string[]> {
  const separator = SEPARATORS.find((candidate) => [...splitCells(text.slice(0, SAMPLE), candidate)].some(isHeader));
  return splitCells(text, separator ?? ",");
}
