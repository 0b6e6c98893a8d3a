/** What a control is given. It reports only what the user changes, and unset is `undefined`. */
import type { FieldInfo } from "../../../src/schema/field-info";
import type { Sample, SampleValue } from "../base/sample";
import type { Place } from "../base/texts";
import type { Values } from "../base/validate";

/** One object that is being edited: a form, or a block, widget, column or rule on it. */
export interface Section {
  values: Values;
  /** Every field that it may have, for its rules to choose from. */
  fields: FieldInfo[];
  place: Place;
  /** Set where values can come from a message. */
  sample?: Sample;
  /** No message can fill a link's field, so its lists of choices offer an environment variable. */
  onLink?: boolean;
  /** The section that this one is an entry of. */
  parent?: Section;
  changed(name: string): void;
}

export interface Binding {
  field: FieldInfo;
  value: unknown;
  section: Section;
  change: (value: unknown) => void;
}

export type Control = (binding: Binding) => JQuery;

export type Insert = (chosen: SampleValue) => void;

/** Lets a click on the sample put a value into this element, if it was the last to have the focus. */
export const acceptInserts = (element: JQuery, insert: Insert): JQuery =>
  element.addClass("placard-insertable").data("insert", insert);

export const findInsert = (focused: Element): Insert | undefined =>
  $(focused).closest(".placard-insertable").data("insert") as Insert | undefined;
