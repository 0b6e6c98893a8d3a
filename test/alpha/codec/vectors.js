// Frames from the manufacturer's manual and from other software (named by its GitHub repository), each with the
// payload that must give it and the meaning that must be read from it.
const { alpha } = require("../../..");

const PRISM = { model: "betabrite-prism" };
const SUM = { checksum: true };
const HOLD = { mode: "hold", position: "middle" };
const BARE = { text: "HELLO", mode: "none" };
const ARROW =
  "000000000 000000000 000100000 000110000 000111000 000111100 111111110 111111112 111111110 000111100 000111000 000110000 000100000 000000000 000000000".split(
    " ",
  );
const FILES = [
  { kind: "text", label: "A", locked: false, size: 256 },
  { kind: "dots", label: "m", locked: false, height: 7, width: 60, colors: "1" },
  { kind: "string", label: "l", locked: true, size: 10 },
];
const TARGETS = [..."12345"].map((label) => ({ kind: "text", label, locked: false, size: 100, never: true }));
const LOGO = { label: "LOGO00001", width: 2, height: 2, colors: "rgb", locked: false };
const IDLE = {
  on: false,
  value: 0,
  unit: "minutes",
  direction: "up",
  step: 1,
  target: 0,
  targetFiles: [],
  reload: false,
  initial: 0,
  weekends: true,
  minute: 0,
  hour: 0,
};

/** The examples leave the colour to the sign, which we do only on request. */
const text = (payload, options) => () => alpha.encodeText({ color: "none", ...payload }, options);
const string = (payload) => () => alpha.encodeString(payload);
const picture = (payload, options) => () => alpha.encodePicture(payload, options);
const command = (payload, options) => () => alpha.encodeCommand(payload, options);

/** What an emulated 4120C answers to `read` after it has taken `write`. */
const answer = (write, read) => () => {
  const sign = alpha.createEmulator({ model: "4120c" });
  const frame = (body) => Buffer.from(`\x01Z00\x02${body}\x04`, "latin1");
  for (const body of ["E$CAU0100FF002BL00200000aBL00200000PDU0F092000", write]) sign.write(frame(body));
  return sign.write(frame(read));
};

function image(rows) {
  const pixels = [...rows.join("")].map((value) => ["000000ff", "ff0000ff", "00ff00ff", "ffc000ff"][value]);
  return { width: rows[0].length, height: rows.length, data: Buffer.from(pixels.join(""), "hex") };
}

const wrote = (label, ...spans) => ({
  command: "write-text",
  label,
  text: spans.map((span) => span.text ?? "").join(""),
  spans,
});
const stored = (label, value) => ({ ...wrote(label, { text: value }), command: "write-string" });
const drew = (label, rows) => ({ command: "write-picture", label, width: rows[0].length, height: rows.length, rows });
const HELLO = wrote("A", { text: "HELLO" });

