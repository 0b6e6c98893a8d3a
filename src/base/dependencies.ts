/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
/** Libraries that are slow to load, or whose binary may be missing, load on first use. */
import type AnyAscii from "any-ascii" with { "resolution-mode": "import" };
import type Iconv from "iconv-lite";
import type * as Serial from "serialport";
import type Sharp from "sharp";
import { once } from "./util";

/** any-ascii is an ES module, which Node.js 22 cannot `require` before 22.12. The build puts a CommonJS copy here. */
export const anyAscii = once(() => (require("./any-ascii") as { default: typeof AnyAscii }).default);
export const iconv = once(() => require("iconv-lite") as typeof Iconv);
export const serialport = once(() => require("serialport") as typeof Serial);
export const sharp = once(() => require("sharp") as typeof Sharp);
/** An optional dependency, so its types may be missing too. */
export const usb = once((): unknown => require("usb"));
