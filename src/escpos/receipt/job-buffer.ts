/** The bytes of a job, as they grow. */
import { tooLarge } from "../../base/errors";
import { clamp } from "../../base/util";
import { CODES, type CodeName } from "../codec/tables/commands";
import { RECEIPT_LIMITS } from "../limits";

/** Enough for a short ticket, and small enough to come from Node.js's pool of buffers. */
const FIRST_SIZE = 512;
const GROWTH = 4;

export class JobBuffer {
  length = 0;
  protected buffer = Buffer.allocUnsafe(FIRST_SIZE);

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** A command that has no data. */
  code(name: CodeName, ...values: number[]): void {
    const { prefix, sizes } = CODES[name];
    this.reserve(prefix.length + values.length * 2);
    for (let at = 0; at < prefix.length; at++) this.buffer[this.length++] = prefix[at];
    for (let at = 0; at < values.length; at++) {
      this.length = this.buffer.writeUIntLE(values[at], this.length, sizes[at]);
    }
  }

  /** Makes all that has been written from `start` on stand this many times. */
  repeat(start: number, times: number): void {
    const end = this.length;
    this.reserve((end - start) * (times - 1));
    for (let count = 1; count < times; count++) this.length += this.buffer.copy(this.buffer, this.length, start, end);
  }

  /** A job may wait for long, so a large one does not keep the room that it had to grow in. */
  finish(): Buffer {
    const job = this.buffer.subarray(0, this.length);
    return this.buffer.length > Buffer.poolSize ? Buffer.from(job) : job;
  }

  protected reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.buffer.length) return;
    if (needed > RECEIPT_LIMITS.bytes) throw tooLarge(`The job has more than ${RECEIPT_LIMITS.bytes} bytes. Split it.`);
    const grown = Buffer.allocUnsafe(clamp(this.buffer.length * GROWTH, needed, RECEIPT_LIMITS.bytes));
    grown.set(this.buffer);
    this.buffer = grown;
  }
}
