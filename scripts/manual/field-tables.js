// The reference's tables of fields. Rows that a page already has are replaced by a link to them.
const { code, codes, linkTo, table } = require("./markdown");

/** Fewer rows than this are quicker to read again than to look up, unless they are a whole table. */
const ROWS_WORTH_A_LINK = 5;

/** A field's label, found as the editor finds it: its command's wording, its node's, its protocol's, the common one. */
function formLabel({ protocol, type, command }, field) {
  if (!type || field.payloadOnly) return "";
  const catalogues = [protocol, "common"].filter(Boolean).map((name) => require(`../../locales/en-US/${name}.json`));
  const keys = [...[command, type].filter(Boolean).map((owner) => `${owner}/${field.name}`), field.name];
  return keys.flatMap((key) => catalogues.map(({ fields }) => fields[key])).find(Boolean) ?? "";
}

function values(field) {
  if (field.control === "choice") return codes(field.choices);
  if (field.control === "color") return codes(["#rrggbb", ...field.choices]);
  if (field.allowed) return field.allowed;
  if (field.control === "list") return `a list of up to ${field.max}, each: ${values(field.item)}`;
  return field.control === "group" ? "an object" : "JSON";
}

const membersOf = (field) => field.fields ?? field.item?.fields ?? [];

function cells(field, place, prefix = "") {
  const marks = [
    field.main && "main",
    field.required && "required",
    field.transports?.join(", "),
    field.models?.join(", "),
  ].filter(Boolean);
  return [
    code(prefix + field.name) + (marks.length > 0 ? ` (${marks.join("; ")})` : ""),
    formLabel(place, field),
    values(field),
    field.default === undefined ? "" : code(field.default),
    field.description ?? "",
  ];
}

/** Two fields with the same signature would have the same rows. */
const signature = (field, place) =>
  JSON.stringify([cells(field, place), membersOf(field).map((member) => signature(member, place))]);

/** The tables of one page. A `place` is `{ protocol, type, command, heading }`; one without a `type` has no form. */
class FieldTables {
  /** Each list of fields that the page spells out, as `{ link, fields, signatures }`. */
  #lists = [];

  /** Makes it known that `link` leads to these fields' rows. */
  remember(fields, place, link = linkTo(place.heading)) {
    this.#lists.push({ link, fields, signatures: new Set(fields.map((field) => signature(field, place))) });
  }

  /** With `whole`, each of the fields gets its row, and only their members may be links. */
  table(fields, place, { head = "Field", whole = false } = {}) {
    const rows = whole ? fields.flatMap((field) => this.#fieldRows(field, place, "")) : this.#rows(fields, place, "");
    return table([head, "Form label", "Values", "Default", "Meaning"], rows);
  }

  /** The known list that has the most of these fields, if that is enough to be worth a link. */
  #repeated(fields, place) {
    const signatures = new Map(fields.map((field) => [field, signature(field, place)]));
    const matches = this.#lists.map((list) => {
      const shared = fields.filter((field) => list.signatures.has(signatures.get(field)));
      return {
        link: list.link,
        shared,
        isSame: shared.length === fields.length && shared.length === list.fields.length,
      };
    });
    return matches
      .filter(({ shared, isSame }) => shared.length >= (isSame ? 2 : ROWS_WORTH_A_LINK))
      .sort((a, b) => b.shared.length - a.shared.length || b.isSame - a.isSame)[0];
  }

  #rows(fields, place, prefix) {
    const { link, shared = [] } = this.#repeated(fields, place) ?? {};
    const own = fields.filter((field) => !shared.includes(field));
    const rows = own.flatMap((field) => this.#fieldRows(field, place, prefix));
    const inside = prefix && `${code(prefix.slice(0, -1))} of `;
    this.remember(own, place, inside + linkTo(place.heading));
    if (!link) return rows;
    return [...rows, [codes(shared.map(({ name }) => prefix + name)), "", "", "", `As in ${link}.`]];
  }

  #fieldRows(field, place, prefix) {
    const row = cells(field, place, prefix);
    const members = membersOf(field);
    const repeated = this.#repeated(members, place);
    if (repeated?.isSame) return [row.with(-1, `${row.at(-1)} For the fields, see ${repeated.link}.`)];
    return [row, ...this.#rows(members, place, `${prefix}${field.name}${field.item ? "[]" : ""}.`)];
  }
}

module.exports = { FieldTables, membersOf };
