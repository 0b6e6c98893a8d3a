import { nodeFor, type Protocol } from "../protocol/protocol";
import { commandBytes } from "./commands/encode";
import { EscposDriver } from "./driver/driver";
import { createSimulation } from "./emulator/simulation";
import { receiptBytes } from "./receipt/encode";
import { checkTemplate } from "./receipt/receiptline-markup";
import { COMMAND } from "./schema/command";
import { AREA, BLOCK, COLUMN, PRINT, SPAN, STATUS } from "./schema/print";
import { LINK, type EscposSettings } from "./settings";

const node = nodeFor<EscposDriver, EscposSettings>();

export const protocol: Protocol<EscposDriver, EscposSettings> = {
  ...LINK,
  createDriver: (link, settings) => new EscposDriver(link, settings),
  createSimulation,
  nodes: {
    "escpos-print": node({
      schema: PRINT,
      permissions: ["allowDrawer"],
      sample: "The text of msg.payload prints here, wrapped at the edge of the paper.",
      send: (driver, payload, request) => driver.print(payload, request),
      encode: receiptBytes,
      checkTemplate,
    }),
    "escpos-command": node({
      schema: COMMAND,
      permissions: ["allowDangerous", "allowDrawer"],
      send: (driver, payload, request) => driver.command(payload, request),
      encode: commandBytes,
    }),
    "escpos-status": node({
      schema: STATUS,
      outputs: 2,
      send: (driver) => ({ outcome: driver.status() }),
      watch: (driver, { interval }, emit) => driver.watch(interval, emit),
    }),
  },
  trial: { text: { type: "escpos-print" }, test: { type: "escpos-command", command: "test-page" } },
  reference: { Blocks: BLOCK, Spans: SPAN, Columns: COLUMN, "Areas of a page": AREA },
};
