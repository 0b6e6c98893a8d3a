/** Reads what a host sends to a printer, in any chunking. */
import { asBuffer, keysOf, once } from "../../base/util";
import { CODES, type Code, type CodeName, type Dialect, type Operands } from "./tables/commands";

export interface Command {
  /** `text` is a run of characters in the code page then in force; `unknown` is no command of this dialect. */
  code: CodeName | "text" | "unknown";
  values: number[];
  /** What follows the operands, or the bytes of `text` and `unknown`. */
  data: Buffer;
  /** All its bytes. */
  length: number;
}

/** A `Command` as the library gives it: `code` tells how many `values` there are. */
export type DecodedCommand =
  | { [Name in CodeName]: { code: Name; values: Operands<Name>; data: Buffer; length: number } }[CodeName]
  | { code: "text" | "unknown"; values: []; data: Buffer; length: number };

/** Whether the byte after an ESC, FS or GS that starts no command is dropped with it. If not, it is printed. */
export const DROPS_UNKNOWN: Record<Dialect, boolean> = { epson: true, a794: false };

/** A command that claims more is taken for noise. */
const MAX_COMMAND = 1024 * 1024;
const MAX_TEXT = 1024;

interface Branch {
  name?: CodeName;
  next: Map<number, Branch>;
}

function buildPrefixTree(dialect: Dialect): Branch {
  const root: Branch = { next: new Map() };
  for (const name of keysOf(CODES).filter((candidate) => (CODES[candidate].dialect ?? dialect) === dialect)) {
    let branch = root;
    for (const byte of CODES[name].prefix) {
      const next = branch.next.get(byte) ?? { next: new Map<number, Branch>() };
      branch.next.set(byte, next);
      branch = next;
    }
    branch.name = name;
  }
  return root;
}

const TREES = { a794: once(() => buildPrefixTree("a794")), epson: once(() => buildPrefixTree("epson")) };

const plain = (code: "text" | "unknown", bytes: Buffer, length: number): Command => ({
  code,
  values: [],
  data: bytes.subarray(0, length),
  length,
});

export class CommandDecoder {
  private waiting: Buffer[] = [];
  /** How many more bytes the unfinished command needs before it is worth another look. */
  private missing = 0;

  constructor(private readonly dialect: Dialect) {}

  /** Whether a command, or a run of text, has begun and not ended. */
  get unfinished(): boolean {
    return this.waiting.length > 0;
  }

  push(chunk: Uint8Array): Command[] {
    if (chunk.length === 0) return [];
    this.missing -= chunk.length;
    this.waiting.push(this.missing > 0 ? Buffer.from(chunk) : asBuffer(chunk));
    if (this.missing > 0) return [];
    let bytes: Buffer = Buffer.concat(this.waiting);
    const commands: Command[] = [];
    this.waiting = [];
    while (bytes.length > 0) {
      const command = bytes[0] >= 0x20 ? readText(bytes) : this.readCommand(bytes);
      if (typeof command === "number") {
        this.waiting = [bytes];
        this.missing = command - bytes.length;
        break;
      }
      commands.push(command);
      bytes = bytes.subarray(command.length);
    }
    return commands;
  }

  /** Gives the command, or how many bytes it takes to know more. */
  private readCommand(bytes: Buffer): Command | number {
    let branch: Branch | undefined = TREES[this.dialect]();
    let name: CodeName | undefined;
    for (let at = 0; branch && branch.next.size > 0; at++) {
      if (at === bytes.length) return at + 1;
      branch = branch.next.get(bytes[at]);
      name = branch?.name ?? name;
    }
    if (!name) {
      const dropsTwo = DROPS_UNKNOWN[this.dialect] && bytes[0] >= 0x1b && bytes[0] <= 0x1d;
      return plain("unknown", bytes, dropsTwo ? 2 : 1);
    }
    const { prefix, sizes, tail }: Code = CODES[name];
    const values: number[] = [];
    let head = prefix.length;
    for (const size of sizes) {
      if (head + size > bytes.length) return head + size;
      values.push(bytes.readUIntLE(head, size));
      head += size;
    }
    const length = head + (tail?.(values, bytes.subarray(head)) ?? 0);
    if (length > MAX_COMMAND) return plain("unknown", bytes, head);
    return length > bytes.length ? length : { code: name, values, data: bytes.subarray(head, length), length };
  }
}

function readText(bytes: Buffer): Command | number {
  let end = 1;
  while (end < MAX_TEXT && end < bytes.length && bytes[end] >= 0x20) end++;
  return end === bytes.length && end < MAX_TEXT ? end + 1 : plain("text", bytes, end);
}
