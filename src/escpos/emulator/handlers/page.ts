/** What the commands of page mode do on the virtual printer. */
import { atLineStart, signed, upTo, type Action, type Machine, type Table } from "../state";
import { DIRECTIONS } from "../../receipt/page-mode";
import { heightOf } from "../../drawing/text-style";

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

function moveDown({ head, note }: Machine, depth: number): void {
  const page = head.pageBuffer();
  if (depth >= 0 && depth <= page.room.depth) page.depth = depth;
  else note(`Ignored a move to row ${depth}: it is outside the area.`);
}

function printPage({ head, paper }: Machine): void {
  const strip = head.pageBuffer().toStrip();
  paper.print(strip);
  paper.feed(strip.height);
}

export const PAGE_ACTIONS = {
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
