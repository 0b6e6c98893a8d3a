/** The rules that make one set of fields out of a node's form, once it is filled in, and a message's payload. */
import { invalid } from "../../../src/base/errors";
import { isPicture } from "../../../src/base/sniff";
import { isRecord, nearest } from "../../../src/base/util";
import type { Warn } from "../../../src/base/warnings";
import { EARLIEST_INSTANT } from "../../../src/text/formats";
import { parseJson } from "../../../src/text/values";
import type { CompiledForm, Fields } from "./compile";

const TEXT_CONTROLS = ["lines", "line", "list"];

const hasContent = ({ content }: CompiledForm, filled: Fields): boolean => content.some((name) => name in filled);

/** Whether a form needs nothing from a payload, so that one with keys that are no fields is just its trigger. */
function isFinished(form: CompiledForm, filled: Fields, strangeKeys: string[]): boolean {
  if (hasContent(form, filled) || filled.clear === true) return true;
  const open = form.commandFields?.filter(({ name }) => !(name in filled));
  if (!open || open.some((field) => field.required || (field.main && field.default === undefined))) return false;
  // A misspelt setting must not run the command with its default.
  const openNames = open.map(({ name }) => name);
  return strangeKeys.every((key) => nearest(key, openNames) === undefined);
}

/** Whether a payload is only data for the form, and sets no fields. */
export function isOnlyData(form: CompiledForm, filled: Fields, payload: unknown): boolean {
  if (form.takesData || payload === undefined) return true;
  if (payload === null) return form.readsPayload && hasContent(form, filled);
  if (!isRecord(payload)) return false;
  if (form.readsPayload) return true;
  const strangeKeys = Object.keys(payload).filter((name) => !form.names.has(name));
  return strangeKeys.length > 0 && isFinished(form, filled, strangeKeys);
}

export function merge(form: CompiledForm, filled: Fields, payload: unknown, warn: Warn): Fields {
  if (payload === null) {
    throw invalid('The payload is null. Send "" to blank a display, or { "clear": true } to remove its content.');
  }
  return isRecord(payload) ? withFields(form, filled, payload, warn) : withBare(form, filled, payload, warn);
}

function withBare(form: CompiledForm, filled: Fields, payload: unknown, warn: Warn): Fields {
  const { main } = form;
  const suited =
    main.length > 1 ? main.find(({ control }) => (control === "picture") === isPicture(payload)) : undefined;
  const target = suited ?? main.at(0);
  if (!target || hasContent(form, filled)) return filled;
  // A main field with a default leaves the form finished, so an inject node's timestamp is only its trigger.
  if (target.default !== undefined && typeof payload === "number" && payload > EARLIEST_INSTANT) return filled;
  const isText = typeof payload === "string" || payload instanceof Uint8Array;
  if (isText && TEXT_CONTROLS.includes(target.control) && !isPicture(payload) && parseJson(payload)) {
    warn("The payload is JSON that is still text, so it was shown as text. To use its fields, put a json node first.");
  }
  return { [target.name]: payload, ...filled };
}

function withFields(form: CompiledForm, filled: Fields, payload: Fields, warn: Warn): Fields {
  const shutOut = hasContent(form, filled) ? form.content : [];
  const given = Object.entries(payload).filter(([name, value]) => {
    if (value === undefined) return false;
    const loses = Object.hasOwn(filled, name) || shutOut.includes(name);
    if (loses && value !== filled[name]) warn(`payload.${name} was ignored, because the node's form has its own.`);
    return !loses;
  });
  return { ...Object.fromEntries(given), ...filled };
}