module.exports = [
  {
    name: "string-step1-memory",
    source: "manual, Table 29",
    nuls: 5,
    frame: "\x01Z00\x02E$AAU0400FF001BL00200000\x04",
    encode: command({
      command: "set-memory",
      files: [
        { label: "A", size: 1024 },
        { kind: "string", label: "1", size: 32 },
      ],
    }),
    meaning: [
      {
        command: "set-memory",
        files: [
          { kind: "text", label: "A", locked: false, size: 1024 },
          { kind: "string", label: "1", locked: true, size: 32 },
        ],
      },
    ],
  },
  {
    name: "string-step2-text",
    source: "manual, Table 30",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b bThe count is \x101\x04",
    encode: text({ text: "The count is ", string: "1", mode: "hold" }),
    meaning: [wrote("A", { text: "The count is ", ...HOLD }, { string: "1", ...HOLD })],
  },
  {
    name: "string-step3-value",
    source: "manual, Table 31",
    nuls: 5,
    frame: "\x01Z00\x02G1364\x04",
    encode: string({ text: 364 }),
    meaning: [stored("1", "364")],
  },
  {
    name: "sample-c-program",
    source: "manual, section 4.5.1",
    nuls: 20,
    frame: "\x01Z00\x02AA\x1b bHELLO\x04",
    encode: text({ text: "HELLO" }),
    meaning: [wrote("A", { text: "HELLO", ...HOLD })],
  },
  {
    name: "hello-all",
    source: "manual, Table 34",
    nuls: 5,
    frame: "\x01Z00\x02AAHELLO\x04",
    encode: text(BARE),
    meaning: [HELLO],
  },
  {
    name: "hello-one-line-02",
    source: "manual, Table 35",
    nuls: 5,
    frame: "\x01102\x02AAHELLO\x04",
    encode: text({ ...BARE, typeCode: "1", address: "02" }),
    meaning: [HELLO],
  },
  {
    name: "hello-7000-wildcard",
    source: "manual, Table 36",
    nuls: 5,
    frame: "\x01l1?\x02AAHELLO\x04",
    encode: text({ ...BARE, typeCode: "l", address: "1?" }),
    meaning: [HELLO],
  },
  {
    name: "hello-checksum",
    source: "manual, Table 37",
    nuls: 5,
    frame: "\x01Z00\x02AAHELLO\x0301FB\x04",
    encode: text(BARE, SUM),
    meaning: [HELLO],
  },
  {
    name: "nested-checksums",
    source: "manual, Table 38",
    nuls: 5,
    frame: "\x01Z00\x02E'S\x0300C4\x02AAHELLO\x0301FB\x04",
    encode: command({ command: "raw", bytes: Buffer.from("E'S\x02AAHELLO") }, SUM),
    meaning: [{ command: "set-time-format", timeFormat: "12-hour" }, HELLO],
  },
  {
    name: "nested-no-checksums",
    source: "manual, Table 39",
    nuls: 5,
    frame: "\x01Z00\x02E'S\x03\x02AAHELLO\x03\x04",
    encode: command({ command: "raw", bytes: Buffer.from("E'S\x02AAHELLO") }),
    meaning: [{ command: "set-time-format", timeFormat: "12-hour" }, HELLO],
  },
  {
    name: "multiple-addresses",
    source: "manual, Table 40",
    nuls: 5,
    frame: "\x01a01,r1?,U26\x02AAHELLO\x04",
    encode: text({ ...BARE, typeCode: "a,r,U", address: "01,1?,26" }),
    meaning: [HELLO],
  },
  {
    name: "read-text",
    source: "manual, Table 41",
    nuls: 5,
    frame: "\x01Z06\x02BC\x04",
    encode: command({ command: "read-text", label: "C", address: "06" }),
    meaning: [{ command: "read-text", label: "C" }],
  },
  {
    name: "read-text-reply",
    source: "manual, Table 42",
    nuls: 20,
    frame: "\x01000\x02ACFILE C\x03020C\x04",
    encode: answer("ACFILE C", "BC"),
    meaning: [wrote("C", { text: "FILE C" })],
  },
  {
    name: "rotate-bottom",
    source: "manual, Table 43",
    nuls: 5,
    frame: "\x01Z00\x02AD\x1b&aHELLO\x04",
    encode: text({ label: "D", text: "HELLO", mode: "rotate", position: "bottom" }),
    meaning: [wrote("D", { text: "HELLO", mode: "rotate", position: "bottom" })],
  },
  {
    name: "text-and-graphics",
    source: "manual, Table 44",
    nuls: 5,
    frame: '\x01Z00\x02A>\x1b"n2Hello There\x1b"a\x1b&n8\x04',
    encode: text({ label: ">", template: "[top][snow]Hello There[exit=rotate][bottom][welcome]" }),
    meaning: [
      wrote(
        ">",
        { text: "Hello There", mode: "snow", position: "top" },
        { mode: "rotate", position: "top" },
        { mode: "welcome", position: "bottom" },
      ),
    ],
  },
  {
    name: "counter-value",
    source: "manual, Table 45",
    nuls: 5,
    frame: '\x01h00\x02A1\x1b"bCongratulations!\r\bz days without an accident!\x04',
    encode: text({
      label: "1",
      typeCode: "h",
      position: "top",
      mode: "hold",
      template: "Congratulations!\n[counter=1] days without an accident!",
    }),
    meaning: [
      wrote(
        "1",
        ...[{ text: "Congratulations!\n" }, { counter: 1 }, { text: " days without an accident!" }].map((span) => ({
          ...span,
          mode: "hold",
          position: "top",
        })),
      ),
    ],
  },
  {
    name: "priority-write",
    model: "4120c",
    source: "manual, Table 46",
    nuls: 5,
    frame: "\x01Z00\x02A0\x1b c\x1a9EMERGENCY\x04",
    encode: text({ priority: true, text: "EMERGENCY", mode: "flash", font: "full" }),
    meaning: [wrote("0", { text: "EMERGENCY", font: "full", mode: "flash", position: "middle" })],
  },
  {
    name: "priority-release",
    source: "manual, Table 47",
    nuls: 5,
    frame: "\x01Z00\x02A0\x04",
    encode: text({ priority: true, text: "" }),
    meaning: [wrote("0")],
  },
  {
    name: "set-time",
    source: "manual, Table 48",
    nuls: 5,
    frame: "\x01Z00\x02E 1430\x04",
    encode: command({ command: "set-time", time: "14:30" }),
    meaning: [{ command: "set-time", time: "14:30" }],
  },
  {
    name: "read-weekday",
    source: "manual, Table 49",
    nuls: 5,
    frame: "\x01Z04\x02F&\x04",
    encode: command({ command: "read-day", address: "04" }),
    meaning: [{ command: "read-day" }],
  },
  {
    name: "read-weekday-reply",
    source: "manual, Table 50",
    nuls: 20,
    frame: "\x01000\x02E&6\x0300A6\x04",
    encode: answer("E&6", "F&"),
    meaning: [{ command: "set-day", day: "friday" }],
  },
  {
    name: "memory-config-1",
    source: "manual, Table 51",
    nuls: 5,
    frame: "\x01Z00\x02E$AAU0100FF00mDU073C1000lBL000A0000\x04",
    encode: command({ command: "set-memory", files: FILES }),
    meaning: [{ command: "set-memory", files: FILES }],
  },
  {
    name: "memory-config-2",
    source: "manual, Table 52",
    nuls: 5,
    frame: "\x01Z00\x02E$AAU0100FF00mDU073C1000lBL000A00001AU0064FE002AU0064FE003AU0064FE004AU0064FE005AU0064FE00\x04",
    encode: command({ command: "set-memory", files: [...FILES, ...TARGETS] }),
    meaning: [{ command: "set-memory", files: [...FILES, ...TARGETS] }],
  },
  {
    name: "write-string",
    source: "manual, Table 53",
    nuls: 5,
    frame: "\x01Z00\x02G17,345\x04",
    encode: string({ text: "7,345" }),
    meaning: [stored("1", "7,345")],
  },
  {
    name: "read-string",
    source: "manual, Table 54",
    nuls: 5,
    frame: "\x01f08\x02H2\x04",
    encode: command({ command: "read-string", label: "2", typeCode: "f", address: "08" }),
    meaning: [{ command: "read-string", label: "2" }],
  },
  {
    name: "read-string-reply",
    source: "manual, Table 55",
    nuls: 20,
    frame: "\x01000\x02G28,234,000\x030237\x04",
    encode: answer("G28,234,000", "H2"),
    meaning: [stored("2", "8,234,000")],
  },
  {
    name: "write-dots",
    source: "manual, Table 56",
    nuls: 5,
    frame:
      "\x01b00\x02IA0F09000000000\r000000000\r000100000\r000110000\r000111000\r000111100\r111111110\r111111112\r111111110\r000111100\r000111000\r000110000\r000100000\r000000000\r000000000\r\x04",
    encode: picture({ image: image(ARROW), typeCode: "b" }, { model: "4160c" }),
    meaning: [drew("A", ARROW)],
  },
  {
    name: "printable-2byte-hello",
    source: "manual, Table 8 applied to Table 34",
    nuls: 0,
    frame: ']!Z00]"AAHELLO]$',
    encode: text(BARE, { format: "printable-2" }),
    meaning: [HELLO],
  },
  {
    name: "real-4120c-dots-reply",
    source: "ellisgeek/alpha-sign-python, from a real sign",
    nuls: 26,
    frame:
      "\x01000\x02IP0F09000000000\r000000000\r000100000\r000110000\r000111000\r000111100\r111111110\r111111112\r111111110\r000111100\r000111000\r000110000\r000100000\r000000000\r000000000\r\x031BBE\x04",
    encode: answer(`IP0F09${ARROW.join("\r")}`, "JP"),
    meaning: [drew("P", ARROW)],
  },
  {
    name: "real-4120c-general-info",
    source: "ellisgeek/alpha-sign-python, from a real sign",
    nuls: 26,
    frame: '\x01000\x02E"10184403O12060058S0070C8,705D\x030687\x04',
    meaning: [
      {
        command: "info",
        firmware: "10184403",
        revision: "O",
        released: "2006-12",
        time: "00:58",
        timeFormat: "12-hour",
        speaker: true,
        pool: 28872,
        free: 28765,
      },
    ],
  },
  {
    name: "real-betabrite-string-reply",
    source: "mjaksn/readerboard, from a real sign",
    nuls: 20,
    frame: "\x01000\x02GaREAD ME\x03027B\x04",
    encode: answer("GaREAD ME", "Ha"),
    meaning: [stored("a", "READ ME")],
  },
  {
    name: "network-query-reply",
    source: "ellisgeek/alpha-sign-python",
    nuls: 20,
    frame: "\x01000\x02E-a0F@\x03018E\x04",
    encode: answer("E70F", "F-"),
    meaning: [{ command: "sign-found", address: "0F", typeCode: "a", models: ["4120c"], errors: [] }],
  },
  {
    name: "clear-memory",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02E$\x04",
    encode: command({ command: "clear-memory" }),
    meaning: [{ command: "clear-memory" }],
  },
  {
    name: "soft-reset",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02E,\x04",
    encode: command({ command: "soft-reset" }),
    meaning: [{ command: "soft-reset" }],
  },
  {
    name: "tone-programmable",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02E(24052\x04",
    encode: command({ command: "tone", pitch: 64, duration: 500, times: 3 }),
    meaning: [{ command: "tone", pitch: 64, duration: 500, times: 3 }],
  },
  {
    name: "run-sequence",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02E.TUAB\x04",
    encode: command({ command: "set-run-sequence", labels: ["A", "B"] }),
    meaning: [{ command: "set-run-sequence", labels: ["A", "B"], order: "timed", locked: false }],
  },
  {
    name: "rgb-text",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b b\x1cZCC66FFHi\x04",
    encode: text({ text: "Hi", color: "#cc66ff" }, PRISM),
    meaning: [wrote("A", { text: "Hi", color: "#cc66ff", ...HOLD })],
  },
  {
    name: "rgb-shadow-text",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b b\x1cZFF0000\x1cY00FF00\x1a7Hi\x04",
    encode: text({ text: "Hi", color: "#f00", shadowColor: "#00FF00", font: "seven-shadow" }, PRISM),
    meaning: [wrote("A", { text: "Hi", color: "#ff0000", shadowColor: "#00ff00", font: "seven-shadow", ...HOLD })],
  },
  {
    name: "rgb-dots-allocate",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02E8LOGO00001U00020002080000\x04",
    encode: command({ command: "set-picture-memory", pictures: [LOGO] }, PRISM),
    meaning: [{ command: "set-picture-memory", pictures: [LOGO] }],
  },
  {
    name: "rgb-dots-write",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02KLOGO0000100020002FF000000FF00\r0000FFFFFFFF\r\x04",
    encode: picture(
      {
        label: "LOGO00001",
        image: { width: 2, height: 2, data: Buffer.from("ff0000ff00ff00ff0000ffffffffffff", "hex") },
      },
      PRISM,
    ),
    meaning: [{ ...drew("LOGO00001", ["FF000000FF00", "0000FFFFFFFF"]), width: 2 }],
  },
  {
    name: "rgb-dots-call",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b b\x1fLLOGO000010000\x04",
    encode: text({ picture: "LOGO00001" }, PRISM),
    meaning: [wrote("A", { picture: "LOGO00001", ...HOLD })],
  },
  {
    name: "large-dots-write",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02MBIGPIC00100020003120\r031\r\x04",
    encode: picture({ label: "BIGPIC001", image: image(["120", "031"]) }, { model: "7120c" }),
    meaning: [drew("BIGPIC001", ["120", "031"])],
  },
  {
    name: "small-dots-write",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02I10203120\r031\r\x04",
    encode: picture({ label: "1", image: image(["120", "031"]) }),
    meaning: [drew("1", ["120", "031"])],
  },
  {
    name: "fill-heart",
    source: "newscientist101/alphasign",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b0bI\blU\x04",
    encode: text({ text: "I♥U", position: "fill" }, PRISM),
    meaning: [wrote("A", { text: "I♥U", mode: "hold", position: "fill" })],
  },
  {
    name: "set-date",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z00\x02E;070426\x04",
    encode: command({ command: "set-date", date: "2026-07-04" }),
    meaning: [{ command: "set-date", date: "2026-07-04" }],
  },
  {
    name: "run-time-table",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z00\x02E)A3066\x04",
    encode: command({ command: "set-run-time", start: "08:00", stop: "5:00 pm" }),
    meaning: [{ command: "set-run-time", files: [{ label: "A", start: "08:00", stop: "17:00" }] }],
  },
  {
    name: "dimming-register",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z00\x02E/0503\x04",
    model: "solar-96",
    encode: command({ command: "set-dimming-level", threshold: 5, brightness: 58 }, { model: "solar-96" }),
    meaning: [{ command: "set-dimming-level", threshold: 5, brightness: "58" }],
  },
  {
    name: "ack-nak-on",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z00\x02Es1\x04",
    encode: command({ command: "set-acknowledge", enabled: true }, PRISM),
    meaning: [{ command: "set-acknowledge", enabled: true }],
  },
  {
    name: "read-error-register",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z01\x02F*\x030075\x04",
    encode: command({ command: "read-errors", address: 1 }, SUM),
    meaning: [{ command: "read-errors" }],
  },
  {
    name: "network-query",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: "\x01Z00\x02F-\x030078\x04",
    encode: command({ command: "discover" }, SUM),
    meaning: [{ command: "discover" }],
  },
  {
    name: "read-general-info",
    source: "lancereinsmith/alphasignpy",
    nuls: 5,
    frame: '\x01Z00\x02F"\x04',
    encode: command({ command: "read-info" }),
    meaning: [{ command: "read-info" }],
  },
  {
    name: "tone-continuous",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02E(0\x04",
    encode: command({ command: "long-beep" }),
    meaning: [{ command: "long-beep" }],
  },
  {
    name: "tone-three-beeps",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02E(1\x04",
    encode: command({ command: "beep" }),
    meaning: [{ command: "beep" }],
  },
  {
    name: "clear-error-register",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02E4\x04",
    encode: command({ command: "clear-errors" }),
    meaning: [{ command: "clear-errors" }],
  },
  {
    name: "run-day-table",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02E2A26\x04",
    encode: command({ command: "set-run-days", days: "weekdays" }),
    meaning: [
      {
        command: "set-run-days",
        files: [{ label: "A", days: ["monday", "tuesday", "wednesday", "thursday", "friday"] }],
      },
    ],
  },
  {
    name: "nested-strings",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02Ga12\x03\x02Gb34\x04",
    encode: command({ command: "raw", bytes: Buffer.from("Ga12\x02Gb34") }),
    meaning: [stored("a", "12"), stored("b", "34")],
  },
  {
    name: "string-call-degree",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b b\x10t\bIF\x04",
    encode: text({ template: "[string=t]°F" }),
    meaning: [wrote("A", { string: "t", ...HOLD }, { text: "°F", ...HOLD })],
  },
  {
    name: "explode-left-hold",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame: "\x01Z00\x02AA\x1b1u\x0f0AGO\x04",
    encode: text({ text: "GO", mode: "explode", position: "left", stay: 10000 }, PRISM),
    meaning: [wrote("A", { text: "GO", stay: 10000, mode: "explode", position: "left" })],
  },
  {
    name: "set-counters",
    source: "darinfranklin/bbxml",
    nuls: 5,
    frame:
      "\x01Z00\x02E51CCFF0000000000000000010000001200000365100000264FF0000000000000000010000000000000000000000364FF0000000000000000010000000000000000000000464FF0000000000000000010000000000000000000000564FF0000000000000000010000000000000000000000\x04",
    encode: command({
      command: "set-counters",
      counters: [{ counter: 1, unit: "days", value: 12, target: 365, targetFiles: 1 }],
    }),
    meaning: [
      {
        command: "set-counters",
        counters: [
          { ...IDLE, counter: 1, on: true, unit: "days", value: 12, target: 365, targetFiles: ["1"] },
          ...[2, 3, 4, 5].map((counter) => ({ ...IDLE, counter })),
        ],
      },
    ],
  },
  {
    name: "printable-3byte-priority",
    source: "darinfranklin/bbxml",
    nuls: 0,
    frame: "_01Z00_02A0BetaBrite_04",
    encode: text({ ...BARE, text: "BetaBrite", priority: true }, { format: "printable-3" }),
    meaning: [wrote("0", { text: "BetaBrite" })],
  },
  {
    name: "printable-3byte-escapes",
    source: "darinfranklin/bbxml",
    nuls: 0,
    frame: '_01Z00_02AA_1B"b_1C1a_5Fb[1_5D_04',
    encode: text({ text: "a_b[1]", position: "top", color: "red" }, { format: "printable-3" }),
    meaning: [wrote("A", { text: "a_b[1]", color: "red", mode: "hold", position: "top" })],
  },
];
