// Ways to look at bytes and at paper, and a printer on a real socket.
const { readFileSync } = require("node:fs");
const sinon = require("sinon");
const { prepareZXingModule, readBarcodes } = require("zxing-wasm/reader");
const { escpos } = require("../..");
const { createBitmap, paste, WHITE } = require("../../dist/src/graphics/bitmap");
const { afterTest } = require("../support/cleanup");
const { tcpDevice } = require("../support/peers");

const bytes = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const hex = (buffer) =>
  buffer
    .toString("hex")
    .toUpperCase()
    .replace(/..(?=.)/g, "$& ");

/** A virtual printer that has been sent these parts, each a Buffer or a string of bytes. */
function printerWith(options, ...parts) {
  const notes = [];
  const printer = escpos.createEmulator({ ...options, onNote: (note) => notes.push(note) });
  const replies = printer.write(Buffer.concat(parts.map((part) => Buffer.from(part, "latin1"))));
  return Object.assign(printer, { notes, replies });
}

const print = async (payload, options) => printerWith(options, await escpos.encodeReceipt(payload, options));

const isDark = ({ width, data }, x, y) => data[(y * width + x) * 4] === 0;

/** The box around the ink in some rows, as [left, top, right, bottom], where right and bottom lie just outside. */
function inkOf(bitmap, from = 0, to = bitmap.height) {
  const box = [Infinity, Infinity, 0, 0];
  for (let y = from; y < to; y++) {
    for (let x = 0; x < bitmap.width; x++) {
      if (!isDark(bitmap, x, y)) continue;
      [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x + 1), y + 1];
    }
  }
  return box[2] > 0 ? box : undefined;
}

/** An RGBA picture whose grey at each pixel is `levelAt(x, y)`. */
function grey(width, height, levelAt) {
  const data = Buffer.alloc(width * height * 4, 255);
  for (let at = 0; at < width * height; at++)
    data.fill(levelAt(at % width, Math.floor(at / width)), at * 4, at * 4 + 3);
  return { width, height, data };
}

prepareZXingModule({ overrides: { wasmBinary: readFileSync(require.resolve("zxing-wasm/reader/zxing_reader.wasm")) } });

/** What ZXing reads on the paper, which is given the margins that real paper has. */
async function scan(bitmap, options) {
  const sheet = createBitmap(bitmap.width + 80, bitmap.height + 80, WHITE);
  paste(sheet, bitmap, 40, 40);
  return readBarcodes({ ...sheet, data: new Uint8ClampedArray(sheet.data) }, { tryHarder: true, ...options });
}

/** A virtual printer on a TCP port. While `mute` is set it answers nothing; `intercept` may take over some bytes. */
async function networkPrinter(options = {}) {
  const onReply = (reply) => {
    if (!device.mute) for (const socket of device.sockets) socket.write(reply);
  };
  const printer = escpos.createEmulator({ ...options, onReply });
  const device = await tcpDevice((chunk, socket) => {
    if (device.intercept?.(chunk, socket)) return;
    const reply = printer.write(chunk);
    if (!device.mute && reply.length > 0) socket.write(reply);
  });
  device.printer = printer;
  device.link = { ...device.link, model: options.model };
  device.sense = (change) => {
    const reply = printer.sense(change);
    for (const socket of device.sockets) socket.write(reply);
  };
  return device;
}

/** Moves the clock that waits are measured by, for the rest of the test. Gives a way to move it further. */
function skipAhead(milliseconds) {
  const now = performance.now.bind(performance);
  let skipped = milliseconds;
  const stub = sinon.stub(performance, "now").callsFake(() => now() + skipped);
  afterTest(() => stub.restore());
  return (further) => (skipped += further);
}

module.exports = { skipAhead, bytes, grey, hex, inkOf, isDark, networkPrinter, print, printerWith, scan };
