const assert = require("node:assert/strict");
const { guide } = require("../../..");
const { decode, framed, namesOf, only, refusal } = require("../support");
const { bytesOf, VECTORS } = require("../vectors");

const hex = (...parts) => Buffer.concat(parts).toString("hex");
const addressed = (...frames) => hex(bytesOf("address-all"), ...frames, bytesOf("box-off"));

function encode(payload, model) {
  const warnings = [];
  const bytes = guide.encodeCommand(payload, { model, onWarning: (warning) => warnings.push(warning) });
  return { hex: hex(bytes), commands: decode(bytes, model), warnings: warnings.join("\n") };
}

describe("guide vectors", () => {
  for (const { name, from, hex: given, payload, decoded = payload, encoded = given, bare, model } of VECTORS) {
    it(`${name} (${from})`, () => {
      assert.deepEqual(decode(Buffer.from(given, "hex"), model), [decoded]);
      const bytes = Buffer.from(encoded, "hex");
      if (payload) assert.equal(encode(payload, model).hex, bare ? hex(bytes) : addressed(bytes));
    });
  }

  it("clear removes an ad, and blanks a line", () => {
    const cleared = (payload) => encode({ ...payload, clear: true, configure: false }, "amiga-1994").hex;
    assert.equal(cleared({ command: "local-ad", number: 48, lines: "Hi" }), addressed(framed("L", "0")));
    assert.equal(cleared({ command: "topline" }), addressed(framed("T", "")));
  });

  it("a download is its name, its record and its end", () => {
    const frames = ["download-name", "download-record", "download-end"].map(bytesOf);
    assert.equal(encode({ command: "download", fileName: "DF0:TEMP1", data: "1234\x1a" }).hex, addressed(...frames));
  });

  it("daylight saving comes from the time zone", () => {
    const timeZone = "America/Chicago";
    const commands = [
      { command: "clock", time: "2027-07-04 12:00" },
      { command: "daylight-saving", applyTo: "base" },
    ];
    const clock = framed("K", "\x00\x06\x03\x7f\x0c\x00\x00\x01");
    assert.equal(encode({ command: "list", commands, timeZone }).hex, addressed(clock, bytesOf("dst-us-2027")));
  });
});

