/** A condition as a row like the switch node's: a value, a comparison, and what it is compared with. */
import { dropdown, withSuggestions } from "../base/dom";
import { isNumeric } from "../base/sample";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import { acceptInserts, type Control } from "./binding";

const ALWAYS = "always";
const IS_SET = "isSet";
const COMPARISONS = { "<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠" };
/** What is compared as it is written. Anything else is text, and is stored in quotes. */
const NOT_TEXT = /^(true|false|null)$|^(payload|topic)(\.|$)|^(msg|flow|global|env)[.[]|^".*"$|^'.*'$/;

function readCondition(written: string): { left: string; operator: string; right: string } {
  const match = /^(.*?)\s*(<=|>=|==|!=|<|>)\s*(.*)$/.exec(written);
  if (!match) return { left: written, operator: written ? IS_SET : ALWAYS, right: "" };
  const [, left, operator, right] = match;
  const text = /^"(.*)"$/.exec(right)?.[1];
  const needsNoQuotes = text !== undefined && !isNumeric(text) && !NOT_TEXT.test(text);
  return { left, operator, right: needsNoQuotes ? text : right };
}

function writeOperand(typed: string): string {
  if (isNumeric(typed) || NOT_TEXT.test(typed)) return typed;
  return typed.includes('"') ? `'${typed}'` : `"${typed}"`;
}

/** `always` is the label for having no condition. */
export const conditionControl =
  (always: string): Control =>
  ({ value, section, change }) => {
    const condition = readCondition(asText(value));
    const box = (text: string, label: string): JQuery =>
      $("<input type='text' spellcheck='false'>").val(text).attr({ "aria-label": label, placeholder: label });
    const left = box(condition.left, say("condition.value"));
    const right = box(condition.right, say("condition.other"));
    const leftHolder = withSuggestions(left, () => section.sample?.values.map(({ name }) => name) ?? []);
    const show = (): void => {
      leftHolder.toggle(condition.operator !== ALWAYS);
      right.toggle(condition.operator in COMPARISONS);
    };
    const report = (): void => {
      const { operator } = condition;
      const name = (left.val() as string).trim() || "payload";
      show();
      if (operator === ALWAYS) change(undefined);
      else change(operator === IS_SET ? name : `${name} ${operator} ${writeOperand((right.val() as string).trim())}`);
    };
    const labels = new Map([[ALWAYS, always], ...Object.entries(COMPARISONS), [IS_SET, say("condition.isSet")]]);
    const operators = dropdown(labels, condition.operator, (operator) => {
      condition.operator = operator;
      if (!left.val()) left.val(section.sample?.plainValues.at(0)?.name ?? "payload");
      report();
    });
    for (const each of [left, right]) {
      acceptInserts(each.on("input", report), ({ name }) => void each.val(name).trigger("input"));
    }
    show();
    return $("<div class='placard-inline placard-condition'>").append(
      leftHolder,
      operators.attr("aria-label", say("condition.comparison")),
      right,
    );
  };
