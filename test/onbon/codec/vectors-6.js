// Frames of the sixth generation, from outside this project. None was captured from a real controller.
const JAVA_SDK = "Written by Onbon's Java SDK bx06 0.6.200402A (github.com/onbonlab/pub)";
const C_SDK = "Written by Onbon's Linux C SDK of 2021 (github.com/onbonlab/bx.dual.linux.cplus)";
const OPEN_LIBRARY = "Written by Onbon's open library (github.com/onbonlab/bx.dual.dyn.java)";
const JAVA_LAYOUT = "Derived from the message layout of Onbon's Java SDK, which accepts it";

/** Each page is rows of letters, with the effect `instant`, clear mode 1, speed 10 and a stay of 1 s. */
const UPDATES = [
  {
    name: "java-6e-mono",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RR.R....R.......R..............R", "R...............RRRR....RRRR...."]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000005200000001a7004d0001003f00000000003c0001000001000000001000000000200002000000650000000000000001001a0000000002010a64000120000000000000000000000000000008000000fe7f7f2f0f0fff7f4b7f5a5a",
  },
  {
    name: "c-6e-mono",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RR.R....R.......R..............R", "R...............RRRR....RRRR...."]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000005200000001a700000001003f00000000003c0001000001000000001000000000200002000000000000000000000001001a0000000002010a64000100000000000000000000000000000008000000fe7f7f2f0f0fff7f97d95a",
  },
  {
    name: "java-6e-mono-x35",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 35,
        top: 4,
        pages: [["RRRRRRRRRR", "R........R"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000005200000001a7004d0001003f00000000003c00010000010000000010230004000a0002000000650000000000000001001a0000000002010a6400010a000000000000000000000000000008000000ffff07e0fffff7efc71a5a5a",
  },
  {
    name: "c-6e-mono-x35",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 35,
        top: 4,
        pages: [["RRRRRRRRRR", "R........R"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000005200000001a700000001003f00000000003c00010000010000000010230004000a0002000000000000000000000001001a0000000002010a64000100000000000000000000000000000008000000ffff07e0fffff7efe4b15a",
  },
  {
    name: "java-6e-mono-two-pages",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["R......."], [".R......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000007000000001a7006b0001005d00000000003c0001000001000000001000000000080001000000650000000000000002001a0000000002010a640001080000000000000000000000000000040000001a0000000002010a64000108000000000000000000000400000004000000ffffff7fffffffbf6ea45a5a",
  },
  {
    name: "c-6e-mono-two-pages",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["R......."], [".R......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000007000000001a700000001005d00000000003c0001000001000000001000000000080001000000000000000000000002001a0000000002010a640001000000000000000000000000000000040000001a0000000002010a64000100000000000000000000000400000004000000ffffff7fffffffbfb3b45a",
  },
  {
    name: "java-6e-programs",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      {
        area: 3,
        runMode: "loop-then-fallback",
        timeout: 30000,
        playMode: "with-programs",
        left: 0,
        top: 0,
        programs: [1, 258],
        pages: [["R......."], [".R......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000007400000001a7006f0001006100000003031e000002000100020100000000001000000000080001000000650000000000000002001a0000000002010a640001080000000000000000000000000000040000001a0000000002010a64000108000000000000000000000400000004000000ffffff7fffffffbfb2005a5a",
  },
  {
    name: "c-6e-two-areas",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "mono" },
    areas: [
      { area: 0, runMode: "loop", timeout: 5000, playMode: "exclusive", left: 0, top: 0, pages: [["R......."]] },
      { area: 1, runMode: "loop", timeout: 5000, playMode: "exclusive", left: 0, top: 8, pages: [[".R......"]] },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000009500000001a700000002003f0000000000050001000001000000001000000000080001000000000000000000000001001a0000000002010a640001000000000000000000000000000000040000003f0000000100050001000001000000001000000800080001000000000000000000000001001a0000000002010a64000100000000000000000000000400000004000000ffffff7fffffffbfce055a",
  },
  {
    name: "java-6e-dual",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "dual" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGY.R...G......Y", "YY..GG..RR......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000005b0200000001a700550001003f00000000003c0001000001000000001000000000100002000000650000000000000001001a0000000002010a64000110000000000000000000000000000010000000fffffe57ffff3f3fffff7e9fffffff3341045a5a",
  },
  {
    name: "c-6e-dual",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "dual", swapRedGreen: true },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGY.R...G......Y", "YY..GG..RR......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000005b0200000001a700000001003f00000000003c0001000001000000001000000000100002000000000000000000000001001a0000000002010a64000100000000000000000000000000000010000000ffff7e9fffffff33fffffe57ffff3f3f1ad55a",
  },
  {
    name: "java-6e-dual-x28",
    source: JAVA_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "dual" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 28,
        top: 0,
        pages: [["RGY.RGY.", "R......G"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000006a00000001a700650001003f00000000003c000100000100000000101c000000080002000000650000000000000001001a0000000002010a64000108000000000000000000000000000020000000f5ffffffffffff5ff7fffffffffffffff9ffffffffffff9fffffffffffffffef22a6025a5a",
  },
  {
    name: "c-6e-dual-x28",
    source: C_SDK,
    deviceType: 0x0274,
    options: { model: "bx-6e2", colors: "dual", swapRedGreen: true },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 28,
        top: 0,
        pages: [["RGY.RGY.", "R......G"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000006a00000001a700000001003f00000000003c000100000100000000101c000000080002000000000000000000000001001a0000000002010a64000100000000000000000000000000000020000000f9ffffffffffff9fffffffffffffffeff5ffffffffffff5ff7ffffffffffffffdae45a",
  },
  {
    name: "java-6m-dual",
    source: JAVA_SDK,
    deviceType: 0x0262,
    options: { model: "bx-6e2", colors: "dual" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGY.R...G......Y", "YY..GG..RR......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0006202000000005b0200000001a700550001003f00000000003c0001000001000000001000000000100002000000650000000000000001001a0000000002010a64000110000000000000000000000000000010000000fffffe57ffff3f3fffff7e9fffffff33f1015a5a",
  },
  {
    name: "c-6m-dual",
    source: C_SDK,
    deviceType: 0x0262,
    options: { model: "bx-6e2", colors: "dual", swapRedGreen: true },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGY.R...G......Y", "YY..GG..RR......"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0006202000000005b0200000001a700000001003f00000000003c0001000001000000001000000000100002000000000000000000000001001a0000000002010a64000100000000000000000000000000000010000000ffff7e9fffffff33fffffe57ffff3f3faad05a",
  },
  {
    name: "java-6m-three",
    source: JAVA_SDK,
    deviceType: 0x0262,
    options: { model: "bx-6e2", colors: "rgb", pixelFormat: "three-color" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGBW.Y..", "B......R"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0006202000000006200000001a7005d0001003f00000000003c0001000001000000001000000000080002000000650000000000000001001a0000000002010a64000108000000000000000000000000000018000000ffffff6bfffffffeffffffabffffffffffffffcfffffff7f94775a5a",
  },
  {
    name: "c-6m-three",
    source: C_SDK,
    deviceType: 0x0262,
    options: { model: "bx-6e2", colors: "rgb", pixelFormat: "three-color" },
    areas: [
      {
        area: 0,
        runMode: "loop",
        timeout: 60000,
        playMode: "exclusive",
        left: 0,
        top: 0,
        pages: [["RGBW.Y..", "B......R"]],
      },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0006202000000006200000001a700000001003f00000000003c0001000001000000001000000000080002000000000000000000000001001a0000000002010a64000100000000000000000000000000000018000000ffffff6bfffffffeffffffabffffffffffffffcfffffff7fea605a",
  },
  {
    name: "java-6q-888",
    source: JAVA_SDK,
    deviceType: 0x0266,
    options: { model: "bx-6q2" },
    areas: [
      { area: 0, runMode: "loop", timeout: 60000, playMode: "exclusive", left: 5, top: 2, pages: [["RGB", "Wo."]] },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0006602000000005c00000001a700570001003f00000000003c0001000001000000001005000200030002000000650000000000000001001a0000000002010a64000103000000000000000000000000000012000000ff000000ff000000ffffffffff804000000072845a5a",
  },
  {
    name: "c-6q-888",
    source: C_SDK,
    deviceType: 0x0266,
    options: { model: "bx-6q2" },
    areas: [
      { area: 0, runMode: "loop", timeout: 60000, playMode: "exclusive", left: 5, top: 2, pages: [["RGB", "Wo."]] },
    ],
    hex: "a5a5a5a5a5a5a5a5feff0080f0006602000000005c00000001a700000001003f00000000003c0001000001000000001005000200030002000000000000000000000001001a0000000002010a64000100000000000000000000000000000012000000ff000000ff000000ffffffffff804000000003925a",
  },
  {
    name: "java-6q-888-two-pages",
    source: JAVA_SDK,
    deviceType: 0x0266,
    options: { model: "bx-6q2" },
    areas: [
      { area: 0, runMode: "loop", timeout: 60000, playMode: "exclusive", left: 0, top: 0, pages: [["R"], ["B"]] },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0006602000000006e00000001a700690001005d00000000003c0001000001000000001000000000010001000000650000000000000002001a0000000002010a640001010000000000000000000000000000030000001a0000000002010a64000101000000000000000000000300000003000000ff00000000ff205d5a5a",
  },
  {
    name: "java-6q-565",
    source: JAVA_SDK,
    deviceType: 0x0266,
    options: { model: "bx-6q2", pixelFormat: "rgb565" },
    areas: [
      { area: 0, runMode: "loop", timeout: 60000, playMode: "exclusive", left: 5, top: 2, pages: [["RGB", "Wo."]] },
    ],
    hex: "a5a5a5a5a5a5a5a501000080f0006602000000005600000001a700510001003f00000000003c0001000001000000001005000200030002000000650000000000000001001a0000000002010a6400010300000000000000000000000000000c000000f80007e0001ffffffc0800006c5b015a5a",
  },
  {
    name: "open-6q-888",
    source: OPEN_LIBRARY,
    deviceType: 0x0266,
    options: { model: "bx-6q2" },
    areas: [
      { area: 0, runMode: "loop", timeout: 60000, playMode: "exclusive", left: 5, top: 2, pages: [["RGB", "Wo."]] },
    ],
    hex: "a5a5a5a5a5a5a5a5ffff0080f0006602000000005c00000001a700000001003f00000000003c0001000001000000001005000200030002000000000000000000000001001a0000000002010a64000103000000000000000000000000000012000000ff000000ff000000ffffffffff8040000000c4d65a",
  },
];

const OTHERS = {
  "java-6e-border": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000006300000001a7005e0001005000000000003c00010000010000000010000000000800040001010502040100000000000000003f0f0f0f00650000000000000001001a0000000002010a64000108000000000000000000000000000008000000ffffff81ffffffbd56985a5a",
  },
  "c-6e-border": {
    source: C_SDK,
    hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000006300000001a700000001005000000000003c00010000010000000010000000000800040001010502200100000000000000003f0f0f0f00000000000000000001001a0000000002010a64000100000000000000000000000000000008000000ffffff81ffffffbd31715a",
  },
  "java-6e-voice": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a501000080f0007402000000006500000001a700600001005600000000003c000100000100000000100000000008000100000065000101050500ffffffff640000000006000000bbb6d3ad4131000000000001001a0000000002010a64000108000000000000000000000000000004000000ffffff7f14b05a5a",
  },
  "java-6e-scroll": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a501000080f000740200000000a401000001a7009f0101009900000000003c0001000001000000001000000000200010000000650000000000000004001a0000000004010a000001200000000000000000000000000000400000001a0000000004010a000001200000000000000000000040000000400000001a0000000004010a000001200000000000000000000080000000400000001a0000000004010a0000011600000000000000000000c000000040000000fffffffffffffffffffffffffffffffff807fcf9e003fcf9c7f3fcf0cff3fcf09ff37ce69f077ce69f077ce69ff33ccf9ff93cc0cff91c80c7f19c9fe0039c9fffffffffffffffffffffffffffffffff07f8031e07f8000eff797ceeff397efeff397ffe07387ffe07387ffeff397ffeff397ffeff397efeff797cee07f8000effffffffffffffffffffffffffffffff3f1ff8003f0fe0003fefc73f3fffcf3f3fff9f3f000f9e01000f9e013fcf9f3f3fcf9f3f3fcfcf3f3fcfc73f3f1fe03ffffffffffffffffffffffffffffffffffffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33cfffff33ca7945a5a",
  },
  "c-delete": { source: C_SDK, hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000000800000001a7010000020103019c5a" },
  "c-delete-all": { source: C_SDK, hex: "a5a5a5a5a5a5a5a5feff0080f0007402000000000600000001a7010000ffa1a75a" },
  "java-delete": { source: JAVA_SDK, hex: "a5a5a5a5a5a5a5a501000080f0007402000000000800000001a70103000201033f6b5a5a" },
  "java-ping-07": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a5feff00800700feff0000241c9001960e00000000000005001e7800d501a20000005a5a",
  },
  "ping-reply-07": {
    source: JAVA_LAYOUT,
    hex: "a5a5a5a5a5a5a5a500800100070074020000241c9001960e0000000000003c01febc00be00a280000000003301740256323030313031300101000180002000010f01000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000005a",
  },
  "java-brightness-07": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a501000080070074020000bc259001960600000000000036007df900da01a2073100000707070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707075a5a",
  },
  "c-brightness-07": {
    source: C_SDK,
    hex: "a5a5a5a5a5a5a5a5feff00800700740200000400ff00960000000000000036007df9002f01a2073100000707070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707075a",
  },
  "java-power-off-07": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a5010000800700740200002c26900196060000000000000600a904005001a2050100005a5a",
  },
  "java-set-time-07": {
    source: JAVA_SDK,
    hex: "a5a5a5a5a5a5a5a5010000800700740200006427900196060000000000000d00791100d701a202080026201220062618075a5a",
  },
};

module.exports = { C_SDK, JAVA_SDK, OTHERS, UPDATES };
