/** Reads the fields of a request in turn, and says in words which one is wrong. */
import type { ErrorName } from "./tables/codes";

/** A request that a controller would refuse with this error. */
export class Malformed extends Error {
  constructor(
    reason: string,
    readonly error: ErrorName = "bad-screen-parameter",
  ) {
    super(reason);
  }
}

export class Reader {
  private at = 0;

  constructor(private readonly data: Buffer) {}

  get remaining(): number {
    return this.data.length - this.at;
  }

  bytes(length: number, name: string): Buffer {
    if (length > this.remaining) throw new Malformed(`it ends before ${name}`);
    this.at += length;
    return this.data.subarray(this.at - length, this.at);
  }

  number(size: 1 | 2 | 4, name: string, min = 0, max = Infinity): number {
    const value = this.bytes(size, name).readUIntLE(0, size);
    if (value >= min && value <= max) return value;
    throw new Malformed(`${name} is ${value}, but must be ${min === max ? min : `from ${min} to ${max}`}`);
  }

  /** A byte that stands for one of these names. */
  choice<T>(names: readonly T[], name: string): T {
    return names[this.number(1, name, 0, names.length - 1)];
  }

  /** A length that must count all that follows it. */
  rest(size: 2 | 4, name: string): void {
    this.number(size, name, this.remaining - size, this.remaining - size);
  }
}

export const times = <T>(length: number, read: () => T): T[] => Array.from({ length }, read);
