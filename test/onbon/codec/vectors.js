// Frames from outside this project. None was captured from a real controller.
const PRINTED = "Printed in Onbon's fifth-generation dynamic area manual, 5.5.1";
const DERIVED = "Derived from the manual's rules";
const JAVA_SDK = "Written by Onbon's Java SDK bx05 0.5.200518A (github.com/boolkin/onbon_bx05)";
const JAVA_LAYOUT = "Derived from the message layout of Onbon's Java SDK";
const C_SDK = "Written by Onbon's Linux C SDK of February 2021 (github.com/onbonlab/bx.dual.linux.cplus)";

const UPDATES = [
  {
    name: "update-mono",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: { width: 16, height: 2, pages: [{ rows: ["R..............R", "RRRR....RRRR...."] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000000003c000100000100000000100000000010000200000100110000000002000a6400011000000000007ffe0f0fae165a",
  },
  {
    name: "update-mono-x35",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: {
      area: 1,
      runMode: "loop-until-timeout",
      timeout: 30_000,
      playMode: "with-programs",
      left: 35,
      top: 4,
      width: 10,
      height: 2,
      pages: [{ rows: ["RRRRRRRRRR", "R........R"] }],
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000001021e00010000000000000010230004000a000200000100110000000002000a6400010a0000000000e007eff748f15a",
  },
  {
    name: "update-escaped-pixels",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: {
      width: 32,
      height: 1,
      pages: [{ rows: [".R.RR.R..R.RR..RR.R..R.RR.R..R.."], effect: "static", speed: 0, stay: 0 }],
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000000003c0001000001000000001000000000200001000001001100000000010000000001200000000000a602a6015b025b0195d25a",
  },
  {
    name: "update-two-page-scroll",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: {
      width: 8,
      height: 1,
      pages: [
        { rows: ["RR..RR.."], effect: "scroll-left", speed: 5, stay: 0 },
        { rows: ["RRR....."], effect: "scroll-left", speed: 5, stay: 0, scrollWidth: 5 },
      ],
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000004500000001a70000003c00000000003c0001000001000000001000000000080001000002000e00000000040005000001080000000000330e000000000400050000010500000000001fe9935a",
  },
  {
    name: "update-border",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: { width: 16, height: 4, border: "clockwise", pages: [{ rows: ["RRRRRRRRRRRRRR", "R............R"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000004000000001a70000003700000000003c00010000010000000010000000001000040001010a010100000f0f0f0f0100110000000002000a6400011000000000008001bffd57235a",
  },
  {
    name: "update-two-colour",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "dual" },
    area: { width: 16, height: 2, pages: [{ rows: ["RG.Y........RRGG", "YYYY....GGGGRRRR"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003a00000001a70000003100000000003c000100000100000000100000000010000200000100150000000002000a6400011000000000006faff3fc0f0ff00fc5555a",
  },
  {
    name: "update-two-colour-x35",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "dual" },
    area: { left: 35, width: 10, height: 1, pages: [{ rows: ["RGY.RGY.RG"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000000003c00010000010000000010230000000a000100000100110000000002000a6400010a0000000000eaf3af376eca5a",
  },
  {
    name: "update-two-colour-green-first",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "dual", swapRedGreen: true },
    area: { width: 16, height: 2, pages: [{ rows: ["RG.Y........RRGG", "YYYY....GGGGRRRR"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003a00000001a70000003100000000003c000100000100000000100000000010000200000100150000000002000a640001100000000000af6ffcf30f0f0ff05c475a",
  },
  {
    name: "update-rgb565",
    source: DERIVED,
    options: { model: "bx-5q1", colors: "rgb" },
    area: { left: 3, width: 3, height: 2, pages: [{ rows: ["RGB", "W.o"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005611000000003e00000001a70000003500000000003c000100000100000000100300000003000200000100190000000002000a64000103000000000000f8e0071f00ffff000008fc10ff5a",
  },
  {
    name: "update-bgr565",
    source: DERIVED,
    options: { model: "bx-5q1", colors: "rgb", swapRedBlue: true },
    area: { left: 3, width: 3, height: 2, pages: [{ rows: ["RGB", "W.o"] }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005611000000003e00000001a70000003500000000003c000100000100000000100300000003000200000100190000000002000a6400010300000000001f00e00700f8ffff00001f44db765a",
  },
  {
    name: "update-linked-programs-fallback-page",
    source: DERIVED,
    options: { model: "bx-5e2", colors: "mono" },
    area: {
      area: 3,
      runMode: "loop-then-fallback",
      timeout: 300_000,
      programs: [0, 2],
      playMode: "with-programs",
      width: 8,
      height: 1,
      pages: [{ rows: ["RRRR...."] }, { rows: ["R.R.R.R."] }],
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000004900000001a70000004000000003032c010002000000020000000000001000000000080001000002000e0000000002000a6400010800000000000f0e0000000002000a64000108000000000055369a5a",
  },
  {
    name: "vendor-java-update-mono",
    source: JAVA_SDK,
    options: { model: "bx-5e2", colors: "mono" },
    area: { width: 16, height: 2, pages: [{ rows: ["R..............R", "RRRR....RRRR...."] }] },
    hex: "a5a5a5a5a5a5a5a501000080f0005402000000003600000001a70031002d00000000003c000100000100000000100000000010000200000100110000000002000a6400011000000000007ffe0f0fcb7b5a5a",
  },
  {
    name: "vendor-java-update-border",
    source: JAVA_SDK,
    options: { model: "bx-5e2", colors: "mono" },
    area: { width: 16, height: 4, border: "clockwise", pages: [{ rows: ["RRRRRRRRRRRRRR", "R............R"] }] },
    hex: "a5a5a5a5a5a5a5a501000080f0005402000000004000000001a7003b003700000000003c00010000010000000010000000001000040001010a010100000f0f0f0f0100110000000002000a6400011000000000008001bffdac195a5a",
  },
  {
    name: "vendor-java-update-rgb565",
    source: JAVA_SDK,
    options: { model: "bx-5q1", colors: "rgb" },
    area: { left: 3, width: 3, height: 2, pages: [{ rows: ["RGB", "W.o"] }] },
    hex: "a5a5a5a5a5a5a5a501000080f0005611000000003e00000001a70039003500000000003c000100000100000000100300000003000200000100190000000002000a64000103000000000000f8e0071f00ffff000008fcea245a5a",
  },
  {
    name: "vendor-c-update-mono",
    source: C_SDK,
    options: { model: "bx-5e2", colors: "mono" },
    area: { width: 16, height: 2, pages: [{ rows: ["R..............R", "RRRR....RRRR...."], scrollWidth: 0 }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000000003c000100000100000000100000000010000200000100110000000002000a6400010000000000007ffe0f0faf835a",
  },
  {
    name: "vendor-c-update-mono-x35",
    source: C_SDK,
    options: { model: "bx-5e2", colors: "mono" },
    area: { left: 35, top: 4, width: 10, height: 2, pages: [{ rows: ["RRRRRRRRRR", "R........R"], scrollWidth: 0 }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a70000002d00000000003c00010000010000000010230004000a000200000100110000000002000a640001000000000000e007eff731105a",
  },
  {
    name: "vendor-c-update-two-colour",
    source: C_SDK,
    options: { model: "bx-5e2", colors: "dual", swapRedGreen: true },
    area: { width: 16, height: 2, pages: [{ rows: ["RG.Y........RRGG", "YYYY....GGGGRRRR"], scrollWidth: 0 }] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003a00000001a70000003100000000003c000100000100000000100000000010000200000100150000000002000a640001000000000000af6ffcf30f0f0ff04d975a",
  },
];

const COMMANDS = [
  {
    name: "ping",
    source: PRINTED,
    payload: { command: "ping" },
    hex: "a5a5a5a5a5a5a5a5feff0080f000feff000000000500000001a2000000c6865a",
  },
  {
    name: "delete-all",
    source: C_SDK,
    payload: { command: "delete", areas: "all" },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000000600000001a7010000ffb87f5a",
  },
  {
    name: "delete-area-1",
    source: C_SDK,
    payload: { command: "delete", areas: [1] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000000700000001a70100000101fa2e5a",
  },
  {
    name: "delete-areas-0-2",
    source: DERIVED,
    payload: { command: "delete", areas: [0, 2] },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000000800000001a7010000020002ca065a",
  },
  {
    name: "vendor-java-delete-areas-0-2",
    source: JAVA_SDK,
    payload: { command: "delete", areas: [0, 2] },
    hex: "a5a5a5a5a5a5a5a501000080f0005402000000000800000001a7010300020002f4f15a5a",
  },
  {
    name: "brightness-fixed-7",
    source: DERIVED,
    payload: { command: "set-brightness", level: 7 },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a207310000070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707079d5a",
  },
  {
    name: "brightness-schedule",
    source: DERIVED,
    payload: {
      command: "set-brightness",
      schedule: [
        { time: "19:00", level: 3 },
        { time: "07:00", level: 15 },
      ],
    },
    decoded: {
      mode: "schedule",
      schedule: [
        { time: "00:00", level: 3 },
        { time: "07:00", level: 15 },
        { time: "19:00", level: 3 },
      ],
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a20731000103030303030303030303030303030f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f0f030303030303030303036b665a",
  },
  {
    name: "brightness-sensor-table",
    source: DERIVED,
    payload: { command: "set-brightness", mode: "sensor-table" },
    decoded: {
      table: [10, 24, 60, 148, 280, 437, 550, 693, 873, 1100, 1793, 3336, 6207, 11551, 21495, 40000].map(
        (reading, level) => ({ reading, level }),
      ),
    },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000003600000001a2073100030a0018003c0094001801b5012602b50269034c040107080d3f181f2df753409c000102030405060708090a0b0c0d0e0fe20d5a",
  },
  {
    name: "brightness-query",
    source: DERIVED,
    payload: { command: "read-brightness" },
    hex: "a5a5a5a5a5a5a5a5feff0080f0005402000000000500000001a2190000c1035a",
  },
];

const IDENTITY = {
  deviceType: 0x0254,
  firmware: "V1803120",
  configured: true,
  address: 1,
  baudCode: 1,
  swapRedBlue: false,
  brightness: 15,
  on: true,
};

const REPLIES = [
  {
    name: "ack",
    source: DERIVED,
    decoded: { reply: "ack" },
    hex: "a5a5a5a5a5a5a5a500800100f0005402000000000900000000a000000000000000d8b85a",
  },
  {
    name: "nack-wrong-controller-type",
    source: DERIVED,
    decoded: { reply: "nack", error: "wrong-controller-type" },
    hex: "a5a5a5a5a5a5a5a500800100f0005402000000000900000000a001010011000000cc955a",
  },
  {
    name: "ping-reply",
    source: JAVA_LAYOUT,
    decoded: { reply: "ping", identity: { ...IDENTITY, width: 128, height: 32, colors: "mono" } },
    hex: "a5a5a5a5a5a5a5a50080fefff0005402000000002800000000a280000000001f00540256313830333132300101000180002000010f0100000000000000000000388c5a",
  },
  {
    name: "ping-reply-version-5-header",
    source: JAVA_LAYOUT,
    decoded: { reply: "ping", identity: { ...IDENTITY, width: 512, height: 256, colors: "dual" } },
    hex: "a5a5a5a5a5a5a5a50080feff0500540200000400008496000000000000002800ae82c000a280000000001f00540256313830333132300101000100020001030f01000000000000000000005a",
  },
  {
    name: "brightness-reply-6-bytes",
    source: DERIVED,
    decoded: { reply: "brightness", sensor: 1100, mode: "sensor-table", level: 9 },
    hex: "a5a5a5a5a5a5a5a500800100f0005402000000000f00000001a2990000000006004c04000003099b015a",
  },
  {
    name: "brightness-reply-7-bytes",
    source: DERIVED,
    decoded: { reply: "brightness", sensor: 1100, mode: "sensor-table", level: 9 },
    hex: "a5a5a5a5a5a5a5a500800100f0005402000000001000000001a2990000000007004c040000030900db565a",
  },
  {
    name: "brightness-reply-short",
    source: DERIVED,
    decoded: { reply: "brightness", sensor: 1100, mode: "sensor-table", level: 9 },
    hex: "a5a5a5a5a5a5a5a500800100f0005402000000000f00000001a2990000000007004c04000003095b02cd5a",
  },
];

module.exports = { COMMANDS, JAVA_SDK, REPLIES, UPDATES };
