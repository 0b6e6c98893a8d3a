const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const sharp = require("sharp");
const { parse } = require("../../dist/src/schema/parse");
const { DITHERS, toPalette, toRaster } = require("../../dist/src/graphics/dither");
const { loadFont, measureText } = require("../../dist/src/graphics/font");
const { fitInside, loadPicture } = require("../../dist/src/graphics/picture");
const { picture } = require("../../dist/src/schema/picture-field");
const { encodePng } = require("../../dist/src/graphics/png");
const { temporaryFolder } = require("../support/cleanup");
const { tcpDevice } = require("../support/peers");

const PIXELS = "ff0000ff00ff00ff0000ffffffffffff";
const square = () => sharp(Buffer.from(PIXELS, "hex"), { raw: { width: 2, height: 2, channels: 4 } });
const load = async (given, options) =>
  (
    await loadPicture(parse(picture(), given, "image"), {
      size: (natural) => natural,
      background: 0xffffff,
      ...options,
    })
  )[0].bitmap;
const hexOf = ({ data }) => Buffer.from(data).toString("hex");
const svg = (content) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" width="2" height="2">${content}</svg>`,
  );

/** A BMP file with a 40-byte header. Rows are padded to four bytes and run from the bottom up. */
function bmp(depth, palette, rows) {
  const header = Buffer.alloc(54);
  header.write("BM");
  [
    [10, 54 + palette.length / 2],
    [14, 40],
    [18, 2],
    [22, 2],
    [26, 1 + depth * 0x10000],
  ].forEach(([at, value]) => header.writeUInt32LE(value, at));
  return Buffer.concat([header, Buffer.from(palette + rows, "hex")]);
}

describe("pictures", () => {
  it("come through pixel for pixel in every lossless form", async () => {
    const png = await square().png().toBuffer();
    for (const given of [
      png,
      `data:image/png;base64,${png.toString("base64")}`,
      await square().webp({ lossless: true }).toBuffer(),
      await square().gif().toBuffer(),
      bmp(24, "", "ff0000ffffff00000000ff00ff000000"),
      bmp(4, "0000ff0000ff0000ff000000ffffff00", "2300000001000000"),
      svg('<path fill="red" d="M0 0h1v1H0"/><path fill="lime" d="M1 0h1v1H1"/><path fill="blue" d="M0 1h1v1H0"/>'),
      { width: 2, height: 2, data: new Uint8ClampedArray(Buffer.from(PIXELS, "hex")) },
    ]) {
      assert.equal(hexOf(await load(given)), PIXELS);
    }
  });

  it("are turned upright, and fitted", async () => {
    const photo = await sharp({ create: { width: 40, height: 20, channels: 3, background: "grey" } })
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer();
    const { width, height } = await load(photo, { size: (natural) => fitInside(natural, { width: 10, height: 100 }) });
    assert.deepEqual([width, height], [10, 20]);
  });

  it("are refused when broken or too large", async () => {
    await assert.rejects(load((await square().png().toBuffer()).subarray(0, 40)), { code: "INVALID_PAYLOAD" });
    await assert.rejects(load(bmp(24, "", "ff")), { code: "INVALID_PAYLOAD" });
    await assert.rejects(load("/etc/logo.png"), { code: "INVALID_PAYLOAD" });
    await assert.rejects(load(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9000" height="9000"/>')), {
      code: "TOO_LARGE",
    });
    await assert.rejects(load(Buffer.alloc(33 * 1024 * 1024)), { code: "TOO_LARGE" });
  });

  it("as SVG, read no file and fetch nothing", async () => {
    const [file, server] = [join(temporaryFolder(), "own.png"), await tcpDevice()];
    writeFileSync(file, await square().png().toBuffer());
    for (const address of [file, `file://${file}`, `http://127.0.0.1:${server.port}/own.png`]) {
      await assert.rejects(load(svg(`<image x:href="${address}" width="2" height="2"/>`)), /refers to other files/);
      // Our own check gives up on so long a tag, which leaves the renderer to refuse by itself.
      const padded = svg(`<image class="${"a".repeat(3000)}" x:href="${address}" width="2" height="2"/>`);
      assert.equal(hexOf(await load(padded)), "ff".repeat(16));
    }
    assert.equal(server.connections, 0);
  });

  it("keep their share of ink in every dither", async () => {
    const grey = { width: 60, height: 64, data: Buffer.alloc(60 * 64 * 4, Buffer.from([96, 96, 96, 255])) };
    for (const dither of DITHERS) {
      const dark = [...toRaster(grey, dither).data].reduce(
        (sum, byte) => sum + byte.toString(2).replaceAll("0", "").length,
        0,
      );
      const unlit = (await toPalette(grey, [0x000000, 0xffffff], dither)).filter((index) => index === 0).length;
      for (const count of [dark, unlit])
        assert.ok(Math.abs(count / (60 * 64) - (dither === "threshold" ? 1 : 1 - 96 / 255)) < 0.06, dither);
    }
  });

  it("are written as PNG files that sharp reads", async () => {
    const png = await encodePng({ width: 2, height: 2, data: Buffer.from(PIXELS, "hex") });
    assert.equal((await sharp(png).raw().toBuffer()).toString("hex"), PIXELS);
  });

  it("have fonts in which a Chinese character takes two cells", () => {
    assert.deepEqual(
      ["pixel-16", "pixel-12"].map((name) => measureText(loadFont(name), "Line 3 OK 温度 23°C Привет")),
      [208, 156],
    );
  });
});
