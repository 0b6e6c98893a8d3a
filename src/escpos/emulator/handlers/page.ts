/** What the commands of page mode do on the virtual printer. */
import { DIRECTIONS } from "../../codec/tables/operands";
import { cellHeight } from "../../drawing/text-style";
import { atLineStart, signed, upTo, type Handler, type PrinterState, type HandlerTable } from "../state";

/** In page mode, after what the line holds has gone onto the page. */
const inPage =
  (act: Handler): Handler =>
  (printer, command) => {
    if (!printer.line.isInPage) {
      printer.note(`Ignored ${command.code}: it is valid only in page mode.`);
      return;
    }
    printer.line.flushToPage();
    act(printer, command);
  };

function moveDown({ line, note }: PrinterState, depth: number): void {
  const page = line.pageBuffer();
  if (depth >= 0 && depth <= page.room.depth) page.depth = depth;
  else note(`Ignored a move to row ${depth}: it is outside the area.`);
}

function printPage({ line, paper }: PrinterState): void {
  const strip = line.pageBuffer().toStrip();
  paper.print(strip);
  paper.feed(strip.height);
}

export const PAGE_HANDLERS = {
  "page-mode": atLineStart(({ line }) => {
    if (!line.isInPage) line.setMode("page");
  }),
  "standard-mode": inPage(({ line }) => {
    line.setMode("standard");
  }),
  "print-page": inPage(printPage),
  "end-page": inPage((printer) => {
    printPage(printer);
    printer.line.setMode("standard");
  }),
  "cancel-page": inPage(({ line }) => {
    line.pageBuffer().cancel();
  }),
  "page-direction": upTo(3, ({ line }, value) => {
    if (line.isInPage) line.printLine(0);
    line.pageBuffer().setDirection(DIRECTIONS[value]);
  }),
  "page-area": (printer, command) => {
    const { line } = printer;
    const [left, top, width, height] = command.values.map((units, at) =>
      line.toDots(units, at % 2 ? "down" : "across"),
    );
    if (line.isInPage) line.printLine(0);
    if (!line.pageBuffer().setArea({ left, top, width, height })) printer.refuse(command);
  },
  // The position is that of the characters' feet.
  "page-move-to": inPage((printer, { values }) => {
    const { line, model } = printer;
    moveDown(printer, Math.max(0, line.between(values[0]) - cellHeight(model, line.style)));
  }),
  "page-move-by": inPage((printer, { values }) => {
    moveDown(printer, printer.line.pageBuffer().depth + printer.line.between(signed(values[0])));
  }),
} satisfies HandlerTable<Handler>;
