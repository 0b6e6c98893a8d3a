// Records with their meanings, as [name, hex, meaning, link fields]. Addresses count cells from 0.
const at = (address) => ({ row: Math.floor(address / 80) + 1, col: (address % 80) + 1 });
const go = (address) => ({ order: "set-address", ...at(address) });
const text = (characters) => ({ order: "text", text: characters });
const start = (attribute) => ({ order: "start-field", ...attribute });
const repeat = (address, character) => ({ order: "repeat", ...at(address), text: character });
const write = (control, ...orders) => ({ command: "write", control, orders });
const eraseWrite = (...orders) => ({ command: "erase-write", control: { unlock: true, resetModified: true }, orders });
const sent = (key, cursor, fields = {}) => ({
  key,
  cursor: at(cursor),
  fields: Object.entries(fields).map(([address, typed]) => ({ ...at(Number(address)), text: typed })),
});

const CURSOR = { order: "insert-cursor" };
const TAB = { order: "program-tab" };
const LABEL = start({ protected: true });
const SKIP = start({ protected: true, numeric: true });
const UNLOCK = { unlock: true };
const EBCDIC = { addressTable: "ebcdic" };
const ERASE_INPUT = { command: "erase-all-unprotected", orders: [] };
const FORM = eraseWrite(
  ...[go(0), LABEL, text("ORDER")],
  ...[go(160), LABEL, text("Name"), go(169), start({}), CURSOR, go(180), SKIP],
  ...[go(240), LABEL, text("Qty"), go(249), start({ numeric: true }), go(253), SKIP],
  ...[go(320), LABEL, text("PIN"), go(329), start({ hidden: true }), go(334), SKIP],
);
const FILLED = { 170: "Ada", 250: "12", 330: "4711" };
const SYMBOLS = sent("enter", 14, { 1: "ÆØÅæøå[]!@#$^" });

// Derived from the rules of the FORMAT 8000 manual (RCSL 52-AA494, sections 3.1 and 3.2, appendices A and C to G), and
// not observed on a device. They are bare records, for terminal 0/0 unless they say otherwise.
const NATIVE_OUT = [
  ["erase-write-hello", "40401b35c311404048454c4c4f", eraseWrite(go(0), text("HELLO"))],
  [
    "form-manual",
    "40401b35c31140401d604f5244455211c22d1d604e616d6511c2e91d401311c2341df011c3301d6051747911c3391d5011c3b01df011c5401d6050494e11c5c91d4c11c54e1df0",
    FORM,
  ],
  [
    "form-ebcdic",
    "40401b35c31140401d604f5244455211c2601d604e616d6511c2e91d401311c2f41df011c3f01d6051747911c3f91d5011c37d1df011c5401d6050494e11c5c91d4c11c54e1df0",
    FORM,
    EBCDIC,
  ],
  ["alarm", "c14a1b31c6", { unit: "1/10", ...write({ alarm: true, unlock: true }) }],
  ["erase-all-unprotected", "c25f1b3f", { unit: "2/31", ...ERASE_INPUT }],
  ["erase-write-no-wcc", "40401b35", { command: "erase-write", orders: [] }],
  ["repeat", "40401b314011c15014c22d2d", write({}, go(80), repeat(160, "-"))],
  [
    "erase-unprotected-to",
    "40401b31c211c28912c33d",
    write(UNLOCK, go(170), { order: "erase-unprotected", ...at(254) }),
  ],
  ["program-tab", "40401b31c21140400941093113", write(UNLOCK, go(0), TAB, text("A"), TAB, text("1"), CURSOR)],
  ["danish", "40401b35c35b5c5d7b7c7d", eraseWrite(text("ÆØÅæøå"))],
  ["address-31-manual", "40401b314011405f13", write({}, go(31), CURSOR)],
  ["address-32-manual", "40401b314011402d13", write({}, go(32), CURSOR)],
  ["address-41-manual", "40401b31401140e913", write({}, go(41), CURSOR)],
  ["address-45-manual", "40401b314011406d13", write({}, go(45), CURSOR)],
  ["address-59-manual", "40401b314011407e13", write({}, go(59), CURSOR)],
  ["address-1919-manual", "40401b3140115d2213", write({}, go(1919), CURSOR)],
  ["address-1919-ebcdic", "40401b3140115d7f13", write({}, go(1919), CURSOR), EBCDIC],
  ["framed-eau", "0240401b3f03", ERASE_INPUT],
];
const NATIVE_IN = [
  ["send-filled-manual", "4040b0c28911c28941646111c33a313211c54a34373131", sent("enter", 170, FILLED)],
  ["send-filled-ebcdic", "4040b0c26a11c26a41646111c37a313211c54a34373131", sent("enter", 170, FILLED), EBCDIC],
  ["pf3-filled", "404033c28911c28941646111c33a313211c54a34373131", sent("pf3", 170, FILLED)],
  ["pf10-untouched", "40c13ac1d1", { unit: "0/1", ...sent("pf10", 81) }],
  ["pf11-untouched", "40c17ec1d1", { unit: "0/1", ...sent("pf11", 81) }],
  ["pf12-untouched", "40c19fc1d1", { unit: "0/1", ...sent("pf12", 81) }],
  ["send-unformatted", "4040b040c26869", { ...sent("enter", 2), text: "hi" }],
  ["pa1", "c1d125", { unit: "1/17", key: "pa1" }],
  ["pa2", "c1d1b8", { unit: "1/17", key: "pa2" }],
  ["pa3", "c1d12c", { unit: "1/17", key: "pa3" }],
  ["clear", "c1d1d8", { unit: "1/17", key: "clear" }],
  ["framed-pa1", "0240402503", { key: "pa1" }],
];

