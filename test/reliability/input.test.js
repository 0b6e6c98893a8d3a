// Input as people have it, and input past the limits, for every protocol alike.
const assert = require("node:assert/strict");
const iconv = require("iconv-lite");
const { link, node, startFlow } = require("../support/flow");
const oversized = require("./oversized");

const protocolOf = (type) => type.split("-")[0];

describe("oversized input", () => {
  for (const [type, cases] of Object.entries(oversized)) {
    it(`is refused by ${type}, and nothing is sent`, async () => {
      const flow = await startFlow([link(protocolOf(type)), node("node", type)]);
      // An Onbon link asks for the size of the screen before it can tell what fits.
      const sent = () =>
        flow
          .device()
          .link.log.since(0)
          .filter(({ kind, meaning }) => kind === "out" && !/^ping/i.test(meaning)).length;
      await flow.device().link.opened();
      const before = sent();
      for (const [name, create] of Object.entries(cases))
        assert.equal((await flow.send("node", await create())).error?.code, "TOO_LARGE", name);
      assert.equal(sent(), before);
    });
  }
});

describe("saved text", () => {
  const TEXT = "Café “No 5”\nà 3 €";
  const windows = TEXT.replace("\n", "\r\n");
  const SAVED = [
    windows,
    TEXT.normalize("NFD"),
    `\ufeff${TEXT}`,
    ...["utf8", "utf-16le", "utf-16be"].flatMap((encoding) =>
      [false, true].map((addBOM) => iconv.encode(windows, encoding, { addBOM })),
    ),
    iconv.encode(windows, "windows-1252"),
  ];
  const FORMS = {
    "alpha-text": {},
    "escpos-print": {},
    "guide-command": { command: "local-ad" },
    "f8000-screen": {},
    "onbon-dynamic-area": {},
  };

  for (const [type, form] of Object.entries(FORMS)) {
    it(`gives the same bytes from ${type} in every encoding, and warns of a hieroglyph and of JSON`, async () => {
      const flow = await startFlow([node("node", type, { ...form, link: "", encodeOnly: true })]);
      const { payload } = await flow.deliver("node", TEXT);
      for (const saved of SAVED) assert.deepEqual((await flow.deliver("node", saved)).payload, payload);
      assert.match((await flow.deliver("node", "Hot \u{13000}")).placard.warnings.join(), /U\+13000/);
      assert.match((await flow.deliver("node", Buffer.from('{"text": "Hi"}'))).placard.warnings.join(), /json node/);
    });
  }
});
