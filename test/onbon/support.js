// Pictures as letters, and controllers that stand at the far end of a real wire.
const { onbon } = require("../..");
const { encodeFrame, FrameDecoder } = require("../../dist/src/onbon/codec/frame");

const INKS = { ".": 0, R: 0xff0000, G: 0x00ff00, Y: 0xffff00, B: 0x0000ff, W: 0xffffff, o: 0xff8040 };
const KEPT = 0xf8f8f8;
const LETTERS = new Map(Object.entries(INKS).map(([letter, rgb]) => [rgb & KEPT, letter]));
const channels = (rgb) => [rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff, 255];

/** A picture from rows of letters. */
const picture = (...rows) => ({
  width: rows[0].length,
  height: rows.length,
  data: Buffer.from([...rows.join("")].flatMap((letter) => channels(INKS[letter]))),
});

/** A picture as rows of letters. Channels are compared in the five bits that every format keeps. */
function rowsOf({ width, height, data }) {
  const letterAt = (at) =>
    LETTERS.get(((data[at * 4] << 16) | (data[at * 4 + 1] << 8) | data[at * 4 + 2]) & KEPT) ?? "?";
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => letterAt(y * width + x)).join(""),
  );
}

/** The letters of the colours that are lit, in alphabetical order. */
const inksOf = (bitmap) => [...new Set(rowsOf(bitmap).join(""))].sort().join("").replace(".", "");

/** The smallest box around what is lit. */
function litBox(bitmap) {
  const lit = rowsOf(bitmap).flatMap((row, y) => [...row].flatMap((letter, x) => (letter === "." ? [] : [{ x, y }])));
  const [xs, ys] = [lit.map(({ x }) => x), lit.map(({ y }) => y)];
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

/** The update that a payload makes, decoded, with its warnings. */
async function update(payload, options = {}) {
  const warnings = [];
  const frame = await onbon.encodeDynamicArea(payload, { ...options, onWarning: (text) => warnings.push(text) });
  return { ...onbon.createDecoder(options).push(frame)[0], warnings };
}

/** A frame around a data field that is given in hex. */
const frameOf = (hex, header = {}) =>
  encodeFrame({ to: 0x8000, from: 1, deviceType: 0x0254, ...header }, Buffer.from(hex.replaceAll(" ", ""), "hex"));

const byte = (value) => value.toString(16).padStart(2, "0");
const word = (value) => byte(value & 0xff) + byte(value >> 8);
const ack = (from = 1) => frameOf("00 a000 0000 0000 0000", { from });
const nack = (error) => frameOf(`00 a001 0100 ${word(error)} 0000`);
const pingReply = ({ type = 0x0254, configured = 1, from = 1, width = 64, height = 16, color = 1, codec = 0 } = {}) =>
  frameOf(
    `00 a280 0000 0000 1f00 ${word(type)} 5631383033313230 ${byte(configured)} ${word(from)} 01` +
      `${word(width)} ${word(height)} ${byte(color)} 0f 01 ${"00".repeat(6)} ${byte(codec)} 000000`,
    { from },
  );

/**
 * A controller that follows a script, for `tcpDevice` and its kin. `answer(request, send)` may send, or return false
 * to leave the request to the usual reply: a description for a Ping, and otherwise an ACK.
 */
function scripted(answer = () => false, identity = {}) {
  const decoders = new WeakMap();
  const controller = (bytes, stream) => {
    if (!decoders.has(stream)) decoders.set(stream, onbon.createDecoder());
    const send = (reply) => stream.write(reply);
    for (const request of decoders.get(stream).push(bytes)) {
      if (request.kind !== "request") continue;
      controller.requests.push(request);
      const from = request.to < 0xfffe ? request.to : 1;
      if (request.to === 0xffff || answer(request, send) !== false) continue;
      send(request.command === "ping" ? pingReply({ ...identity, from }) : ack(from));
    }
  };
  controller.requests = [];
  controller.commands = () => controller.requests.map(({ command }) => command);
  controller.updates = () => controller.requests.filter(({ command }) => command === "update");
  return controller;
}

/** The data field of a frame, in hex. */
const dataOf = (frame) => new FrameDecoder().push(frame)[0].data.toString("hex");

/** A link's virtual or mirrored screen, read back from the middle of each drawn LED. */
function matrixOf(panel, width) {
  const pitch = panel.width / (width + 2);
  const height = panel.height / pitch - 2;
  const middle = (at) => (at + 1) * pitch + (pitch >> 1);
  const data = Array.from({ length: width * height }, (_, at) => {
    const start = (middle(Math.floor(at / width)) * panel.width + middle(at % width)) * 4;
    return [...panel.data.subarray(start, start + 3)].map((level) => (level < 128 ? 0 : 255)).concat(255);
  });
  return { width, height, data: Buffer.from(data.flat()) };
}

module.exports = { ack, dataOf, frameOf, inksOf, litBox, matrixOf, nack, picture, pingReply, rowsOf, scripted, update };
