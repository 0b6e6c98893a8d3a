/** The files that a flow's forms name, so that the first memory table has room for nodes which have not spoken yet. */
import type { z } from "zod";
import { isBlank } from "../../base/util";
import type { LinkUser } from "../../link/driver";
import type { FileShape } from "../codec/files";
import { joinHeader } from "../codec/header";
import { BROADCAST, DOTS_LIMIT, PRIORITY_LABEL } from "../codec/tables/codes";
import { defaultPictureLabel } from "../content/encode-picture";
import { has, type Model } from "../models";
import { ADDRESSING } from "../schema/address";
import { PICTURE, STRING, TEXT } from "../schema/content";
import { OWN_LABELS } from "./memory-plan";

/** What one node will need. */
export interface ExpectedFiles {
  header: string;
  files: FileShape[];
  /** How many STRING files its template's values take. */
  values: number;
  calledPictures: string[];
}

const CALL_TAG = /\[(string|picture)=([^\]]{1,9})\]/gi;
/** A placeholder that inserts a value, as opposed to one that opens or ends a section. */
const VALUE = /\{\{\s*[^#^/!\s]/g;

type Form = LinkUser["form"];

/** A field's value on the form, unless it is blank, wrong or left to the message. */
function readField<Value>(form: Form, name: string, schema: z.ZodType<Value>): Value | undefined {
  return schema.safeParse(isBlank(form[name]) ? undefined : form[name]).data;
}

function expectText(form: Form): Partial<ExpectedFiles> {
  const text = [form.template, form.text].filter((each) => typeof each === "string").join("");
  const calls = (name: "string" | "picture"): string[] => {
    const tagged = [...text.matchAll(CALL_TAG)].flatMap(([, tag, label]) =>
      tag.toLowerCase() === name ? [label] : [],
    );
    return [form[name], ...tagged].flatMap((label) => TEXT.shape[name].safeParse(label).data ?? []);
  };
  const files = calls("string").map((label): FileShape => ({ kind: "string", label }));
  const label = readField(form, "priority", TEXT.shape.priority)
    ? PRIORITY_LABEL
    : readField(form, "label", TEXT.shape.label);
  if (label !== undefined && label !== PRIORITY_LABEL) files.push({ kind: "text", label });
  const values = label === PRIORITY_LABEL ? 0 : (text.match(VALUE)?.length ?? 0);
  return { files, values, calledPictures: calls("picture") };
}

function expectString(form: Form): Partial<ExpectedFiles> {
  const label = readField(form, "label", STRING.shape.label);
  return label === undefined ? {} : { files: [{ kind: "string", label }] };
}

function expectPicture(form: Form, model: Model): Partial<ExpectedFiles> {
  const label = readField(form, "label", PICTURE.shape.label) ?? defaultPictureLabel(model);
  const width = readField(form, "width", PICTURE.shape.width);
  const height = readField(form, "height", PICTURE.shape.height);
  const kind = label.length === 1 ? "dots" : "large";
  const isTooLarge =
    (width ?? 0) > Math.min(model.width, DOTS_LIMIT.width) || (height ?? 0) > Math.min(model.height, DOTS_LIMIT.height);
  if (isTooLarge || !has(model, kind === "dots" ? "pictures" : "largePictures")) return {};
  const picture = { kind, label, width, height, isExact: width !== undefined } as const;
  return { files: [picture], calledPictures: readField(form, "show", PICTURE.shape.show) === false ? [label] : [] };
}

const READERS: Partial<Record<string, (form: Form, model: Model) => Partial<ExpectedFiles>>> = {
  "alpha-text": expectText,
  "alpha-string": expectString,
  "alpha-picture": expectPicture,
};

export function readExpectedFiles({ type, form }: LinkUser, model: Model): ExpectedFiles {
  const address = readField(form, "address", ADDRESSING.address);
  const typeCode = readField(form, "typeCode", ADDRESSING.typeCode);
  const header = address && typeCode ? joinHeader(address, typeCode) : BROADCAST;
  return { header, files: [], values: 0, calledPictures: [], ...READERS[type]?.(form, model) };
}

export function listExpected(expected: readonly ExpectedFiles[]): FileShape[] {
  const values = expected.reduce((sum, each) => sum + each.values, 0);
  const pictures = expected.flatMap(({ files }) => files).filter(({ kind }) => kind === "dots" || kind === "large");
  return [
    ...expected.flatMap(({ files }) => files),
    ...OWN_LABELS.slice(0, values).map((label): FileShape => ({ kind: "string", label })),
    ...OWN_LABELS.slice(0, pictures.length).map((label): FileShape => ({ kind: "text", label })),
  ];
}
