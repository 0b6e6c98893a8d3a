/** What the commands for text, position and paper do on the virtual printer. */
import { ALIGNMENTS } from "../../../schema/fields";
import { ignore } from "../../../base/util";
import type { Command } from "../../codec/decode-commands";
import { atLineStart, digitOr, signed, upTo, type Action, type Machine, type Table } from "../state";
import { advanceOf, heightOf, PLAIN, SCRIPTS, type Style } from "../../drawing/text-style";

const fontOf = (isSmall: number): Style["font"] => (isSmall ? "small" : "normal");

const styling =
  (change: (value: number) => Partial<Style>): Action =>
  ({ head }, { values }) => {
    head.restyle(change(values[0]));
  };

const switching = (name: keyof Style): Action => styling((value) => ({ [name]: (value & 1) === 1 }));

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

  "full-cut": unlessEmulatingT88(cut),
  "partial-cut": cut,
  "esc-full-cut": cut,
  "esc-partial-cut": cut,
  cut: (machine, command) => {
    if ([0, 1, 48, 49, 65, 66, 97, 98, 103, 104].includes(command.values[0])) cut(machine, command, command.data.at(0));
    else machine.refuse(command);
  },
} satisfies Table<Action>;
