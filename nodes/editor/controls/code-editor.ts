/** Node-RED's code editor for a text with markup, with line numbers and without wrapping. */
import { iconButton } from "../base/dom";
import { say } from "../base/texts";
import type { TextTarget } from "./text-target";

const LINE_HEIGHT = 18;
const MODE = "ace/mode/text";
/** For Monaco. Ace, where a user has chosen it, takes what it knows of these. */
const OPTIONS = {
  fontSize: 12,
  lineHeight: LINE_HEIGHT,
  lineNumbersMinChars: 2,
  lineDecorationsWidth: 6,
  folding: false,
  wordWrap: "off",
  minimap: { enabled: false },
  overviewRulerLanes: 0,
  renderLineHighlight: "none",
  scrollBeyondLastLine: false,
  scrollbar: { alwaysConsumeMouseWheel: false },
  unicodeHighlight: { ambiguousCharacters: false },
  enableBasicAutocompletion: false,
  stateId: false,
  focus: false,
};

export interface CodeOptions {
  /** The box grows with its text between these. */
  lines: { least: number; most: number };
  /** Shows a ruler of this many columns. */
  columns?: number;
}

export class CodeBox implements TextTarget {
  readonly element = $("<div class='placard-code'>");
  readonly expandButton = iconButton("fa-expand", say("toolbar.expand"), () => {
    RED.editor.editText({
      mode: "text",
      value: this.text(),
      width: "Infinity",
      complete: (text) => {
        this.replace(0, this.text().length, text);
      },
    });
  });
  private readonly holder = $("<div>");
  private readonly editor: CodeEditor;

  constructor(
    value: string,
    private readonly options: CodeOptions,
    change: (text: string) => void,
  ) {
    const { columns } = options;
    const rulers = columns ? [columns] : [];
    this.element.append($("<div class='placard-code-frame'>").append(this.holder));
    this.editor = RED.editor.createEditor({ ...OPTIONS, element: this.holder[0], mode: MODE, value, rulers });
    this.editor.on("change", () => {
      this.fit();
      change(this.text());
    });
    this.element.on("remove", () => {
      this.editor.destroy();
    });
    // What is inserted before the user has clicked into the text goes at its end.
    this.editor.gotoLine(value.split("\n").length, value.length);
    this.fit();
    if (columns) this.addRuler(columns);
  }

  text(): string {
    return this.editor.getValue().replaceAll("\r\n", "\n");
  }

  selection(): { start: number; end: number } {
    const lines = this.text().split("\n");
    const offsetOf = (row: number, column: number): number => lines.slice(0, row).join("").length + row + column;
    const range = this.editor.getSelections?.().at(0);
    if (!range) {
      const { row, column } = this.editor.getCursorPosition();
      return { start: offsetOf(row, column), end: offsetOf(row, column) };
    }
    return {
      start: offsetOf(range.startLineNumber - 1, range.startColumn - 1),
      end: offsetOf(range.endLineNumber - 1, range.endColumn - 1),
    };
  }

  replace(start: number, end: number, text: string): void {
    const whole = this.text();
    const from = positionAfter(whole.slice(0, start));
    const to = positionAfter(whole.slice(0, end));
    const caret = positionAfter(whole.slice(0, start) + text);
    const range = {
      startLineNumber: from.line,
      startColumn: from.column + 1,
      endLineNumber: to.line,
      endColumn: to.column + 1,
    };
    if (this.editor.executeEdits) this.editor.executeEdits("placard", [{ range, text }]);
    else this.editor.setValue(whole.slice(0, start) + text + whole.slice(end), -1);
    this.editor.gotoLine(caret.line, caret.column);
    this.editor.focus();
  }

  private fit(): void {
    const { least, most } = this.options.lines;
    const lines = Math.min(most, Math.max(least, this.text().split("\n").length + 1));
    this.holder.css("height", lines * LINE_HEIGHT + 4);
  }

  /** A scale such as `----+----1`, which follows the text as it scrolls sideways. */
  private addRuler(columns: number): void {
    const mark = (column: number): string => {
      if (column % 10 === 0) return String((column / 10) % 10);
      return column % 5 === 0 ? "+" : "·";
    };
    const marks = Array.from({ length: columns }, (_, at) => $("<span>").text(mark(at + 1)));
    const scale = $("<div>").append(marks);
    const align = (): void => {
      const { editor } = this;
      scale.css({
        "margin-left": (editor.getLayoutInfo?.().contentLeft ?? 0) - (editor.getScrollLeft?.() ?? 0),
        "font-family": this.holder.find(".view-lines, .ace_content").css("font-family"),
      });
    };
    this.element.prepend($("<div class='placard-ruler' aria-hidden='true'>").append(scale));
    this.editor.onDidScrollChange?.(align);
    new ResizeObserver(align).observe(this.holder[0]);
  }
}

/** Where a text ends: its line from 1, and its column from 0. */
function positionAfter(text: string): { line: number; column: number } {
  return { line: text.split("\n").length, column: text.length - text.lastIndexOf("\n") - 1 };
}
