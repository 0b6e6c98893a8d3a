/** A designer is the hand-made part of a content form. The fields that it leaves get their generated rows below it. */
import type { PreviewView } from "../../../src/protocol/views";
import type { Sample, SampleValue } from "../base/sample";
import type { Values } from "../base/validate";
import type { Insert, Section } from "../controls/binding";

/** The open form, as a designer sees it. */
export interface Workspace {
  node: EditorNode;
  section: Section;
  sample: Sample;
  /** Lies exactly over the preview's picture. */
  overlay: JQuery;
  linkId(): string;
  /** Draws the form's rows afresh, after values have changed behind their controls. */
  redraw(): void;
  /** Saves a message as the node's sample, and previews with it. */
  saveSample(message: Values): void;
}

export interface Designer {
  /** Its rows, and the names of the fields that they stand for. */
  draw(): { rows: JQuery[]; fields: string[] };
  /** Stands under the preview. */
  side?: JQuery;
  /** Changes what the preview is asked for. */
  previewRequest?(form: Values): { form: Values; message?: Values; parts?: Values[] };
  previewed?(view: PreviewView): void;
  /** A field, or the link, has changed. */
  changed?(name: string): void;
  /** Takes a value of the sample that is clicked while no field has had the focus, and says whether it did. */
  insert?(chosen: SampleValue): boolean;
  /** Takes a list of the sample as a table. */
  addTable?: Insert;
  /** The element for an entry of one of its lists, to show an error in. */
  findEntry?(field: string, index: number): JQuery | undefined;
}
