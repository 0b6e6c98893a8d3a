// Makes src/graphics/fonts/*.gz from the original fonts, or those whose names start with its argument.
// The results are committed, so this is run only to change them:
//   apt-get install xfonts-base xfonts-terminus unifont pcf2bdf
//   npm install --no-save fontkit @fontsource/fusion-pixel-12px-monospaced-sc
const { execFileSync } = require("node:child_process");
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { gunzipSync, gzipSync } = require("node:zlib");

/** Each reader gives a Map from code point to { width, rows }, with bit 15 of a row leftmost. */
function readPcf(name, height, ascent) {
  const input = gunzipSync(readFileSync(`/usr/share/fonts/X11/misc/${name}.pcf.gz`));
  const bdf = execFileSync("pcf2bdf", { input, maxBuffer: 1 << 26 }).toString();
  const glyphs = new Map();
  const pattern = /ENCODING (\d+)\n[^]*?DWIDTH (\d+)[^]*?BBX \d+ (\d+) (-?\d+) (-?\d+)\nBITMAP\n([^]*?)ENDCHAR/g;
  for (const [, code, width, tall, left, bottom, bitmap] of bdf.matchAll(pattern)) {
    const lines = bitmap.trim().split("\n");
    const top = ascent - Number(bottom) - Number(tall);
    const rows = Array.from({ length: height }, (_, y) => parseInt((lines[y - top] || "0").padEnd(4, "0"), 16) >> left);
    glyphs.set(Number(code), { width: Number(width), rows });
  }
  return glyphs;
}

function readHex(path) {
  const glyphs = new Map();
  for (const line of readFileSync(path, "latin1").trim().split("\n")) {
    const [code, bitmap] = line.split(":");
    const rows = bitmap.match(bitmap.length === 32 ? /../g : /..../g).map((row) => parseInt(row.padEnd(4, "0"), 16));
    glyphs.set(parseInt(code, 16), { width: bitmap.length / 4, rows });
  }
  return glyphs;
}

/** The outlines lie on the pixel grid, so a pixel is lit if the outline winds around its centre. */
function readOutlines(path, height, ascent, unit) {
  const font = require("fontkit").openSync(path);
  const glyphs = new Map();
  for (const code of font.characterSet) {
    const glyph = font.glyphForCodePoint(code);
    const width = Math.round(glyph.advanceWidth / unit);
    if (glyph.id === 0 || width < 1 || width > 16) continue;
    const edges = edgesOf(glyph.path.commands);
    const rows = Array.from({ length: height }, (_, row) => {
      const y = (ascent - row - 0.5) * unit;
      const crossing = edges.filter(([from, to]) => from[1] < y !== to[1] < y);
      let bits = 0;
      for (let x = 0; x < width; x++) {
        const toTheRight = crossing.filter(([from]) => from[0] > (x + 0.5) * unit);
        if (toTheRight.reduce((sum, [from, to]) => sum + Math.sign(to[1] - from[1]), 0)) bits |= 0x8000 >> x;
      }
      return bits;
    });
    glyphs.set(code, { width, rows });
  }
  return glyphs;
}

function edgesOf(commands) {
  const contours = [];
  for (const { command, args } of commands) {
    if (command === "moveTo") contours.push([]);
    for (let at = 0; at < args.length; at += 2) contours.at(-1).push(args.slice(at, at + 2));
  }
  return contours.flatMap((points) => points.map((point, at) => [point, points[(at + 1) % points.length]]));
}

/** The Chinese face lacks some European letters and draws others double width; those come from the 6x12 font. */
function pixel12() {
  const file =
    "@fontsource/fusion-pixel-12px-monospaced-sc/files/fusion-pixel-12px-monospaced-sc-latin-400-normal.woff";
  const glyphs = readOutlines(require.resolve(file), 12, 10, 100);
  for (const [code, glyph] of readPcf("6x12", 12, 10)) {
    const isNarrow = code < 0x2100 || (code >= 0x2500 && code < 0x25a0);
    if (!glyphs.has(code) || (isNarrow && glyphs.get(code).width > 6)) glyphs.set(code, glyph);
  }
  return glyphs;
}

