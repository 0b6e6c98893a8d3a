/** What the commands for text, position and paper do on the virtual printer. */
import { ignore } from "../../../base/util";
import { ALIGNMENTS } from "../../../schema/fields";
import type { Command } from "../../codec/decode-commands";
import { INKS, SCRIPTS } from "../../codec/tables/operands";
import { cellHeight, cellWidth, PLAIN, type Style } from "../../drawing/text-style";
import { hasCommand } from "../../models";
import { atLineStart, digitOr, signed, upTo, type Handler, type HandlerTable, type PrinterState } from "../state";

const toFont = (isSmall: number): Style["font"] => (isSmall ? "small" : "normal");

const styling =
  (change: (value: number) => Partial<Style>): Handler =>
  ({ line }, { values }) => {
    line.restyle(change(values[0]));
  };

const switching = (name: keyof Style): Handler => styling((value) => ({ [name]: (value & 1) === 1 }));

function printLine(printer: PrinterState, feed?: number): void {
  printer.line.printLine(feed);
  printer.count("receipt-lines");
}

const lineFeed: Handler = (printer) => {
  printLine(printer);
};

function moveTo({ line, note }: PrinterState, position: number): void {
  if (position >= 0 && position <= line.room) line.position = position;
  else note(`Ignored a move to dot ${position}: it is outside the line.`);
}

const dotsAlong = ({ line, power }: PrinterState, units: number): number =>
  Math.round(line.along(units) * (power.isCoarse ? 1.3 : 1));

function cut(printer: PrinterState, command: Command, feed?: number): void {
  const { model, paper, line } = printer;
  if (line.isInPage || !printer.startsLine(command)) return;
  if (feed !== undefined) paper.feed(model.knife + line.between(feed));
  if (!model.cutter) {
    printer.note("Ignored a cut: this printer has no cutter.");
    return;
  }
  paper.cut();
  printer.count("knife-cuts");
}

/** For a command that some firmware of its dialect lacks. */
const ifObeyed =
  (act: Handler): Handler =>
  (printer, command) => {
    const { code } = command;
    if (printer.model.firmware.lacks.some((name) => name === code)) {
      printer.note(`Ignored ${code}: this printer lacks it.`);
    } else act(printer, command);
  };

