// The pieces of Markdown that the generated pages are made of.
const code = (value) => `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;
const codes = (values) => values.map(code).join(", ");

/** A table, without the columns in which every cell is blank. */
function table(head, rows) {
  if (rows.length === 0) return "";
  const isUsed = (_, column) => rows.some((row) => row[column]);
  const line = (cells) => {
    const used = cells.filter(isUsed).map((cell) => cell.replaceAll("|", "\\|"));
    return `| ${used.join(" | ")} |`;
  };
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

/** A link to a heading of the same page. */
function linkTo(heading) {
  const anchor = heading.toLowerCase().replaceAll("`", "").replaceAll(" ", "-");
  return `[${heading}](#${anchor})`;
}

/** JSON on one line, spaced as people write it. */
const compactJson = (value) =>
  JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ");

module.exports = { code, codes, compactJson, linkTo, table };
