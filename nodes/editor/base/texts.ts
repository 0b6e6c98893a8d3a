/** Words for the editor. The build merges `locales/<language>/*.json` into one catalogue, with a section for each file. */
const CATALOGUE = "@placard/node-red-placard/placard-link";

/** Where to look for a text: a node type's own wording comes first, then its protocol's, then the common one. */
export interface Place {
  protocol: string;
  type?: string;
  /** The chosen command, which may have its own wording for a field. */
  command?: string;
}

function find(keys: string[], values: Record<string, unknown> = {}): string {
  for (const key of keys) {
    // Every text is set as text, never as HTML, so inserted values must not be escaped.
    const text = RED._(`${CATALOGUE}:${key}`, {
      ...values,
      defaultValue: "",
      interpolation: { escapeValue: false, prefix: "__", suffix: "__" },
    });
    if (text && !text.endsWith(key)) return text;
  }
  return "";
}

export function lookUp({ protocol, type, command }: Place, section: string, name: string): string {
  const owners = [command, type].flatMap((owner) => (owner ? [`${owner}/${name}`] : []));
  return find([...owners, name].flatMap((key) => [`${protocol}.${section}.${key}`, `common.${section}.${key}`]));
}

/** A text of the editor's own, such as `sample.title`. */
export const say = (key: string, values?: Record<string, unknown>): string => find([`editor.${key}`], values);

export const fieldLabel = (place: Place, name: string): string => lookUp(place, "fields", name) || name;

/** Codes such as `037` or `ean13` need no translation, and stand for themselves. */
export const choiceLabel = (place: Place, field: string, value: string): string =>
  lookUp(place, "choices", `${field}/${value}`) || lookUp(place, "choices", value) || value;
