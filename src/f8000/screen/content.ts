/** From a payload to what is on its screen, with every template run. */
import { invalid } from "../../base/errors";
import { noteSecret } from "../../base/secrets";
import { isRecord } from "../../base/util";
import type { Request } from "../../protocol/request";
import { toSpans, warnIfBesideTemplate } from "../../schema/spans";
import { expand } from "../../text/template";
import { checkSpanCount, type ScreenPayload } from "../schema/screen";
import { characterCounter, readFields, type TitledField } from "./fields";
import { namesInTemplate, readTemplate, type Part } from "./markers";
import { checkRules } from "./rules";
import { readTableContent, type TableContent } from "./table";

/** Plain data that suits any model, so that it can be laid out for each client, and again after a deploy or restart. */
export interface ScreenContent {
  name?: string;
  /** The text or template, which starts at the top left. */
  body: { title: string; parts: Part[] };
  fields: TitledField[];
  table?: TableContent;
  page?: number;
  cursor?: ScreenPayload["cursor"];
  fullScreen?: boolean;
}

/** Flows are likely to put these into a payload that their form takes only as data. */
const LIKELY_MEANT = ["cursor", "alarm", "refuse", "reset"] as const;

export const hasContent = ({ text, template, fields, table }: ScreenPayload): boolean =>
  (text ?? template ?? fields ?? table) !== undefined;

/** `longTable` is the payload's table, if that has been read already. */
export function readContent(payload: ScreenPayload, request: Request, longTable?: TableContent): ScreenContent {
  const { screen: name, text, template, table, page, cursor, fullScreen } = payload;
  const { scope, warn } = request;
  if (!hasContent(payload)) throw invalid("text is missing: give text, a template, fields, a table or a record.");
  if (template !== undefined) warnIfBesideTemplate("text", text, warn);
  const count = characterCounter("The screen's text");
  const fields = readFields(payload, scope, count);
  // A field without a place of its own gives the template's input field of that name what a marker cannot say.
  const unplaced = fields.filter(({ row, col }) => row === undefined && col === undefined);
  const parts = template === undefined ? toSpans<Part>(text ?? []) : readTemplate(expand(template, scope), unplaced);
  checkSpanCount(parts.length);
  count(parts);
  const marked = parts.flatMap(({ input }) => input ?? []);
  // What a field adds to a marker in a section goes when the section does.
  const markerNames = new Set<string | undefined>([
    ...namesInTemplate(template ?? ""),
    ...marked.map(({ name }) => name),
  ]);
  const placed = fields.filter((field) => !(markerNames.has(field.name) && unplaced.includes(field)));
  const all = [...marked, ...placed];
  checkRules(all);
  for (const { hidden, value } of all) if (hidden && value) noteSecret(value);
  const content = {
    name,
    body: { title: template === undefined ? "text" : "template", parts },
    fields: placed,
    table: longTable ?? (table && readTableContent(table, payload, scope)),
    page,
    cursor,
    fullScreen,
  };
  warnOfUnusedSettings(payload, request);
  return content;
}

function warnOfUnusedSettings(payload: ScreenPayload, { message, form, warn }: Request): void {
  const data = message.payload;
  // What an operator has typed is no setting, whatever its field is called.
  const isTyped = isRecord(message.placard) && message.placard.event === "input";
  if (!isRecord(data) || form.ignorePayload === true) return;
  for (const name of LIKELY_MEANT) {
    if (data[name] === undefined || payload[name] !== undefined || (isTyped && typeof data[name] === "string")) {
      continue;
    }
    if (payload.template?.includes(name)) continue;
    warn(
      `payload.${name} was not used, because the payload is only data for this form. Set it to {{payload.${name}}}.`,
    );
  }
}