/** Letters for signs that are read from afar. Digits keep their equal widths. */
function bold(height, ascent) {
  const glyphs = readPcf(`ter-u${height}b_unicode`, height, ascent);
  const glyph = (character) => glyphs.get(character.codePointAt(0));
  // At a distance, a zero with a stroke through it is taken for an eight.
  glyph("0").rows = glyph("O").rows;
  // In these sizes the level strokes are hairlines. They grow inwards, so that the height stays.
  const capTop = glyph("0").rows.findIndex(Boolean);
  for (const [code, each] of height >= 20 && height <= 24 ? glyphs : []) {
    if (!/[\p{L}\d]/u.test(String.fromCodePoint(code))) continue;
    const stroke = (y) => (y >= capTop && /1{5}/.test((each.rows[y] ?? 0).toString(2)) ? each.rows[y] : 0);
    each.rows = each.rows.map(
      (row, y) => row | (y < ascent - 2 ? stroke(y - 1) : 0) | (y === ascent - 2 ? stroke(y + 1) : 0),
    );
  }
  // A comma that hangs below the line would make 1,000 smaller than 999.
  const comma = glyph(",");
  const descent = comma.rows.findLastIndex(Boolean) + 1 - ascent;
  comma.rows = comma.rows.map((_, y) => comma.rows[y + descent] ?? 0);
  // Punctuation in a cell of full width would cut a number in two.
  const margin = Math.round(height / 16);
  for (const narrow of [...".,:;!'°"].map(glyph)) {
    const columns = narrow.rows
      .reduce((all, row) => all | row)
      .toString(2)
      .padStart(16, "0");
    const [first, last] = [columns.indexOf("1"), columns.lastIndexOf("1")];
    narrow.rows = narrow.rows.map((row) => (row << first) >> margin);
    narrow.width = last + 1 - first + 2 * margin;
  }
  for (const space of [..." \u00a0"].map(glyph)) space.width = Math.ceil(space.width * 0.6);
  return glyphs;
}

const FONTS = {
  "pixel-7": () => readPcf("5x7", 7, 6),
  "pixel-8": () => readPcf("5x8", 8, 7),
  "pixel-12": pixel12,
  "pixel-16": () => readHex("/usr/share/unifont/unifont.hex"),
  "bold-14": () => bold(14, 12),
  "bold-16": () => bold(16, 12),
  "bold-18": () => bold(18, 15),
  "bold-20": () => bold(20, 16),
  "bold-22": () => bold(22, 17),
  "bold-24": () => bold(24, 19),
  "bold-28": () => bold(28, 22),
  "bold-32": () => bold(32, 26),
  "cell-4x6": () => readPcf("4x6", 6, 5),
  "cell-6x10": () => readPcf("6x10", 10, 8),
  "cell-7x14-bold": () => readPcf("7x14B", 14, 12),
  "cell-9x18": () => readPcf("9x18", 18, 14),
  "cell-12x24": () => readPcf("ter-u24n_unicode", 24, 19),
  "cell-12x24-bold": () => readPcf("ter-u24b_unicode", 24, 19),
};

for (const [name, read] of Object.entries(FONTS)) {
  if (!name.startsWith(process.argv[2] ?? "")) continue;
  const glyphs = [...read()].filter(([code]) => !/[\p{Cc}\p{Cn}]/u.test(String.fromCodePoint(code)));
  const records = glyphs
    .sort(([a], [b]) => a - b)
    .map(([code, { width, rows }]) =>
      Buffer.from([code >> 16, code >> 8, code, width, ...rows.flatMap((row) => [row >> 8, row])]),
    );
  writeFileSync(join(__dirname, "../src/graphics/fonts", `${name}.gz`), gzipSync(Buffer.concat(records), { level: 9 }));
  console.log(`${name}: ${records.length} glyphs`);
}
