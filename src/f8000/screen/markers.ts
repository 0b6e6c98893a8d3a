/** A template's spans, with the input fields that are marked in it. */
import { quote, tooLarge } from "../../base/errors";
import { createSpanReader } from "../../schema/spans";
import type { TemplatePart } from "../../text/template";
import { checkSpanCount, MAX_FIELDS, SPAN, type Span } from "../schema/screen";
import type { TitledField } from "./fields";
import { copyItems, toListItems } from "./list-items";

/** A span of running text, or an input field that is marked in it. */
export type Part = Span & { input?: TitledField };

/**
 * `[name___]` is as long as it is drawn, and `[name:20]` says its length, with or without a filler after that. `!` after
 * the name makes it required, and `#` or `*` in the filler makes it numeric or hidden.
 */
const MARKER = /\[\[|\[(\p{L}[\p{L}\d_-]{0,63}?)(!?)(?:(?<!_):([1-9]\d{0,2})|(?=[_#*]))([_#*]{0,255})\]/gu;
/** Nothing that a tag could be: it ends in a filler or a length, or is drawn as an empty box. */
const LOOKS_LIKE_MARKER = /[_#*!]\s*$|:\s*\d+$|^[\s.]+$/;
/** No placeholder can have this name. */
const MARKED = "}}";

const spanReader = createSpanReader(SPAN, { standalone: ["row", "col"], explainUnknownTag: explainMarker });

function explainMarker(written: string): string | undefined {
  if (!LOOKS_LIKE_MARKER.test(written)) return undefined;
  const words = (written.split(":")[0].match(/[\p{L}\d]+/gu) ?? []).join("_").toLowerCase();
  const name = /^\p{L}.{0,63}$/u.test(words) ? words : "name";
  return (
    `template has ${quote(`[${written}]`)}, which is not quite an input field. One needs a name without blanks, ` +
    `and then underscores or its length: [${name}____] or [${name}:20]. Put its label before the bracket.`
  );
}

interface Marker {
  input: TitledField & { name: string };
  entry: TemplatePart["entry"];
}

/** Markers are read in the author's text alone, so that an inserted value can never make an input field. */
export function readTemplate(parts: readonly TemplatePart[], additions: readonly TitledField[] = []): Part[] {
  checkSpanCount(parts.length);
  const markers: Marker[] = [];
  const split = (part: TemplatePart): TemplatePart[] => {
    if (part.name !== undefined) return [part];
    const result: TemplatePart[] = [];
    let from = 0;
    for (const match of part.text.matchAll(MARKER)) {
      const [marker, name, required, statedLength, filler] = match;
      if (marker === "[[") continue;
      if (markers.length >= MAX_FIELDS) throw tooLarge(`template has more than ${MAX_FIELDS} input fields.`);
      result.push({ text: part.text.slice(from, match.index) }, { text: "", name: MARKED });
      from = match.index + marker.length;
      const rules = { required: required !== "", numeric: filler.includes("#"), hidden: filler.includes("*") };
      const length = statedLength ? Number(statedLength) : marker.length - 2;
      const input = { title: `The input field ${quote(name)}`, length, ...rules };
      for (const addition of additions) if (addition.name === name) Object.assign(input, addition);
      markers.push({ input: { ...input, name }, entry: part.entry });
    }
    return [...result, { text: part.text.slice(from) }];
  };
  const spans = spanReader.readParts(parts.flatMap(split));
  numberListed(markers);
  let next = 0;
  return spans.map(({ inserted, ...span }) => {
    if (inserted !== MARKED) return span;
    const { color, highlight, bright } = span;
    return { input: { color, highlight, bright, ...markers[next++].input } };
  });
}

/** A marker in a list's section gives a field for each item. The first has the marker's name, then `name-2` and so on. */
function numberListed(markers: readonly Marker[]): void {
  const given = [...new Set(markers.flatMap(({ entry }) => (entry ? [entry.item] : [])))];
  const items = toListItems(copyItems(given), { isTableRow: false });
  const byItem = new Map(given.map((item, at) => [item, items[at]]));
  const counts = new Map<string, number>();
  for (const { input, entry } of markers) {
    if (!entry) continue;
    const count = (counts.get(input.name) ?? 0) + 1;
    counts.set(input.name, count);
    if (count > 1) input.name += `-${count}`;
    input.listed = byItem.get(entry.item);
  }
}

/** The names of a template's markers, whichever of its sections a message shows. */
export const namesInTemplate = (template: string): string[] =>
  [...template.matchAll(MARKER)].flatMap(([marker, name]) => (marker === "[[" ? [] : name));