// Observed with s3270 4.1ga10 (model 3279-2, blankFill off): accepted by it, or sent by it. Telnet's framing is included.
const TN3270_OUT = [
  [
    "form",
    "f5c31140401d60d6d9c4c5d911c2601d60d581948511c2e91d401311c2f41df011c3f01d60d8a3a811c3f91d5011c37d1df011c5401d60d7c9d511c5c91d4c11c54e1df0ffef",
    FORM,
  ],
  ["unlock", "f1c2ffef", write(UNLOCK)],
  ["alarm", "f1c6ffef", write({ alarm: true, unlock: true })],
  [
    "preset-mdt",
    "f5c31140c91d61c9c4f71d4013ffef",
    eraseWrite(go(9), start({ protected: true, modified: true }), text("ID7"), start({}), CURSOR),
  ],
  [
    "wrapped-field",
    "f5c31140c21df01140c91dc1d41df0115d7d1d4013ffef",
    eraseWrite(go(2), SKIP, go(9), start({ modified: true }), text("M"), SKIP, go(1917), start({}), CURSOR),
  ],
  ["address-14-bit", "f5c31100ffffe711077f13ffef", eraseWrite(go(255), text("X"), go(1919), CURSOR)],
  [
    "sfe-red-reverse",
    "f5c31140402903c06041f242f2c1d3c1d9d4ffef",
    eraseWrite(go(0), start({ protected: true, highlight: "reverse", color: "red" }), text("ALARM")),
  ],
  ["update-while-typing", "f1401140c1f1f27af0f0ffef", write({}, go(1), text("12:00"))],
  ["erase-all-unprotected", "6fffef", ERASE_INPUT],
  ["repeat-whole-buffer", "f1c21140c53c40c55cffef", write(UNLOCK, go(5), repeat(5, "*"))],
  ["query", "f3000501ffff02ffef", { command: "query", orders: [] }],
];
const TN3270_IN = [
  ["enter-filled", "7dc26a11c26ac1848111c37af1f211c54af4f7f1f1ffef", sent("enter", 170, FILLED)],
  ["pf3-filled", "f3c26a11c26ac1848111c37af1f211c54af4f7f1f1ffef", sent("pf3", 170, FILLED)],
  ["pf12-filled", "7cc26a11c26ac1848111c37af1f211c54af4f7f1f1ffef", sent("pf12", 170, FILLED)],
  ["pf24-filled", "4cc26a11c26ac1848111c37af1f211c54af4f7f1f1ffef", sent("pf24", 170, FILLED)],
  ["pa1-filled", "6cffef", { key: "pa1" }],
  ["pa2-filled", "6effef", { key: "pa2" }],
  ["pa3-filled", "6bffef", { key: "pa3" }],
  ["clear-filled", "6dffef", { key: "clear" }],
  ["enter-unformatted", "7d40c28889ffef", { ...sent("enter", 2), text: "hi" }],
  ["enter-untouched", "7dc26affef", sent("enter", 170)],
  ["enter-emptied", "7dc26a11c26affef", sent("enter", 170, { 170: "" })],
  ["enter-null-gap", "7dc26e11c26a8182ffef", sent("enter", 174, { 170: "ab" })],
  ["enter-letter-in-numeric", "7dc37b11c37aa7ffef", sent("enter", 251, { 250: "x" })],
  ["enter-preset-mdt", "7d404e11404ac9c4f7ffef", sent("enter", 14, { 10: "ID7" })],
  ["enter-wrapped-field", "7d404a11404ad4115d7ee6e7e8e9ffef", sent("enter", 10, { 10: "M", 1918: "WXYZ" })],
  ["characters-cp037", "7d404e1140c19e80679c7047babb5a7c7b5bb0ffef", SYMBOLS],
  ["characters-cp277", "7d404e1140c17b7c5bc06ad09e9f4f804a675fffef", SYMBOLS, { codePage: "277" }],
  ["characters-bracket", "7d404e1140c19e80679c7047adbd5a7c7b5bb0ffef", SYMBOLS, { codePage: "bracket" }],
];
/** What the host says, and what the client answers. */
const NEGOTIATION = [
  ["fffd18", "fffb18"],
  ["fffa1801fff0", "fffa180049424d2d333237392d322d45fff0"],
  ["fffd19fffb19", "fffb19fffd19"],
  ["fffd00fffb00", "fffb00fffd00"],
];
const ATTN = "fff3";
/** From a client of 80 columns, 24 rows and code page 277. */
const QUERY_REPLY =
  "88000e81808081848586878895a1a60017818101000050001801000a02e50002006f090c07800008818400078000001b81858200090c000000000700100002b901150100f103c3013600268186001000f4f1f1f2f2f3f3f4f4f5f5f6f6f7f7f8f8f9f9fafafbfbfcfcfdfdfefeffffffff000f81870500f0f1f1f2f2f4f4f8f800078188000102000c81950000400040000101001281a1000000000000000006a7f3f2f7f0001181a600000b01000050001800500018ffef";

module.exports = { ATTN, NATIVE_IN, NATIVE_OUT, NEGOTIATION, QUERY_REPLY, TN3270_IN, TN3270_OUT };
