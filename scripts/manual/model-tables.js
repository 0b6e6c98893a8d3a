// The reference's tables of models.
const { MODELS: PRINTERS } = require("../../dist/src/escpos/models");
const { code, table } = require("./markdown");

const yesOrNo = (isSo) => (isSo ? "yes" : "no");
const codePages = ({ pages }) => pages.map(([number, page]) => `${number}=${page}`).join(", ");
const CODE_PAGE_SETS = [...new Set(Object.values(PRINTERS).map(codePages))];

/** What a protocol says about its models beside their link defaults: more columns, and text below the table. */
const EXTRAS = {
  escpos: {
    columns: {
      Columns: (name) => String(PRINTERS[name].cells.normal.columns),
      Cutter: (name) => yesOrNo(PRINTERS[name].cutter),
      "Makes QR codes": (name) => yesOrNo(PRINTERS[name].qr),
      "Code pages": (name) => `set ${CODE_PAGE_SETS.indexOf(codePages(PRINTERS[name])) + 1}`,
    },
    below: [
      "A printer that makes no QR codes is sent them as pictures. Each set of code pages is written as the link's `codePages` takes it.",
      table(
        ["Set", "Code pages"],
        CODE_PAGE_SETS.map((pages, at) => [String(at + 1), pages]),
      ),
    ],
  },
};

/** A default that every model shares is said once. Each of the others gets a column. */
function modelTables(protocol, models) {
  const { columns = {}, below = [] } = EXTRAS[protocol] ?? {};
  const all = Object.values(models).map(({ defaults }) => defaults);
  const fields = [...new Set(all.flatMap(Object.keys))];
  const shared = fields.filter((field) => all.every((defaults) => defaults[field] === all[0][field]));
  const varying = fields.filter((field) => !shared.includes(field));
  const rows = Object.entries(models).map(([name, { title, defaults }]) => [
    code(name),
    title,
    ...varying.map((field) => String(defaults[field] ?? "")),
    ...Object.values(columns).map((cell) => cell(name)),
  ]);
  const settings = shared.map((field) => `${code(field)} ${all[0][field]}`).join(", ");
  return [
    `The first model is the default.${settings && ` Every model fills in these link fields: ${settings}.`}`,
    table(["Model", "Device", ...varying.map(code), ...Object.keys(columns)], rows),
    ...below,
  ];
}

module.exports = { modelTables };
