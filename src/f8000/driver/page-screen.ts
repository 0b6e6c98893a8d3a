/** A screen as a browser page draws it. No hidden value is ever part of it. */
import type { PageInput, PageStyle, PageText } from "../../link/operator-page";
import { isInput, unpackAttribute } from "../codec/cells";
import { toPosition } from "../models";
import type { Form } from "../screen/form";
import type { Screen } from "../screen/layout";

function pageStyle(attribute: number): PageStyle {
  const { color, highlight, bright } = unpackAttribute(attribute);
  return { color, highlight, bright };
}

/** Words of one style with single blanks between them are one text, so that a screen reader reads them as one. */
export function pageTexts({ characters, attributes, model }: Screen): PageText[] {
  const texts: PageText[] = [];
  let end = -1;
  for (const [address, attribute] of attributes.entries()) {
    if (attribute === 0 || isInput(attribute)) continue;
    const { row, col } = toPosition(address, model);
    const character = String.fromCharCode(characters[address] || 0x20);
    const last = texts.at(-1);
    const gap = address - end - 1;
    const goesOn = last?.row === row && gap <= 1 && attributes[end] === attribute;
    if (goesOn && (gap === 0 || !last.highlight)) last.text += " ".repeat(gap) + character;
    else texts.push({ row, col, text: character, ...pageStyle(attribute) });
    end = address;
  }
  return texts;
}

export function pageInputs({ inputs, attributes, model }: Screen, form: Form | undefined): PageInput[] {
  return inputs.map(({ name, address, length, numeric, hidden, value, shown }) => {
    const known = form?.values.get(name) ?? value;
    const visible = known === value ? shown : known;
    return {
      ...toPosition(address, model),
      ...pageStyle(attributes[address]),
      name,
      length,
      numeric,
      hidden,
      value: hidden ? "" : visible,
      hasSecret: hidden && known !== "",
    };
  });
}
