/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
/** Libraries that are slow to load, or whose binary may be missing, load on first use. */
import { createRequire } from "node:module";
import type AnyAscii from "any-ascii" with { "resolution-mode": "import" };
import type Iconv from "iconv-lite";
import type * as Serial from "serialport";
import type Sharp from "sharp";
import { runInTurns, yieldIfBusy } from "./event-loop";
import { ignore, once } from "./util";

/** any-ascii is an ES module, which Node.js 22 cannot `require` before 22.12. The build puts a CommonJS copy here. */
export const anyAscii = once(() => (require("./any-ascii") as { default: typeof AnyAscii }).default);
export const iconv = once(() => require("iconv-lite") as typeof Iconv);
export const serialport = once(() => require("serialport") as typeof Serial);

/**
 * Loads a library that would hold the event loop for too long if it came in one piece. `parts` are modules that it
 * requires, named as it names them. One that a later version lacks costs only a longer pause.
 */
export async function loadInTurns(name: string, parts: readonly string[]): Promise<unknown> {
  const requireFromIt = createRequire(require.resolve(name));
  for (const part of parts) await runInTurns([(): unknown => requireFromIt(part)]).catch(ignore);
  await yieldIfBusy();
  return require(name);
}

// prettier-ignore
const SHARP_PARTS = [
  "detect-libc", "semver/classes/semver", "semver/classes/range", "semver/ranges/outside", "semver/ranges/subset",
  "semver", "./libvips.cjs", "./sharp.cjs", "@img/colour", "./utility.cjs", "./output.cjs",
];
export const sharp = once(() => loadInTurns("sharp", SHARP_PARTS) as Promise<typeof Sharp>);

/** An optional dependency, so its types may be missing too. */
export const usb = once((): unknown => require("usb"));
