/** Parses a JSON list one entry at a time, since parsing many megabytes at once would stall Node-RED. */
import { invalid, tooLarge } from "../../../base/errors";
import { LIMITS } from "../../../base/limits";

const MAX_JSON = 128 * 1024 * 1024;

const notAList = (): Error =>
  invalid("listings looks like JSON, but is not a whole list of rows. The box keeps what it has.");

/** Finds where the entries of the outermost list end, in text that comes in pieces. */
class ListSplitter {
  isClosed = false;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  private entry = "";

  /** The text of each entry that this piece completes. */
  *push(piece: string): Generator<string> {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (this.isInString) {
        this.isInString = this.isEscaped || character !== '"';
        this.isEscaped = !this.isEscaped && character === "\\";
      } else if (this.depth === 0) {
        if (character === "[" && !this.isClosed) this.depth++;
        else if (character.trim() !== "") throw notAList();
        start = at + 1;
      } else if (this.depth === 1 && (character === "," || character === "]")) {
        yield this.take(piece.slice(start, at));
        start = at + 1;
        this.isClosed = character === "]";
        if (this.isClosed) this.depth--;
      } else if (character === '"') {
        this.isInString = true;
      } else if (character === "[" || character === "{") {
        this.depth++;
      } else if (character === "]" || character === "}") {
        this.depth--;
      }
    }
    this.entry = this.take(piece.slice(start));
  }

  private take(rest: string): string {
    const entry = this.entry + rest;
    this.entry = "";
    if (entry.length <= LIMITS.jsonBytes) return entry;
    throw tooLarge(`listings has an entry of over ${LIMITS.jsonBytes} characters. Put a json node first.`);
  }
}

function parseEntry(text: string): unknown {
  try {
    return text.trim() === "" ? undefined : JSON.parse(text);
  } catch {
    throw notAList();
  }
}

export async function* readJsonList(stream: AsyncIterable<string>): AsyncGenerator {
  const splitter = new ListSplitter();
  let length = 0;
  for await (const piece of stream) {
    length += piece.length;
    if (length > MAX_JSON) throw tooLarge(`listings is JSON text of over ${MAX_JSON} characters. Ask for fewer days.`);
    for (const entry of splitter.push(piece)) yield parseEntry(entry);
  }
  if (!splitter.isClosed) throw notAList();
}
