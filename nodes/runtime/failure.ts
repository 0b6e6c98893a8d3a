import { errorCode } from "../../src/base/errors";

/**
 * An error as Node-RED is given it. The debug sidebar folds an `Error` into a line of 30 characters, but shows any other
 * class's `toString()` whole, provided that its name has no "error" in it. A Catch node takes the same text, and the
 * `code` and `stack` if they are the object's own.
 */
export class Failure implements Error {
  readonly name = "Error";
  readonly message: string;
  readonly code: string | undefined;
  readonly stack: string | undefined;

  constructor(error: Error) {
    this.message = error.message;
    this.code = errorCode(error);
    this.stack = error.stack;
  }

  toString(): string {
    return `${this.name}: ${this.message}`;
  }
}
