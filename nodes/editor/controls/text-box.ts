/** A text with a toolbar: in a plain box, or in the code editor if it has markup. */
import { RESOURCES } from "../base/api";
import { writePlaceholder } from "../base/placeholders";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import { acceptInserts, type Binding, type Control } from "./binding";
import { CodeBox, type CodeOptions } from "./code-editor";
import { SIMPLE } from "./simple";
import { boxTarget, insertInto, type TextTarget } from "./text-target";
import { formatMenu, valueMenu } from "./toolbar";

export interface TextBoxOptions {
  code?: CodeOptions;
  /** The toolbar's menus beyond Value and Format. */
  menus?: (target: TextTarget) => JQuery[];
  /** The protocol whose markup to give a crib of. */
  crib?: string;
}

/** The catalogue has a line for each piece of markup: an example, a tab, and what it does. */
function crib(protocol: string): JQuery {
  const lines = `${say(`crib.${protocol}`)}\n${say("crib.values")}`.split("\n").map((line) => line.split("\t"));
  const entries = lines.flatMap(([example, meaning]) => [$("<code>").text(example), $("<span>").text(meaning)]);
  const address = `${RESOURCES}/manual/${protocol}.html`;
  return $("<details class='placard-crib'>").append(
    $("<summary>").text(say("crib.title")),
    $("<div>").append(entries),
    $("<a target='_blank' rel='noopener'>").attr("href", address).text(say("crib.manual")),
  );
}

function createBox(binding: Binding, code?: CodeOptions): { target: TextTarget; box: JQuery; buttons: JQuery } {
  if (!code) {
    const box = SIMPLE.lines(binding);
    return { target: boxTarget(box), box, buttons: $() };
  }
  const editor = new CodeBox(asText(binding.value), code, (text) => {
    binding.change(text === "" ? undefined : text);
  });
  return { target: editor, box: editor.element, buttons: editor.expandButton.addClass("placard-far") };
}

export const textBox =
  (options: TextBoxOptions = {}): Control =>
  (binding) => {
    // Spans are no text to type in.
    if (typeof binding.value === "object" && binding.value) return SIMPLE.json(binding);
    const { sample } = binding.section;
    const { target, box, buttons } = createBox(binding, options.code);
    const toolbar = $("<div class='placard-buttons placard-toolbar' role='toolbar'>").append(
      valueMenu(target, sample),
      formatMenu(target, sample),
      options.menus?.(target) ?? [],
      buttons,
    );
    const element = $("<div class='placard-text-box'>").append(toolbar, box, options.crib ? crib(options.crib) : []);
    return acceptInserts(element, ({ name }) => {
      insertInto(target, writePlaceholder(name));
    });
  };
