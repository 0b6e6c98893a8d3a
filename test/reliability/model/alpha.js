// Alpha's side of the model test: a playlist of texts, templates and a picture, a STRING file, and stacked alerts, on
// one sign or on two with addresses of their own.
const assert = require("node:assert/strict");
const { alpha } = require("../../..");

const LABELS = ["A", "B", "C", "Q"];
const redBar = (width) => ({ width, height: 1, data: Buffer.alloc(width * 4, "ff0000ff", "hex") });

const TEMPLATES = [
  "{{payload.word}}/{{payload.filler}}/[string=1]",
  "[picture=P]{{payload.word}}/{{payload.filler}}/[string=1]",
];

function textMessage(random, { label, template }, word) {
  const filler = "x".repeat(random.pick([0, 0, 20, 100, 400]));
  if (template) {
    return {
      payload: { word, filler },
      value: { label, text: `${word}/${filler}/$`, callsPicture: template === TEMPLATES[1] },
    };
  }
  const days = random.oneIn(4) ? random.pick(["weekdays", "weekends"]) : undefined;
  const ttl = random.oneIn(6) ? 7003 : undefined;
  const payload = { text: word + filler, ...(days && { days }), ...(ttl && { ttl }) };
  // The test's clock says Monday.
  return { payload, ttl, value: { label, text: payload.text, isHidden: days === "weekends" } };
}

function message(random, form, word) {
  if (!form.template && random.oneIn(form.priority ? 2 : 5)) return { payload: { clear: true } };
  if (form.type === "alpha-string") return { payload: word, value: { string: word } };
  if (form.type === "alpha-picture") {
    const width = 1 + random.below(40);
    return { payload: { image: redBar(width) }, value: { width } };
  }
  if (!form.priority) return textMessage(random, form, word);
  const ttl = random.oneIn(2) ? 7003 : undefined;
  return { payload: { text: word, ...(ttl && { ttl }) }, value: { alert: word }, ttl };
}

/** Checks one sign's picture, which it is asked for on a connection of its own, and gives the lines that it must show. */
function checkSign(simulation, address, values) {
  const read = (command, label) => {
    let answer;
    const port = simulation.connect((bytes) => ([answer] = alpha.createDecoder().push(bytes)[0].commands));
    port.receive(alpha.encodeCommand({ command, address, ...(label && { label }) }));
    return answer;
  };
  const find = (name) => values.findLast((value) => name in value)?.[name];
  if (find("alert")) return [find("alert")];
  const texts = values.filter(({ label }) => label).sort((a, b) => a.label.localeCompare(b.label));
  const isCalled = texts.some(({ callsPicture }) => callsPicture);
  const showsPicture = (label) => read("read-text", label)?.spans.some(({ picture }) => picture === "P");
  const ownTurns = read("read-run-sequence").labels.filter((label) => !LABELS.includes(label) && showsPicture(label));
  assert.equal(ownTurns.length, find("width") && !isCalled ? 1 : 0, "the picture's own turns");
  if (isCalled || find("width")) {
    const { rows = [] } = read("read-picture", "P") ?? {};
    assert.equal(rows.join("").replaceAll("0", ""), "1".repeat(find("width") ?? 0), "the picture");
  }
  return texts.flatMap(({ text, isHidden }) => (isHidden ? [] : text.replace("$", find("string") ?? "")));
}

module.exports = {
  link: (random) => ({
    protocol: "alpha",
    model: random.pick(["generic", "betabrite", "4120c"]),
    confirm: random.pick(["off", "off", "on"]),
    checksum: random.oneIn(3),
    signs: random.pick(["00", "00", "01,02"]),
    refresh: 60_000,
  }),
  form: (random, { signs }) => ({
    address: random.pick(signs.split(",")),
    ...random.pick([
      { type: "alpha-text", label: random.pick(LABELS) },
      { type: "alpha-text", label: random.pick(LABELS) },
      ...TEMPLATES.map((template) => ({ type: "alpha-text", label: random.pick(LABELS), template })),
      { type: "alpha-text", priority: true },
      { type: "alpha-text", priority: true },
      { type: "alpha-string", label: "1" },
      { type: "alpha-picture", label: "P" },
    ]),
  }),
  place: ({ address, type, label, priority }, id) =>
    priority ? `alert ${address} ${id}` : `${type} ${address} ${label}`,
  message(random, form, word) {
    const { value, ...rest } = message(random, form, word);
    return { ...rest, value: value && { address: form.address, ...value } };
  },
  /** A clear from a node that holds no alert ends all those on its sign. */
  cleared(wanted, place) {
    const [kind, address] = place.split(" ");
    if (kind !== "alert" || wanted.has(place)) return;
    for (const other of wanted.keys()) if (other.startsWith(`alert ${address}`)) wanted.delete(other);
  },
  /** A BetaBrite that hears a table but missed the clear before it stays dark, and no question can tell. */
  mustLose({ model }) {
    const missedClear = new Map();
    return (bytes, isLost) => {
      const [, header, isClear] = /\x01(...)\x02E\$([\x03\x04])?/.exec(bytes) ?? [];
      if (isClear) missedClear.set(header, isLost);
      return model === "betabrite" && missedClear.get(header) === true;
    };
  },
  compare(simulation, values, { signs }) {
    const valuesFor = (address) => values.filter((value) => value.address === address);
    const lines = signs.split(",").flatMap((address) => checkSign(simulation, address, valuesFor(address)));
    assert.deepEqual(simulation.text().split("\n").filter(Boolean), lines);
  },
};