describe("guide commands", () => {
  const PATTERN = String.fromCharCode(...Array(256).keys());
  const CLOCK = { command: "clock", time: "2028-02-29 23:59:58", timeZone: "UTC" };
  // Layouts that no vector has, written out from the manual.
  for (const [payload, model, frame, decoded = payload] of [
    [{ command: "bottomline", text: "Hi", align: "right" }, "amiga-1994", framed("B", "\x1aHi")],
    [{ command: "old-order-info", text: "Call", color: "yellow" }, "amiga-1994", framed("J", "\x19Call")],
    [{ command: "graphic-ads", ads: [1, 9, 48] }, "amiga-1994", framed("G", "\x80\x80\0\0\0\x01")],
    [
      { command: "q-table", entries: [{ source: "HBO", text: "Call", color: "white" }] },
      "amiga-1994",
      framed("Q", "HBO\t\x18Call\r\n\x1a"),
    ],
    [{ command: "diagnostic" }, "amiga-1994", framed("D", PATTERN)],
    [{ command: "diagnostic" }, "esquire-9", framed("D", PATTERN, "")],
    [{ command: "utility", action: "shell", text: "dir" }, "esquire-9", framed("x", "32dir")],
    [{ command: "utility", action: "hardware-test" }, "amiga-1994", framed("x", "1TEST")],
    [{ command: "local-ad", number: 48, lines: [{ text: "Hi" }], crawl: true }, "amiga-1994", framed("L", "0\x0bHi")],
    [{ command: "raw", code: "M", bytes: Buffer.from("1") }, "esquire-9", framed("M", "1")],
    [{ command: "configuration" }, "amiga-1994", framed("F", "BE3366N\x01\x016YYNNNYNNNX"), null],
    [CLOCK, "esquire-9", framed("K", "\x02\x01\x1c\x64\x17\x3b\x3a\0"), null],
    [CLOCK, "amiga-1994", framed("K", "\x02\x01\x1c\x80\x17\x3b\x3a\0"), null],
    [
      { command: "program", source: "A", text: "X", start: "2027-01-02 02:35", blackout: true, sports: true },
      "esquire-9",
      framed("P", "\x6c\x01A\x12\x11( 2:35) X"),
      null,
    ],
  ]) {
    it(`${payload.command} on ${model}`, () => {
      assert.equal(encode(payload, model).hex, addressed(frame));
      if (decoded) assert.deepEqual(decode(frame, model), [decoded]);
    });
  }

  it("put a list under one address, and address afresh where the box needs it", () => {
    const file = { command: "download", fileName: "DF0:A", data: "" };
    const { commands } = encode([
      { command: "save" },
      { command: "ad-reset" },
      file,
      { command: "save", select: "B" },
      { command: "reset", select: "B" },
    ]);
    assert.equal(
      commands.map(({ command, select }) => select ?? command).join(" "),
      "* save ad-reset box-off * download download-record box-off B save box-off B reset box-off",
    );
  });

  it("number a long download's records round", () => {
    const data = Buffer.from(Array.from({ length: 128 * 300 + 1 }, (_, at) => at % 251));
    const records = only("download-record", encode({ command: "download", fileName: "DF0:A", data }).commands);
    assert.deepEqual(Buffer.concat(records.map((record) => record.data)), data);
    assert.deepEqual(
      records.slice(255, 257).map(({ number }) => number),
      [255, 0],
    );
  });

  it("warn of a missing configuration, or add it", () => {
    const ad = { command: "local-ad", lines: "Hi" };
    assert.match(encode(ad).warnings, /until new-look has allowed it[^]*45 ads between resets/);
    assert.match(encode({ command: "ad-reset" }).warnings, /until it has had a configuration/);
    assert.match(
      encode({ command: "clock", time: "2027-07-01 12:00", timeZone: "Europe/Paris" }).warnings,
      /an hour out/,
    );
    assert.equal(
      encode([{ command: "configuration" }, { command: "new-look" }, { command: "ad-reset" }, ad]).warnings,
      "",
    );
    assert.match(encode([{ command: "new-look", adSource: "none" }, ad]).warnings, /adSource "none"/);
    const configured = encode({ ...ad, configure: true });
    assert.deepEqual(namesOf(configured.commands), [
      "address",
      "configuration",
      "new-look",
      "ad-reset",
      "local-ad",
      "box-off",
    ]);
    assert.equal(configured.warnings + encode(ad, "amiga-1994").warnings, "");
  });

  it("wrap an ad between words, and colour it from a template whose values stay text", () => {
    const template = "[yellow]Sale[/] {{what}}\nEverything in the garden centre must go by Friday";
    const [ad] = only(
      "local-ad",
      encode({ command: "local-ad", template, values: { what: "[red]" }, align: "center" }).commands,
    );
    assert.deepEqual(ad.lines[0].text, [
      { text: "Sale", color: "yellow", background: "black" },
      { text: " [red]", color: "white", background: "black" },
    ]);
    assert.deepEqual(
      ad.lines.slice(1).map(({ text, align }) => [text[0].text, align]),
      [
        ["Everything in the garden centre must go", "center"],
        ["by Friday", "center"],
      ],
    );
  });

  it("use a template in place of the text beside it, and say so", () => {
    const top = encode({ command: "topline", text: "A", template: "B" }, "epg-jr");
    assert.deepEqual(
      [top.hex, top.warnings],
      [addressed(framed("T", "B")), "text was ignored, because there is a template."],
    );
    const ad = encode({ command: "local-ad", lines: "A", template: "B" }, "epg-jr");
    assert.deepEqual(
      [ad.hex, ad.warnings],
      [addressed(framed("L", "\x01B")), "lines was ignored, because there is a template."],
    );
  });

  it("do not break an ad at a no-break space", () => {
    const [ad] = only(
      "local-ad",
      encode({ command: "local-ad", lines: "Fresh potatoes today, in big bags of 20\u00a0kg" }).commands,
    );
    assert.deepEqual(
      ad.lines.map(({ text }) => text),
      ["Fresh potatoes today, in big bags of", "20 kg"],
    );
  });

  it("give an empty lineup one hidden row, since Esquire would read on past its end", () => {
    const { hex: bytes } = encode({ command: "lineup", date: "2027-05-18", channels: [] });
    assert.equal(bytes, addressed(framed("C", "\x8a\x12\x01NONE\x14\0\0\0\0\0\0\x01NONE")));
  });

  it("say what was replaced or will be ignored", () => {
    const { hex: bytes, warnings } = encode({ command: "topline", text: "Café | 21° “hot”" });
    assert.equal(bytes, addressed(framed("T", 'Cafe / 21^ "hot"')));
    assert.match(warnings, /ignores topline[^]*"é"[^]*"\|"/);
    assert.match(encode({ command: "local-ad", lines: "A", color: "red" }, "epg-jr").warnings, /cannot have colours/);
    assert.match(
      encode({ command: "lineup", date: "2001-01-01", channels: [] }).warnings,
      /drops lineup for 2001-01-01/,
    );
    assert.match(encode({ command: "new-look", use24Hours: true }, "amiga-1994").warnings, /no setting use24Hours/);
  });

  it("keep to the manual's attribute bits on amiga-1994", () => {
    const flags = { movie: true, sports: true, highlight: true, tag: true, repeat: true };
    const program = encode({ command: "program", source: "A", text: "B", ...flags }, "amiga-1994");
    assert.match(program.hex, /4112034200/);
    assert.match(program.warnings, /no setting highlight/);
    const channel = { source: "A", payPerView: true, ditto: true, stereo: true };
    const lineup = encode({ command: "lineup", channels: [channel] }, "amiga-1994");
    assert.match(lineup.hex, /121141014100/);
    assert.match(lineup.warnings, /no setting ditto[^]*no setting stereo/);
  });

  const channels = (count) => Array.from({ length: count }, (_, at) => ({ source: `SRC${at}`, number: at }));
  for (const [payload, code, message, model] of [
    [{ command: "topline", text: "x".repeat(41) }, "TOO_LARGE", /text takes 41 bytes.*40/],
    [{ command: "local-ad", lines: "word ".repeat(70) }, "TOO_LARGE", /lines takes .* 304/],
    [{ command: "local-ad", lines: "x".repeat(900_000) }, "TOO_LARGE", /lines/],
    [{ command: "program", source: "ABCDEF", text: "x".repeat(502) }, "TOO_LARGE", /501/],
    [{ command: "lineup", channels: channels(37) }, "TOO_LARGE", /takes 36/, "epg-jr"],
    [{ command: "lineup", channels: channels(120) }, "TOO_LARGE", /channels takes/, "amiga-1994"],
    [{ command: "download", fileName: "DF0:A", data: Buffer.alloc(2 ** 20 + 1) }, "TOO_LARGE", /data/],
    [{ command: "local-ad", number: 46, lines: "A" }, "UNSUPPORTED", /1 to 45/],
    [{ command: "new-look" }, "UNSUPPORTED", /has no new-look/, "epg-jr"],
    [{ command: "daylight-saving" }, "UNSUPPORTED", /has no daylight-saving/, "amiga-1994"],
    [{ command: "download", fileName: "DF0:NAT01.GRF", data: "" }, "UNSUPPORTED", /national/],
    [{ command: "local-ad", lines: "A", start: "03:00", stop: "07:00" }, "INVALID_PAYLOAD", /across 05:00/],
    [{ command: "local-ad" }, "INVALID_PAYLOAD", /lines is missing/],
    [{ command: "clock", time: "01/02/2027 10:00" }, "INVALID_PAYLOAD", /ambiguous/],
    [[{ command: "reset" }, { command: "save" }], "INVALID_PAYLOAD", /must come last/],
    [[{ command: "save" }, { command: "topline", txt: "A" }], "INVALID_PAYLOAD", /Did you mean "text"/],
    [Array(2).fill({ command: "raw", bytes: Buffer.alloc(700_000) }), "TOO_LARGE", /commands takes more than/],
    [Array(1001).fill({ command: "save" }), "TOO_LARGE", /1000 entries/],
    [[], "INVALID_PAYLOAD", /commands is empty/],
  ]) {
    it(`refuse with ${code}: ${message.source}`, () =>
      assert.throws(() => encode(payload, model), refusal(code, message)));
  }
});
