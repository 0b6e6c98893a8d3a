// Alpha's side of the model test: a playlist of texts, templates and a picture, a STRING file, and stacked alerts.
const assert = require("node:assert/strict");
const { alpha } = require("../../..");

const LABELS = ["A", "B", "C", "Q"];
const isAlert = (place) => place.startsWith("alert");
const redBar = (width) => ({ width, height: 1, data: Buffer.alloc(width * 4, "ff0000ff", "hex") });

function textMessage(random, { label, template }, word) {
  const filler = "x".repeat(random.pick([0, 0, 20, 100, 400]));
  if (template) return { payload: { word, filler }, value: { label, text: `${word}/${filler}/$` } };
  const days = random.oneIn(4) ? random.pick(["weekdays", "weekends"]) : undefined;
  const ttl = random.oneIn(6) ? 7003 : undefined;
  const payload = { text: word + filler, ...(days && { days }), ...(ttl && { ttl }) };
  // The test's clock says Monday.
  return { payload, ttl, value: { label, text: payload.text, isHidden: days === "weekends" } };
}

/** Asks the sign on a connection of its own. */
function read(simulation, payload) {
  let answer;
  const port = simulation.connect((bytes) => ([answer] = alpha.createDecoder().push(bytes)[0].commands));
  port.receive(alpha.encodeCommand(payload));
  return answer;
}

module.exports = {
  link: (random) => ({
    protocol: "alpha",
    model: random.pick(["generic", "betabrite", "4120c"]),
    confirm: random.pick(["off", "off", "on"]),
    checksum: random.oneIn(3),
    refresh: 60_000,
  }),
  form: (random) =>
    random.pick([
      { type: "alpha-text", label: random.pick(LABELS) },
      { type: "alpha-text", label: random.pick(LABELS) },
      { type: "alpha-text", label: random.pick(LABELS), template: "{{payload.word}}/{{payload.filler}}/[string=1]" },
      { type: "alpha-text", label: random.pick(LABELS), template: "{{payload.word}}/{{payload.filler}}/[string=1]" },
      { type: "alpha-text", priority: true },
      { type: "alpha-string", label: "1" },
      { type: "alpha-picture", label: "P" },
    ]),
  place: ({ type, label, priority }, id) => (priority ? `alert ${id}` : `${type} ${label}`),
  message(random, form, word) {
    if (!form.template && random.oneIn(form.priority ? 2 : 5)) return { payload: { clear: true } };
    if (form.type === "alpha-string") return { payload: word, value: { string: word } };
    if (form.type === "alpha-picture") {
      const width = 1 + random.below(40);
      return { payload: { image: redBar(width) }, value: { width } };
    }
    if (!form.priority) return textMessage(random, form, word);
    const ttl = random.oneIn(2) ? 7003 : undefined;
    return { payload: { text: word, ...(ttl && { ttl }) }, value: { alert: word }, ttl };
  },
  /** A clear from a node that holds no alert ends them all. */
  cleared(wanted, place) {
    if (isAlert(place) && !wanted.has(place))
      for (const other of wanted.keys()) if (isAlert(other)) wanted.delete(other);
  },
  /** A BetaBrite that hears a table but missed the clear before it stays dark, and no question can tell. */
  mustLose({ model }) {
    let missedClear = false;
    return (bytes, isLost) => {
      if (/\x02E\$[\x03\x04]/.test(bytes)) missedClear = isLost;
      return model === "betabrite" && missedClear && bytes.includes("\x02E$");
    };
  },
  compare(simulation, values) {
    const find = (name) => values.findLast((value) => name in value)?.[name];
    const texts = values.filter(({ label }) => label).sort((a, b) => a.label.localeCompare(b.label));
    const lines = texts.flatMap(({ text, isHidden }) => (isHidden ? [] : text.replace("$", find("string") ?? "")));
    assert.equal(simulation.text(), find("alert") ?? lines.join("\n"));
    if (find("alert") || values.length === 0) return;
    const { labels } = read(simulation, "read-run-sequence");
    const pictureTurns = labels.filter((label) =>
      read(simulation, { command: "read-text", label })?.spans.some(({ picture }) => picture === "P"),
    );
    assert.equal(pictureTurns.length, find("width") ? 1 : 0);
    if (!find("width")) return;
    const { rows } = read(simulation, { command: "read-picture", label: "P" });
    assert.equal(rows.join("").replaceAll("0", ""), "1".repeat(find("width")));
  },
};
