/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
import type * as Bwip from "bwip-js";
import type * as ReceiptLine from "receiptline";
import { once } from "../core/util";

export const bwip = once(() => require("bwip-js") as typeof Bwip);
export const receiptline = once(() => require("receiptline") as typeof ReceiptLine);
