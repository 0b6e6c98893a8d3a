const SPACE = 0x20;
const ZERO = 0x30;
const LETTER_X = 0x78;
const GAP = 16;
/** For each character code: a hex digit's value, `GAP` for what may part bytes, and otherwise -1. */
const DIGITS = Int8Array.from({ length: 256 }, (_, code) =>
  /[\s,]/.test(String.fromCharCode(code)) ? GAP : "0123456789abcdef".indexOf(String.fromCharCode(code).toLowerCase()),
);

/** Bytes written in hex, as `1B40`, `1B 40` or `0x1b, 0xa`. Undefined if that is not what the text is. */
export function readHex(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array((text.length + 1) >> 1);
  let length = 0;
  let digits = 0;
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? Math.min(text.charCodeAt(at), 0xff) : SPACE;
    const isPrefix = code === ZERO && (text.charCodeAt(at + 1) | 0x20) === LETTER_X;
    const value = isPrefix ? GAP : DIGITS[code];
    // A lone digit is a byte, but digits never pair up across a gap.
    if (value < 0 || (value === GAP && digits > 1 && digits % 2 === 1)) return undefined;
    if (isPrefix) at++;
    if (value === GAP) digits = 0;
    else if (digits++ % 2 === 0) bytes[length++] = value;
    else bytes[length - 1] = bytes[length - 1] * 16 + value;
  }
  return bytes.subarray(0, length);
}
