// Five unlike receipts, and the calls that print each with node-thermal-printer. No two orders are the same.
const DISHES = ["Café crème", "Käsespätzle", "Crêpe à l'orange", "Żurek", "Jalapeño dip", "Smørrebrød"];
const GOODS = ["Wood screws 4x40", "Sandpaper P120", "Masking tape", "Hinge, brass", "Wall plugs", "Linseed oil"];
const TERMS =
  "Goods may be returned within 30 days (with this slip) if they are unused and in their packaging. Refunds go to the " +
  "card that paid; gift cards, cut timber and mixed paint are non-refundable. Your statutory rights are not affected!";

const rows = (count, row) => Array.from({ length: count }, (_, at) => row(at));
const right = (width) => ({ width, align: "right" });

const RECEIPTS = {
  "café bill": (order) => [
    { text: "CAFÉ MÜLLER", align: "center", bold: true, size: 2 },
    { text: `Order ${order}`, align: "center" },
    { rule: true },
    {
      table: rows(34, (at) => [`${DISHES[at % 6]} ${order}`, `${1 + (at % 3)}`, `${(order + at) % 90}.50 €`]),
      columns: [{ width: 30 }, right(6), right(10)],
    },
    { rule: true },
    { text: `TOTAL ${order}.70 €`, align: "right", bold: true },
    { text: "Merci, à bientôt", align: "center" },
    { barcode: String(400_638_000_000 + order), type: "ean13" },
    { qr: `https://example.com/r/${order}` },
  ],
  "kitchen ticket": (order) => [
    { text: `TABLE ${order % 40}`, align: "center", size: 2 },
    { text: `Order ${order}, for Sam`, align: "center" },
    { rule: true },
    ...rows(6, (at) => ({ text: `${1 + ((order + at) % 3)} x Burger with fries no. ${at}`, bold: at % 2 === 0 })),
    { text: "NO ONIONS", invert: true },
    { rule: true },
  ],
  "shop receipt": (order) => [
    { text: "HARDWARE STORE", align: "center", bold: true },
    { text: "12 High Street\nOpen 8 to 6", align: "center" },
    {
      table: rows(15, (at) => [`${1000 + at}`, GOODS[(order + at) % 6], `${1 + (at % 4)}`, `$${(order + at) % 90}.99`]),
      columns: [{ width: 5 }, { width: 26 }, right(4), right(10)],
    },
    { text: `Total $${order}.85`, align: "right", underline: true },
    { barcode: `R-${order}`, type: "code128" },
  ],
  "returns slip": (order) => [
    { text: `Return ${order}`, bold: true },
    ...rows(4, (at) => ({ text: `${order}.${at} ${TERMS}` })),
  ],
  "Russian voucher": (order) => [
    { text: "КУПОН", align: "center", size: 2 },
    { text: `Скидка ${order % 50}% на любой напиток`, align: "center" },
    { text: "Действителен до конца месяца во всех наших кафе. Не обменивается на деньги." },
    { rule: true },
    { text: `Номер ${order}`, align: "right" },
    { qr: `V-${order}` },
  ],
};

const BARCODES = { ean13: 67, code128: 73 };

/** Gives a function from blocks to bytes. The interface is never opened: only the buffer is built. */
function thermalPrinter() {
  const { CharacterSet, PrinterTypes, ThermalPrinter } = require("node-thermal-printer");
  const options = { type: PrinterTypes.EPSON, width: 48, characterSet: CharacterSet.PC858_EURO, interface: "unused" };
  const printer = new ThermalPrinter(options);
  const aligners = { left: "alignLeft", center: "alignCenter", right: "alignRight" };

  const printText = ({ text, size, bold, invert, underline }) => {
    const style = (isOn) => {
      if (size) printer[isOn ? "setTextQuadArea" : "setTextNormal"]();
      if (bold) printer.bold(isOn);
      if (invert) printer.invert(isOn);
      if (underline) printer.underline(isOn);
    };
    style(true);
    printer.println(text);
    style(false);
  };
  // Its columns have no gaps between them, so each takes the one after it.
  const printTable = ({ table, columns }) => {
    const places = columns.map(({ width, align }, at) => ({
      cols: width + Number(at < columns.length - 1),
      align: align?.toUpperCase(),
    }));
    for (const row of table) printer.tableCustom(row.map((text, at) => ({ text, ...places[at] })));
  };

  return (blocks) => {
    printer.clear();
    let aligned = "left";
    for (const block of blocks) {
      const align = block.align ?? (block.qr || block.barcode ? "center" : "left");
      if (align !== aligned) printer[aligners[align]]();
      aligned = align;
      if (block.text) printText(block);
      else if (block.table) printTable(block);
      else if (block.rule) printer.drawLine();
      else if (block.qr) printer.printQR(block.qr);
      else printer.printBarcode(block.barcode, BARCODES[block.type]);
    }
    printer.cut();
    return printer.getBuffer();
  };
}

function placard() {
  const { encodeReceipt } = require("..").escpos;
  return (blocks) => encodeReceipt(blocks, { model: "tm-t20" });
}

module.exports = { placard, RECEIPTS, thermalPrinter };
