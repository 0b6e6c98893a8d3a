/** What the protocols' public encoders have in common. */
import type { z } from "zod";
import { quote } from "../base/errors";
import { LINK_FIELDS, type LinkSettings } from "../link/settings";
import { readPayload } from "./read-payload";
import type { Request } from "./request";
import type { Warn } from "../base/warnings";
import { readSettings, type LinkDescription } from "./settings";
import { ignore, isRecord, keysOf, nearest } from "../base/util";

/** What every encoder takes beside its protocol's link fields. */
export interface EncodeOptions {
  /** For formats, such as `de-DE`. The host's if not given. */
  locale?: string;
  /** For formats and clocks, such as `Europe/Berlin`. The host's if not given. */
  timeZone?: string;
  /** Told of each character replaced and each feature approximated. */
  onWarning?: Warn;
}

type EncoderMaker<Settings> = <Payload, Bytes>(
  schema: z.ZodType<Payload>,
  main: string,
  encode: (payload: Payload, settings: Settings, request: Request) => Bytes,
) => (payload: unknown, options?: EncodeOptions) => Bytes;

/** The caller's own code holds every permission. */
const CALLER = {
  owner: "",
  message: {},
  form: { allowDangerous: true, allowDrawer: true },
  varying: new Set<string>(),
  isAuthored: () => true,
};

const MAX_REPORTED_OPTIONS = 100;
const reportedOptions = new Set<string>();

/**
 * Reads a library function's options: the link's fields, `onWarning`, and the function's `ownNames`. An unknown name
 * does not fail the call, but is named once in a process warning.
 */
export function readOptions<Settings extends LinkSettings>(
  link: LinkDescription<Settings>,
  options: object,
  ownNames: readonly string[] = [],
): Settings {
  const otherNames = ["model", "transport", "onWarning", ...ownNames];
  for (const name of Object.keys(options)) {
    if (otherNames.includes(name) || name in LINK_FIELDS || name in link.settings) continue;
    if (reportedOptions.has(name) || reportedOptions.size >= MAX_REPORTED_OPTIONS) continue;
    reportedOptions.add(name);
    const meant = nearest(name, [...otherNames, ...Object.keys({ ...link.settings, ...LINK_FIELDS })]);
    const hint = meant ? ` Did you mean "${meant}"?` : "";
    process.emitWarning(`The unknown option ${quote(name)} was ignored.${hint}`, "PlacardWarning");
  }
  return readSettings(link, options);
}

/** A list or an object may have been changed in place, so options that hold one are never the same. */
function areSame(options: object, earlier: object): boolean {
  const names = keysOf(options);
  return (
    names.length === keysOf(earlier).length &&
    names.every((name) => name in earlier && options[name] === earlier[name] && typeof options[name] !== "object")
  );
}

/** Makes a protocol's public encoders from its nodes' own: a payload that is not an object is the field `main`. */
export function encoderFor<Settings extends LinkSettings>(link: LinkDescription<Settings>): EncoderMaker<Settings> {
  // Most programs give the same options each time, and reading them takes longer than a short message does.
  let last: { options: object; settings: Settings } | undefined;
  return (schema, main, encode) =>
    (payload, options = {}) => {
      const fields = isRecord(payload) ? payload : { [main]: payload };
      if (!last || !areSame(options, last.options)) {
        last = { options: { ...options }, settings: readOptions(link, options) };
      }
      const { settings } = last;
      const warn = options.onWarning ?? ignore;
      const read = readPayload(schema, fields, settings, warn);
      return encode(read.payload, settings, { warn, scope: read.scope, ...CALLER });
    };
}
