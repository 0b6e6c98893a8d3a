// A 40-line receipt with a table, accents, the euro sign, an EAN-13 and a QR code, against node-thermal-printer.
const { CharacterSet, PrinterTypes, ThermalPrinter } = require("node-thermal-printer");
const { escpos } = require("..");
const { figure, race, report } = require("./measure");

const NAMES = ["Café crème", "Käsespätzle", "Crêpe à l'orange", "Żurek", "Jalapeño dip", "Smørrebrød"];
const rowsOf = (order) =>
  Array.from({ length: 34 }, (_, at) => [
    `${NAMES[at % NAMES.length]} ${order}`,
    String(1 + (at % 3)),
    `${((order + at) / 7).toFixed(2)} €`,
  ]);
const ean = (order) => String(400_638_000_000 + order);
const address = (order) => `https://example.com/r/${order}`;

function ours(order) {
  const columns = [{ width: 30 }, { width: 6, align: "right" }, { align: "right" }];
  const blocks = [
    { text: "CAFÉ MÜLLER", align: "center", bold: true, size: 2 },
    { text: `Order ${order}`, align: "center" },
    { rule: true },
    { table: rowsOf(order), columns },
    { rule: true },
    { text: `TOTAL ${order}.70 €`, align: "right", bold: true },
    { text: "Merci, à bientôt", align: "center" },
    { barcode: ean(order), type: "ean13" },
    { qr: address(order) },
  ];
  return escpos.encodeReceipt(blocks, { model: "tm-t20" });
}

// The interface is never opened: only the buffer is built.
const printer = new ThermalPrinter({
  type: PrinterTypes.EPSON,
  width: 48,
  characterSet: CharacterSet.PC858_EURO,
  interface: "unused",
});

function theirs(order) {
  printer.clear();
  printer.alignCenter();
  printer.bold(true);
  printer.setTextQuadArea();
  printer.println("CAFÉ MÜLLER");
  printer.setTextNormal();
  printer.bold(false);
  printer.println(`Order ${order}`);
  printer.alignLeft();
  printer.drawLine();
  for (const [name, count, price] of rowsOf(order)) {
    printer.tableCustom([
      { text: name, cols: 30 },
      { text: count, cols: 6, align: "RIGHT" },
      { text: price, cols: 12, align: "RIGHT" },
    ]);
  }
  printer.drawLine();
  printer.alignRight();
  printer.bold(true);
  printer.println(`TOTAL ${order}.70 €`);
  printer.bold(false);
  printer.alignCenter();
  printer.println("Merci, à bientôt");
  printer.printBarcode(ean(order), 67);
  printer.printQR(address(order));
  printer.cut();
  return printer.getBuffer();
}

void race([ours, theirs], { calls: 200 }).then(([own, peer]) =>
  report(
    "40-line receipt",
    `${figure(own)} ms; node-thermal-printer ${figure(peer)} ms: ${figure(peer / own)} times as fast`,
    peer / own >= 3,
  ),
);
