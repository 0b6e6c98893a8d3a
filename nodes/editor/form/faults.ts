/** Puts the runtime's error under the field that it is about. Such an error starts with the field's path. */
import type { Designer } from "../designers/designer";

const LEADING_PATH = /^(?:payload\.)?([a-z]\w*(?:\[\d+\]|\.[a-z]\w*)*)(?=[\s:])/;

/** The rows of one object: not those of the lists and groups within it. */
function rowFor(holder: JQuery, name: string): JQuery {
  const rows = holder.find(`[data-field="${name}"], [data-also="${name}"]`);
  return rows.filter((_, row) => $(row).parentsUntil(holder, ".red-ui-editableList").length === 0).first();
}

function entryOf(holder: JQuery, index: number): JQuery {
  return holder.find(".red-ui-editableList-list").first().children().eq(index);
}

/** The innermost element that is on the form for a path such as `content[2].columns[0].format`. */
function locate(form: JQuery, path: string, designer: Designer | undefined): JQuery {
  const [field, ...steps] = path.match(/\w+/g) ?? [""];
  const hasIndex = /^\d/.test(steps.at(0) ?? "");
  const entry = designer?.findEntry?.(field, hasIndex ? Number(steps[0]) : 0);
  let found = entry ?? rowFor(form, field);
  for (const step of entry && hasIndex ? steps.slice(1) : steps) {
    const inner = /^\d/.test(step) ? entryOf(found, Number(step)) : rowFor(found, step);
    if (inner.length === 0) break;
    found = inner;
  }
  return found;
}

/** Gives the error with the field's label in place of its path. */
export function showFault(form: JQuery, error: string | undefined, designer: Designer | undefined): string | undefined {
  form.find(".placard-fault").remove();
  form.find(".placard-at-fault").removeClass("placard-at-fault");
  const match = error === undefined ? null : LEADING_PATH.exec(error);
  const element = match ? locate(form, match[1], designer) : $();
  if (!match || element.length === 0) return error;
  const label = element.children("label").add(element.find(".placard-entry-line > strong")).first().text();
  const worded = label ? label + match.input.slice(match[0].length) : match.input;
  element.addClass("placard-at-fault").parents("details").prop("open", true);
  // The quick check may have said it already, and in the user's language.
  if (element.hasClass("placard-invalid")) return worded;
  const note = $("<div class='placard-error placard-fault'>").text(worded);
  const advice = element.children(".placard-control").children(".placard-advice");
  if (advice.length > 0) advice.after(note);
  else element.append(note);
  return worded;
}
