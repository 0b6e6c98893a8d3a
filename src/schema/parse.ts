import type { z } from "zod";
import { invalid, quote, tooLarge, type PlacardError } from "../base/errors";
import { isRecord } from "../base/util";
import type { ValueContext } from "../text/values";

type Issue = z.core.$ZodIssue;

/** zod copies this for each parse and sets `async` in the copy, which is several times as fast if the key is there. */
const REPORT_INPUT = { reportInput: true, async: false };
/** Without this, zod compiles each object on first use, which takes as long as many parses. */
const UNCOMPILED = { ...REPORT_INPUT, jitless: true };

let currentContext: ValueContext = {};

/** The encoding, time zone and warnings of the payload that is being parsed. zod has no way to hand these to a field. */
export const parseContext = (): ValueContext => currentContext;

/** As `parse`, for a message: its fields read text and times by `context`. */
export function parseIn<T>(context: ValueContext, schema: z.ZodType<T>, given: unknown, name = ""): T {
  const outer = currentContext;
  currentContext = context;
  try {
    return parse(schema, given, name);
  } finally {
    currentContext = outer;
  }
}

/** The first fault of a form by itself, where values that `isOpen`, and all that is missing, are left to messages. */
export function findFault(
  schema: z.ZodType,
  given: unknown,
  isOpen: (value: unknown) => boolean,
): PlacardError | undefined {
  const issues = schema.safeParse(given, REPORT_INPUT).error?.issues.map(mostTelling) ?? [];
  const fault = issues.find(({ code, path, input }) => {
    return code === "unrecognized_keys" || (path.length > 0 && input !== undefined && !isOpen(input));
  });
  return fault && explain(fault, "");
}

/** Validates a payload. The error names the field, the value given and what is allowed. */
export function parse<T>(schema: z.ZodType<T>, given: unknown, name = ""): T {
  return unwrap(schema.safeParse(given, REPORT_INPUT), name);
}

/** As `parse`, for a large schema that is seldom used, such as a link's. */
export function parseUncompiled<T>(schema: z.ZodType<T>, given: unknown): T {
  return unwrap(schema.safeParse(given, UNCOMPILED), "");
}

function unwrap<T>(result: z.ZodSafeParseResult<T>, name: string): T {
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt name also makes its field look missing; the misspelling is the useful half.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  throw explain(mostTelling(issue), name);
}

/** Of the branches of a union, the one that got furthest says best what the user meant. */
function mostTelling(issue: Issue): Issue {
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return issue;
  const progress = ({ path, code }: Issue): number =>
    path.length + (code === "too_big" ? 100 : 0) + (code === "unrecognized_keys" ? 1.5 : 0);
  const best = issue.errors
    .map((branch) => mostTelling(branch[0]))
    .reduce((a, b) => (progress(b) > progress(a) ? b : a));
  return { ...best, path: [...issue.path, ...best.path] };
}

function pathText(root: string, path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return (root + steps.join("")).replace(/^\./, "");
}

function explain(issue: Issue, root: string): PlacardError {
  if (issue.code === "unrecognized_keys") {
    return invalid(`Unknown field ${quote(pathText(root, [...issue.path, issue.keys[0]]))}. ${issue.message}`);
  }
  const name = pathText(root, issue.path) || "The payload";
  if (issue.code === "too_big") {
    const unit = issue.origin === "array" ? "entries" : "characters or bytes";
    return tooLarge(`${name} is too large: the limit is ${issue.maximum} ${unit}.`);
  }
  // An unknown command is reported with the whole payload as its input.
  const { input } = issue;
  const value =
    issue.code === "invalid_union" && issue.discriminator && isRecord(input) ? input[issue.discriminator] : input;
  if (value === undefined) return invalid(`${name} is missing: it ${issue.message}.`);
  return invalid(`${name} is ${quote(value)}, but ${issue.message}${issue.message.endsWith("?") ? "" : "."}`);
}
