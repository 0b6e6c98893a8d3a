/** What a toolbar needs of a text, be it in a plain box or in Node-RED's code editor. */
export interface TextTarget {
  text(): string;
  /** Offsets in the text. They are equal where nothing is selected. */
  selection(): { start: number; end: number };
  /** Leaves the caret after the new text, and the focus in the box. */
  replace(start: number, end: number, text: string): void;
}

export function boxTarget(box: JQuery): TextTarget {
  const element = box[0] as HTMLTextAreaElement;
  return {
    text: () => element.value,
    selection: () => ({ start: element.selectionStart, end: element.selectionEnd }),
    replace(start, end, text) {
      element.setRangeText(text, start, end, "end");
      box.trigger("input").trigger("focus");
    },
  };
}

export function insertInto(target: TextTarget, text: string): void {
  const { start, end } = target.selection();
  target.replace(start, end, text);
}

export function insertAtCaret(box: JQuery, text: string): void {
  insertInto(boxTarget(box), text);
}
