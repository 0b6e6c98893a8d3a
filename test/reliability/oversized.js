// One payload past each limit, by node type. The tests check that each is refused, and the benchmark how soon.
const { gzipSync } = require("node:zlib");
const sharp = require("sharp");

const long = (length) => "word ".repeat(length / 5);
const svg = (side) => Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}"/>`);
const runaway = () => ({ template: "{{#a}}{{#a}}{{#a}}x{{/a}}{{/a}}{{/a}}", values: { a: Array(500).fill(1) } });

async function animation(frames) {
  const data = Buffer.from(Array.from({ length: frames * 3 }, (_, at) => (Math.floor(at / 3) % 2) * 255));
  return sharp(data, { raw: { width: 1, height: frames, channels: 3, pageHeight: 1 } })
    .gif()
    .toBuffer();
}

const TEXTS = {
  "50 MB of text": () => long(50_000_000),
  "50 MB of text in a Buffer": () => Buffer.from(long(50_000_000)),
  "a template that runs away": runaway,
};
const DISPLAY = {
  ...TEXTS,
  "more text than the device holds": () => long(900_000),
  "a million spans": () => ({ text: Array(1_000_000).fill({ text: "x" }) }),
};
const PICTURES = {
  "a picture of 40 MB": () => ({ image: Buffer.concat([Buffer.from("GIF89a"), Buffer.alloc(40_000_000)]) }),
  "a picture of 100 million pixels": () => ({ image: svg(10_000) }),
};
const FRAMES = { "300 frames": async () => ({ image: await animation(300) }) };

module.exports = {
  "alpha-text": DISPLAY,
  "alpha-picture": { ...PICTURES, ...FRAMES },
  "escpos-print": {
    ...TEXTS,
    ...PICTURES,
    "a million blocks": () => Array(1_000_000).fill({ text: "x" }),
    "a million rows": () => ({ table: Array(1_000_000).fill(["x"]) }),
    "100,000 lines": () => "x\n".repeat(100_000),
    "1,000 copies": () => ({ content: "x", copies: 1000 }),
  },
  "guide-listings": {
    "a gzip bomb": () => ({ listings: gzipSync(`<tv>${"<x/>".repeat(10_000_000)}`), maxBytes: 1_000_000 }),
    "a million rows": () => Array(1_000_000).fill({ channel: "One", title: "x", start: Date.now() }),
  },
  "f8000-screen": DISPLAY,
  "onbon-dynamic-area": { ...DISPLAY, ...PICTURES, ...FRAMES },
};
