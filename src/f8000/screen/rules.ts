/** The host's own checks of what has been typed. No message repeats a value, which may be hidden. */
import type { RE2JS } from "re2js";
import { invalid, quote, toError, tooLarge } from "../../base/errors";
import { re2 } from "../dependencies";
import type { Field, RULE_NAMES } from "../schema/screen";

export type Rules = Pick<Field, (typeof RULE_NAMES)[number] | "hidden">;

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)$/;
const CACHED_PATTERNS = 200;
/** Matching takes at most one step for each instruction of a pattern and each character typed. */
const MAX_PATTERN_STEPS = 500_000;
const MAX_PATTERNS = 100;
const CHOICES_NAMED = 8;

const patterns = new Map<string, RE2JS>();

function compile(pattern: string): RE2JS {
  const compiled = patterns.get(pattern) ?? re2().RE2JS.compile(pattern);
  if (patterns.size >= CACHED_PATTERNS) patterns.clear();
  patterns.set(pattern, compiled);
  return compiled;
}

/** Refuses rules that no entry could be checked against, or not quickly. */
export function checkRules(fields: readonly (Field & { title: string })[]): void {
  if (new Set(fields.flatMap(({ pattern }) => pattern ?? [])).size > MAX_PATTERNS) {
    throw tooLarge(`The screen has more than ${MAX_PATTERNS} different patterns.`);
  }
  let steps = 0;
  for (const { title, pattern, length = 1, min = -Infinity, max = Infinity } of fields) {
    if (min > max) throw invalid(`${title} has a min of ${min}, which is above its max of ${max}.`);
    if (!pattern) continue;
    try {
      // A short field counts as a longer one, since compiling takes time too.
      steps += compile(pattern).programSize() * Math.max(length, 20);
    } catch (error) {
      const remedy = "Patterns have no look-around and no back references.";
      throw invalid(`${title} has the pattern ${quote(pattern)}: ${toError(error).message}. ${remedy}`);
    }
    if (steps > MAX_PATTERN_STEPS) throw tooLarge(`${title} has a pattern that is too large. Use fewer repeats.`);
  }
}

const takesNumber = ({ numeric, min, max }: Rules): boolean => numeric === true || (min ?? max) !== undefined;

/** What was typed, as the flow gets it. With `decimalComma`, 1,5 in a numeric field becomes 1.5. */
export function normalize(typed: string, rules: Rules, { decimalComma }: { decimalComma: boolean }): string {
  let value = takesNumber(rules) || rules.choices ? typed.trim() : typed.trimEnd();
  if (takesNumber(rules) && decimalComma) value = value.replace(",", ".");
  if (rules.upperCase) value = value.toUpperCase();
  return rules.choices?.find((choice) => choice.toLowerCase() === value.toLowerCase()) ?? value;
}

/** What is wrong with a value, in words for the operator, who knows its field as `label`. */
export function findProblem(label: string, value: string, rules: Rules): string | undefined {
  const problem = describeProblem(value.trim(), rules);
  return problem && (rules.message ?? `${label} ${problem}.`);
}

function describeProblem(value: string, rules: Rules): string | undefined {
  const { required, min = -Infinity, max = Infinity, pattern, choices = [] } = rules;
  if (value === "") return required ? "is required" : undefined;
  if (takesNumber(rules) && !NUMBER.test(value)) return "must be a number";
  if (Number(value) < min || Number(value) > max) {
    if (min === -Infinity) return `must be at most ${max}`;
    return max === Infinity ? `must be at least ${min}` : `must be from ${min} to ${max}`;
  }
  if (choices.length > 0 && !choices.includes(value)) {
    // The choices of a hidden field are its passwords.
    if (rules.hidden) return "is wrong";
    return choices.length > CHOICES_NAMED ? "is not one of the choices" : `must be one of ${choices.join(", ")}`;
  }
  return pattern && !compile(pattern).testExact(value) ? "does not have the right form" : undefined;
}
