/** A sample as a tree. Each value is a button that puts it on the form. */
import { isRecord } from "../../../src/base/util";
import { smallButton } from "../base/dom";
import { nameInMessage } from "../base/placeholders";
import { isTable, openJson } from "../base/sample";
import { say } from "../base/texts";
import type { Values } from "../base/validate";
import type { Insert } from "../controls/binding";

const ENTRIES_SHOWN = 3;
const MEMBERS_SHOWN = 50;
const DEEPEST = 8;
const TEXT_SHOWN = 60;

export interface TreeActions {
  insert: Insert;
  addTable: Insert | undefined;
}

function drawBranch(key: string, name: string, given: unknown, actions: TreeActions, depth: number): JQuery {
  const value = openJson(given);
  const pick = (text: string): JQuery =>
    $("<button type='button' class='placard-leaf'>")
      .attr({ "data-name": name, title: say("sample.insert", { name }) })
      .append($("<span>").text(`${key}: `), $("<span>").text(text))
      .on("click", () => {
        actions.insert({ name, value });
      });
  const drawMembers = (members: [string, unknown][]): JQuery =>
    $("<div class='placard-branch'>").append(
      members.map(([member, inner]) => drawBranch(member, `${name}.${member}`, inner, actions, depth + 1)),
    );
  if (depth >= DEEPEST || !(isRecord(value) || Array.isArray(value))) {
    return $("<div>").append(pick(JSON.stringify(value).slice(0, TEXT_SHOWN)));
  }
  if (isRecord(value)) {
    const members = drawMembers(Object.entries(value).slice(0, MEMBERS_SHOWN));
    return $("<details>")
      .prop("open", depth < 2)
      .append($("<summary>").text(key), members);
  }
  const addTable = isTable(value) ? actions.addTable : undefined;
  const asTable =
    addTable &&
    smallButton("fa-table", say("sample.asTable"), () => {
      addTable({ name, value });
    });
  const firstEntries = drawMembers(Object.entries(value.slice(0, ENTRIES_SHOWN)));
  return $("<div>").append(
    $("<div class='placard-inline'>").append(pick(say("sample.list", { length: value.length })), asTable ?? []),
    $("<details class='placard-branch'>").append($("<summary>").text(say("sample.firstEntries")), firstEntries),
  );
}

export function drawTree(message: Values, actions: TreeActions): JQuery[] {
  const members = Object.entries(message).filter(([, value]) => value !== undefined);
  return members.slice(0, MEMBERS_SHOWN).map(([key, value]) => drawBranch(key, nameInMessage(key), value, actions, 0));
}
