/** What the commands for text, position, paper and page mode do on the virtual printer. */
import { ALIGNMENTS } from "../core/fields";
import { ignore } from "../core/util";
import type { Command } from "./decode";
import { fromColumns } from "./dots";
import { digitOr, type Action, type Machine, type Table } from "./machine";
import { DIRECTIONS } from "./page";
import { advanceOf, heightOf, PLAIN, SCRIPTS, type Style } from "./style";

const signed = (word: number): number => (word << 16) >> 16;
const fontOf = (isSmall: number): Style["font"] => (isSmall ? "small" : "normal");

/** An action whose operand is a number up to `most`, or its digit. */
const upTo =
  (most: number, act: (machine: Machine, value: number, command: Command) => void): Action =>
  (machine, command) => {
    const value = digitOr(command.values[0]);
    if (value <= most) act(machine, value, command);
    else machine.refuse(command);
  };

const styling =
  (change: (value: number) => Partial<Style>): Action =>
  ({ head }, { values }) => {
    head.restyle(change(values[0]));
  };

const switching = (name: keyof Style): Action => styling((value) => ({ [name]: (value & 1) === 1 }));

const atLineStart =
  (act: Action): Action =>
  (machine, command) => {
    if (machine.startsLine(command)) act(machine, command);
  };

/** In page mode, after what the line holds has gone onto the page. */
const inPage =
  (act: Action): Action =>
  (machine, command) => {
    if (!machine.head.isInPage) {
      machine.note(`Ignored ${command.code}: it is valid only in page mode.`);
      return;
    }
    machine.head.develop();
    act(machine, command);
  };

function printLine(machine: Machine, feed?: number): void {
  machine.head.printLine(feed);
  machine.count("receipt-lines");
}

const lineFeed: Action = (machine) => {
  printLine(machine);
};

function moveTo({ head, note }: Machine, position: number): void {
  if (position >= 0 && position <= head.room) head.position = position;
  else note(`Ignored a move to dot ${position}: it is outside the line.`);
}

const dotsAlong = ({ head, power }: Machine, units: number): number =>
  Math.round(head.along(units) * (power.isCoarse ? 1.3 : 1));

function moveDown({ head, note }: Machine, depth: number): void {
  const page = head.pageBuffer();
  if (depth >= 0 && depth <= page.room.depth) page.depth = depth;
  else note(`Ignored a move to row ${depth}: it is outside the area.`);
}

function cut(machine: Machine, command: Command, feed?: number): void {
  const { model, paper, head } = machine;
  if (head.isInPage || !machine.startsLine(command)) return;
  if (feed !== undefined) paper.feed(model.knife + head.between(feed));
  if (!model.cutter) {
    machine.note("Ignored a cut: this printer has no cutter.");
    return;
  }
  paper.cut();
  machine.count("knife-cuts");
}

function selectPage(machine: Machine, number: number): void {
  const name = machine.model.pages.find(([candidate]) => candidate === number)?.[1];
  if (name) machine.head.codePage = name;
  else machine.note(`Ignored code page ${number}: this printer lacks it.`);
}

function printPage({ head, paper }: Machine): void {
  const strip = head.pageBuffer().toStrip();
  paper.print(strip);
  paper.feed(strip.height);
}

/** An Epson keeps user-defined characters for each font apart. */
const characterKey = ({ model, head }: Machine, byte: number): number =>
  model.dialect === "epson" && head.style.font === "small" ? byte + 0x100 : byte;

const defineCharacters: Action = (machine, command) => {
  const [[depth, first, last], { data }] = [command.values, command];
  const { session, flash, power } = machine;
  for (let [byte, at] = [first, 0]; byte <= last; byte++, at += 1 + data[at] * depth) {
    if (at >= data.length || data[at] > 16) {
      machine.refuse(command);
      return;
    }
    const shape = fromColumns(data.subarray(at + 1, at + 1 + data[at] * depth), depth);
    if (!power.charactersInFlash) session.characters.set(characterKey(machine, byte), shape);
    else if (flash.characters.has(byte))
      machine.note(`Ignored character ${byte}: it is in flash, which must be erased.`);
    else flash.characters.set(byte, shape);
  }
};

