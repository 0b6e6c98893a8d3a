// Makes src/graphics/fonts/*.ttf.br from the Noto fonts on npm, which are compressed but not changed. The results are
// committed, so this is run only to change them. Without its packages, it prints the command that installs them.
const { readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { brotliCompressSync } = require("node:zlib");
const { SCRIPT_FONTS } = require("../dist/src/graphics/outline-fonts");

/** The medium weight keeps strokes two dots thick on thermal paper. */
const fonts = Object.keys(SCRIPT_FONTS).map((name) => {
  const title = name[0].toUpperCase() + name.slice(1);
  const [family, file] = name === "emoji" ? ["noto-emoji", "NotoEmoji"] : [`noto-sans-${name}`, `NotoSans${title}`];
  return { name, source: `@expo-google-fonts/${family}`, file: `500Medium/${file}_500Medium.ttf` };
});

try {
  for (const { name, source, file } of fonts) {
    const packed = brotliCompressSync(readFileSync(require.resolve(`${source}/${file}`)));
    writeFileSync(join(__dirname, "../src/graphics/fonts", `${name}.ttf.br`), packed);
    console.log(`${name}: ${packed.length} bytes`);
  }
} catch (error) {
  if (error.code !== "MODULE_NOT_FOUND") throw error;
  console.error(`First run: npm install --no-save ${fonts.map(({ source }) => source).join(" ")}`);
  process.exitCode = 1;
}
