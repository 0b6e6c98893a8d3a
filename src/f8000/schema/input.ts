/** The form of `f8000-input`. */
import type { z } from "zod";
import { keysOf } from "../../base/util";
import { choice, field, line, object, oneOrMore } from "../../schema/fields";
import { TN3270 } from "../codec/tables/codes";

const EVENTS = ["input", "connect", "disconnect"] as const;
const KEYS = keysOf(TN3270.keys);

export const INPUT = object({
  events: field(oneOrMore(choice(EVENTS), EVENTS.length).default(["input"]), "What it emits."),
  screen: field(line(64).optional(), "Emits only the keys that are pressed on the screen of this name."),
  keys: field(oneOrMore(choice(KEYS), KEYS.length).optional(), "Emits only these keys."),
});
export type InputForm = z.output<typeof INPUT>;
