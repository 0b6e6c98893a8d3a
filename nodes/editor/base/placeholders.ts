/** Reads and writes the placeholders that controls store, so that users need type none. */
export interface Placeholder {
  /** Such as `payload.price`, `msg.order` or `flow.count`. */
  name: string;
  /** Its chain of formats, or "". */
  format: string;
}

const WHOLE =
  /^\{\{\s*((?:(?:payload|topic)(?![\w-])|(?:msg|env)\.|(?:flow|global)[.[])[^{}|]*?)\s*(?:\|\s*([^{}]*?)\s*)?\}\}$/;

/** Gives undefined unless the value is exactly one placeholder. */
export function readPlaceholder(value: unknown): Placeholder | undefined {
  const match = typeof value === "string" ? WHOLE.exec(value) : null;
  return match ? { name: match[1], format: match.at(2) ?? "" } : undefined;
}

export const writePlaceholder = (name: string, format = ""): string => `{{${name}${format && ` | ${format}`}}}`;

/** The name of a message's property, such as `order.id`, in a placeholder. */
export const nameInMessage = (path: string): string => (/^(payload|topic)(?![\w-])/.test(path) ? path : `msg.${path}`);

/** A text with each placeholder cut down to its last word, as in `Temp {{t}}`. */
export const shortenPlaceholders = (text: string): string =>
  text.replace(/\{\{[#^/][^{}]*\}\}/g, "").replace(/\{\{(?:[^{}|]*\.)?([^{}|.]*?)\s*(?:\|[^{}]*)?\}\}/g, "{{$1}}");
