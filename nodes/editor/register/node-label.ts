/** An unnamed node is labelled by its place and its content, as in "A: Temp {{t}}". */
import { isRecord } from "../../../src/base/util";
import { commandOf } from "../base/node-fields";
import { shortenPlaceholders } from "../base/placeholders";
import { placeOf } from "../base/places";
import { choiceLabel, lookUp, say, type Place } from "../base/texts";
import { asText } from "../base/validate";

const LONGEST = 28;
const CONTENT = ["screen", "template", "text", "content", "widgets", "header"];

/** The first words in a text, or in a list of blocks, widgets or spans. */
function firstWords(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.map(firstWords).find(Boolean);
  if (isRecord(value)) return firstWords(value.template ?? value.text);
  if (typeof value !== "string" || value.startsWith("data:")) return undefined;
  const lines = shortenPlaceholders(value.slice(0, 500))
    .replace(/\[[^[\]]*\]|^\{[^{}]*\}$|[|^]/gm, "")
    .split("\n");
  return lines.map((line) => line.replace(/\s+/g, " ").trim()).find((line) => /[\p{L}\d]/u.test(line));
}

export function nodeLabel(node: EditorNode, place: Required<Omit<Place, "command">>): string {
  if (commandOf(node)) return choiceLabel(place, "command", commandOf(node));
  const words = Array.from(CONTENT.map((name) => firstWords(node[name])).find(Boolean) ?? "");
  const content = words.length > LONGEST ? `${words.slice(0, LONGEST - 1).join("")}…` : words.join("");
  const title = content || lookUp(place, "nodes", place.type) || place.type;
  const where = placeOf(place.type, node);
  if (!where || (!content && asText(node[where.field]) === "")) return title;
  return `${say(`place.${where.field}`, { name: where.name })}: ${title}`;
}
