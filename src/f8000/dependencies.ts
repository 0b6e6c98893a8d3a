/* eslint-disable @typescript-eslint/no-require-imports -- an import statement cannot wait for first use */
import type * as Re2 from "re2js";
import { once } from "../base/util";

/** Regular expressions that take linear time, whatever the pattern and whatever is typed. */
export const re2 = once(() => require("re2js") as typeof Re2);