export const TEXT_HANDLERS = {
  "line-feed": lineFeed,
  print: lineFeed,
  "carriage-return": (printer) => {
    const { carriageReturn } = printer.model.firmware;
    if (carriageReturn === "feed") printLine(printer);
    else if (carriageReturn === "overprint") printer.line.position = 0;
  },
  "print-and-feed": (printer, { values }) => {
    const { line, model } = printer;
    printLine(
      printer,
      Math.max(line.between(values[0]), model.firmware.feedsWholeLines ? cellHeight(model, line.style) : 0),
    );
  },
  "print-and-feed-lines": (printer, { values: [lines] }) => {
    const { line, model } = printer;
    const isEmpty = line.isAtLineStart;
    if (!isEmpty) printLine(printer);
    line.advance(
      Math.max(0, (model.firmware.feedsWholeLines ? lines || 1 : lines) - Number(!isEmpty)) * line.blankPitch,
    );
  },
  "feed-lines": (printer, command) => {
    if (command.values[0] > 127) printer.refuse(command);
    else printer.line.advance(command.values[0] * printer.line.blankPitch);
  },
  "feed-dots": ({ line }, { values }) => {
    line.advance(values[0]);
  },
  "reverse-feed": ({ line, paper }, { values }) => {
    line.printLine(0);
    paper.feed(-values[0] * line.blankPitch);
  },
  "extra-rows": (printer, command) => {
    if (command.values[0] > 16) printer.refuse(command);
    else printer.line.extraRows = command.values[0];
  },
  "sixth-inch-spacing": ({ line, model }) => {
    line.extraRows = undefined;
    // Where lines have no extra rows by default, this command means the default.
    line.lineSpacing = model.firmware.linePitch.extra > 0 ? Math.round(model.dpi / 6) : undefined;
  },
  "line-spacing": ({ line, model }, { values }) => {
    const usual = model.firmware.spacingUnitsPerInch ?? model.dpi * 2;
    line.extraRows = undefined;
    line.lineSpacing = line.between(values[0], usual);
  },
  "motion-units": ({ line }, { values: [across, down] }) => {
    line.units = { across: across || undefined, down: down || undefined };
  },

  tab: ({ line }) => {
    line.position = Math.min(line.room, line.tabs.find((tab) => tab > line.position) ?? line.position);
  },
  tabs: ({ line, model }, { data }) => {
    line.tabs = [...data].filter(Boolean).map((column) => column * cellWidth(model, line.style));
  },
  column: (printer, { values }) => {
    moveTo(printer, (values[0] - 1) * printer.model.cells[printer.line.style.font].width);
  },
  "move-to": (printer, { values }) => {
    moveTo(printer, dotsAlong(printer, values[0]));
  },
  "move-by": (printer, { values }) => {
    moveTo(printer, printer.line.position + dotsAlong(printer, signed(values[0])));
  },
  align: atLineStart(
    upTo(2, ({ line }, value) => {
      line.align = ALIGNMENTS[value];
    }),
  ),
  "left-margin": atLineStart(({ line, model }, { values }) => {
    line.leftMargin = Math.min(line.toDots(values[0], "across"), model.width - model.cells.normal.width);
  }),
  "print-width": atLineStart(({ line }, { values }) => {
    line.printWidth = line.toDots(values[0], "across");
  }),
  "upside-down": atLineStart(({ line }, { values }) => {
    line.upsideDown = (values[0] & 1) === 1;
  }),

  "print-mode": styling((bits) => ({
    font: toFont(bits & 1),
    bold: (bits & 0x08) !== 0,
    height: bits & 0x10 ? 2 : 1,
    width: bits & 0x20 ? 2 : 1,
    underline: bits >> 7,
  })),
  size: ifObeyed((printer, command) => {
    const [bits] = command.values;
    if (bits & 0x88) printer.refuse(command);
    else printer.line.restyle({ width: (bits >> 4) + 1, height: (bits & 7) + 1 });
  }),
  "double-wide": ({ line }) => {
    line.isWideLine = true;
  },
  "single-wide": ({ line }) => {
    line.isWideLine = false;
  },
  pitch: upTo(1, ({ line }, value) => {
    line.restyle({ font: toFont(value) });
  }),
  font: upTo(2, ({ line }, value) => {
    line.restyle({ font: toFont(value) });
  }),
  underline: upTo(2, ({ line }, underline) => {
    line.restyle({ underline });
  }),
  script: upTo(2, ({ line }, value) => {
    line.restyle({ script: SCRIPTS[value] });
  }),
  bold: switching("bold"),
  "double-strike": switching("doubleStrike"),
  invert: switching("invert"),
  italic: (printer, command) => {
    if (hasCommand(printer.model, "italic")) switching("italic")(printer, command);
    else if (command.values[0] >= 0x20) printer.line.addText(Buffer.from(command.values));
  },
  "rotate-left": styling(() => ({ rotate: "left" })),
  "rotate-right": styling((value) => ({ rotate: digitOr(value) ? "right" : "none" })),
  "letter-spacing": (printer, command) => {
    if (command.values[0] > printer.model.firmware.maxLetterSpacing) printer.refuse(command);
    else printer.line.restyle({ letterSpacing: Math.min(255, printer.line.along(command.values[0])) });
  },
  color: upTo(1, ({ line, model, note }, value) => {
    if (!model.red) note("Ignored color: this printer has only black.");
    else if (line.position > 0) note("Ignored color: it is valid only at the start of a line.");
    else line.restyle({ color: INKS[value] });
  }),
  smoothing: ignore,
  clear: ifObeyed(({ line, sensors }) => {
    const { font, letterSpacing } = line.style;
    line.clearLine();
    line.style = { ...PLAIN, font, letterSpacing };
    line.align = "left";
    sensors.cutterJam = false;
  }),

  "full-cut": ifObeyed(cut),
  "partial-cut": cut,
  "esc-full-cut": cut,
  "esc-partial-cut": cut,
  cut: (printer, command) => {
    if ([0, 1, 48, 49, 65, 66, 97, 98, 103, 104].includes(command.values[0])) cut(printer, command, command.data.at(0));
    else printer.refuse(command);
  },
} satisfies HandlerTable<Handler>;