const selectCharacters: Action = (machine, { values: [value] }) => {
  const { head, session, flash, model } = machine;
  const isUser = model.dialect === "a794" ? value === 1 : (value & 1) === 1;
  head.shapeOf = isUser
    ? (byte) =>
        byte === 0x20 ? undefined : (session.characters.get(characterKey(machine, byte)) ?? flash.characters.get(byte))
    : undefined;
  if (model.dialect === "a794" && (value === 0 || value === 2)) head.codePage = value === 0 ? "437" : "850";
};

const unlessEmulatingT88 =
  (act: Action): Action =>
  (machine, command) => {
    if (machine.model.emulation === "tm-t88") machine.note(`Ignored ${command.code}: TM-T88 emulation lacks it.`);
    else act(machine, command);
  };

export const TEXT_ACTIONS = {
  "line-feed": lineFeed,
  print: lineFeed,
  "carriage-return": (machine) => {
    if (machine.model.dialect === "a794") printLine(machine);
  },
  "print-and-feed": (machine, { values }) => {
    const { head, model } = machine;
    printLine(machine, Math.max(head.between(values[0]), model.dialect === "a794" ? heightOf(model, head.style) : 0));
  },
  "print-and-feed-lines": (machine, { values: [lines] }) => {
    const { head, model } = machine;
    const isEmpty = head.isAtLineStart;
    if (!isEmpty) printLine(machine);
    head.advance(Math.max(0, (model.dialect === "a794" ? lines || 1 : lines) - Number(!isEmpty)) * head.blankPitch);
  },
  "feed-lines": (machine, command) => {
    if (command.values[0] > 127) machine.refuse(command);
    else machine.head.advance(command.values[0] * machine.head.blankPitch);
  },
  "feed-dots": ({ head }, { values }) => {
    head.advance(values[0]);
  },
  "reverse-feed": ({ head, paper }, { values }) => {
    head.printLine(0);
    paper.feed(-values[0] * head.blankPitch);
  },
  "extra-rows": (machine, command) => {
    if (command.values[0] > 16) machine.refuse(command);
    else machine.head.extraRows = command.values[0];
  },
  "sixth-inch-spacing": ({ head, model }) => {
    [head.extraRows, head.lineSpacing] = [undefined, model.dialect === "a794" ? Math.round(model.dpi / 6) : undefined];
  },
  "line-spacing": ({ head, model }, { values }) => {
    const usual = model.emulation === "a793" ? 360 : model.dpi * 2;
    [head.extraRows, head.lineSpacing] = [undefined, head.between(values[0], usual)];
  },
  "motion-units": ({ head }, { values: [across, down] }) => {
    head.units = { across: across || undefined, down: down || undefined };
  },

  tab: ({ head }) =>
    (head.position = Math.min(head.room, head.tabs.find((tab) => tab > head.position) ?? head.position)),
  tabs: ({ head, model }, { data }) =>
    (head.tabs = [...data].filter(Boolean).map((column) => column * advanceOf(model, head.style))),
  column: (machine, { values }) => {
    moveTo(machine, (values[0] - 1) * machine.model.cells[machine.head.style.font].width);
  },
  "move-to": (machine, { values }) => {
    moveTo(machine, dotsAlong(machine, values[0]));
  },
  "move-by": (machine, { values }) => {
    moveTo(machine, machine.head.position + dotsAlong(machine, signed(values[0])));
  },
  align: atLineStart(upTo(2, ({ head }, value) => (head.align = ALIGNMENTS[value]))),
  "left-margin": atLineStart(({ head, model }, { values }) => {
    head.leftMargin = Math.min(head.toDots(values[0], "across"), model.width - model.cells.normal.width);
  }),
  "print-width": atLineStart(({ head }, { values }) => (head.printWidth = head.toDots(values[0], "across"))),
  "upside-down": atLineStart(({ head }, { values }) => (head.upsideDown = (values[0] & 1) === 1)),

  "print-mode": styling((bits) => ({
    font: fontOf(bits & 1),
    bold: (bits & 0x08) !== 0,
    height: bits & 0x10 ? 2 : 1,
    width: bits & 0x20 ? 2 : 1,
    underline: bits >> 7,
  })),
  size: (machine, command) => {
    const [bits] = command.values;
    if (machine.model.emulation === "a793") machine.note("Ignored size: A793 emulation lacks it.");
    else if (bits & 0x88) machine.refuse(command);
    else machine.head.restyle({ width: (bits >> 4) + 1, height: (bits & 7) + 1 });
  },
  "double-wide": ({ head }) => (head.isWideLine = true),
  "single-wide": ({ head }) => (head.isWideLine = false),
  pitch: upTo(1, ({ head }, value) => {
    head.restyle({ font: fontOf(value) });
  }),
  font: upTo(2, ({ head }, value) => {
    head.restyle({ font: fontOf(value) });
  }),
  underline: upTo(2, ({ head }, underline) => {
    head.restyle({ underline });
  }),
  script: upTo(2, ({ head }, value) => {
    head.restyle({ script: SCRIPTS[value] });
  }),
  bold: switching("bold"),
  "double-strike": switching("doubleStrike"),
  invert: switching("invert"),
  italic: (machine, command) => {
    if (machine.model.emulation !== "tm-t88") switching("italic")(machine, command);
    else if (command.values[0] >= 0x20) machine.head.addText(Buffer.from(command.values));
  },
  "rotate-left": styling(() => ({ rotate: "left" })),
  "rotate-right": styling((value) => ({ rotate: digitOr(value) ? "right" : "none" })),
  "letter-spacing": (machine, command) => {
    if (machine.model.dialect === "a794" && command.values[0] > 32) machine.refuse(command);
    else machine.head.restyle({ letterSpacing: Math.min(255, machine.head.along(command.values[0])) });
  },
  smoothing: ignore,
  clear: unlessEmulatingT88(({ head, sensors }) => {
    const { font, letterSpacing } = head.style;
    head.clearLine();
    [head.style, head.align, sensors.cutterJam] = [{ ...PLAIN, font, letterSpacing }, "left", false];
  }),

  "code-page": (machine, { values }) => {
    selectPage(machine, values[0]);
  },
  "international-set": (machine, { values: [number] }) => {
    const { dialect, emulation } = machine.model;
    if (dialect === "a794" && emulation !== "tm-t88") selectPage(machine, number);
    else if (number > 0) machine.note(`National character set ${number} is not drawn: ASCII stays as it is.`);
  },
  "character-set": selectCharacters,
  "define-characters": defineCharacters,
  "cancel-character": (machine, { values }) => machine.session.characters.delete(characterKey(machine, values[0])),
  "copy-characters": ({ session }) => {
    session.characters.clear();
  },
  "cjk-on": ({ head, model, note }) => {
    head.isCjk = model.cjk !== "none";
    if (!head.isCjk) note("Ignored cjk-on: this printer has no two-byte font.");
  },
  "cjk-off": ({ head }) => (head.isCjk = false),
  "cjk-mode": ignore,
  "cjk-underline": ignore,
  "cjk-system": ignore,
  "cjk-spacing": ignore,

  "full-cut": unlessEmulatingT88(cut),
  "partial-cut": cut,
  "esc-full-cut": cut,
  "esc-partial-cut": cut,
  cut: (machine, command) => {
    if ([0, 1, 48, 49, 65, 66, 97, 98, 103, 104].includes(command.values[0])) cut(machine, command, command.data.at(0));
    else machine.refuse(command);
  },

  "page-mode": atLineStart(({ head }) => {
    if (!head.isInPage) head.setPageMode(true);
  }),
  "standard-mode": inPage(({ head }) => {
    head.setPageMode(false);
  }),
  "print-page": inPage(printPage),
  "end-page": inPage((machine) => {
    printPage(machine);
    machine.head.setPageMode(false);
  }),
  "cancel-page": inPage(({ head }) => {
    head.pageBuffer().cancel();
  }),
  "page-direction": upTo(3, ({ head }, value) => {
    if (head.isInPage) head.printLine(0);
    head.pageBuffer().setDirection(DIRECTIONS[value]);
  }),
  "page-area": (machine, command) => {
    const { head } = machine;
    const [left, top, width, height] = command.values.map((units, at) =>
      head.toDots(units, at % 2 ? "down" : "across"),
    );
    if (head.isInPage) head.printLine(0);
    if (!head.pageBuffer().setArea({ left, top, width, height })) machine.refuse(command);
  },
  // The position is that of the characters' feet.
  "page-move-to": inPage((machine, { values }) => {
    const { head, model } = machine;
    moveDown(machine, Math.max(0, head.between(values[0]) - heightOf(model, head.style)));
  }),
  "page-move-by": inPage((machine, { values }) => {
    moveDown(machine, machine.head.pageBuffer().depth + machine.head.between(signed(values[0])));
  }),
} satisfies Table<Action>;
