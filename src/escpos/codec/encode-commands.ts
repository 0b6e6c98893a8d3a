/** Writes the commands of the table as bytes. */
import { CODES, type Code, type CodeName } from "./tables/commands";

/** One command as bytes. */
export function encodeCode(name: CodeName, values: readonly number[] = [], data: ArrayLike<number> = []): Buffer {
  return encodeWithRoom(name, values, data, 0);
}

/** A command whose only operand is the length of its data, such as `GS ( k`. */
export function encodeCounted(name: CodeName, head: readonly number[], data?: Uint8Array): Buffer {
  const length = data?.length ?? 0;
  const bytes = encodeWithRoom(name, [head.length + length], head, length);
  if (data) bytes.set(data, bytes.length - length);
  return bytes;
}

function encodeWithRoom(name: CodeName, values: readonly number[], data: ArrayLike<number>, room: number): Buffer {
  const { prefix, sizes }: Code = CODES[name];
  const bytes = Buffer.allocUnsafe(sizes.reduce((sum, size) => sum + size, prefix.length + data.length + room));
  let at = 0;
  for (; at < prefix.length; at++) bytes[at] = prefix[at];
  for (let operand = 0; operand < sizes.length; operand++) at = bytes.writeUIntLE(values[operand], at, sizes[operand]);
  if (data.length > 0) bytes.set(data, at);
  return bytes;
}

/** A 16-bit operand inside a command's data, low byte first. */
export const lowHigh = (value: number): number[] => [value & 0xff, value >> 8];
