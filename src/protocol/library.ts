/** What the protocols' public encoders have in common. */
import type { z } from "zod";
import type { LinkSettings } from "../link/settings";
import { parse } from "../schema/parse";
import type { Request } from "./request";
import type { Warn } from "../base/warnings";
import { readSettings, type LinkDescription } from "./settings";
import { ignore, isRecord } from "../base/util";

/** What every encoder takes beside its protocol's link fields. */
export interface EncodeOptions {
  /** Told of each character replaced and each feature approximated. */
  onWarning?: Warn;
}

type EncoderMaker<Settings> = <Payload, Bytes>(
  schema: z.ZodType<Payload>,
  main: string,
  encode: (payload: Payload, settings: Settings, request: Request) => Bytes,
) => (payload: unknown, options?: EncodeOptions) => Bytes;

/** The caller's own code holds every permission. */
const PERMITTED = { allowDangerous: true, allowDrawer: true };

/** Makes a protocol's public encoders from its nodes' own: a payload that is not an object is the field `main`. */
export function encoderFor<Settings extends LinkSettings>(link: LinkDescription<Settings>): EncoderMaker<Settings> {
  return (schema, main, encode) =>
    (payload, options = {}) => {
      const fields = isRecord(payload) ? payload : { [main]: payload };
      const request = {
        owner: "",
        warn: options.onWarning ?? ignore,
        scope: { data: fields.values ?? {} },
        message: {},
        form: PERMITTED,
      };
      return encode(parse(schema, fields), readSettings(link, options), request);
    };
}
