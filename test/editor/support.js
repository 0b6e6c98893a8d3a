const sharp = require("sharp");

/** An inject node that sends a text, or anything else as JSON. */
const inject = (target, payload, id = `to-${target}`) => ({
  id,
  type: "inject",
  repeat: "",
  props: [{ p: "payload" }],
  payload: typeof payload === "string" ? payload : JSON.stringify(payload),
  payloadType: typeof payload === "string" ? "str" : "json",
  wires: [[target]],
});

/** A file to upload: a ring, in this colour on this ground. */
async function logoFile(color, background, size = 96) {
  const ring = `<circle cx="8" cy="8" r="5.5" fill="none" stroke="${color}" stroke-width="3"/>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${size}" height="${size}" viewBox="0 0 16 16">${ring}</svg>`;
  const buffer = await sharp(Buffer.from(svg)).flatten({ background }).png().toBuffer();
  return { name: "logo.png", mimeType: "image/png", buffer };
}

async function upload(editor, file) {
  const [chooser] = await Promise.all([editor.page.waitForEvent("filechooser"), editor.press("Upload")]);
  await chooser.setFiles(file);
  await editor.tray.locator(".placard-thumbnail[src]").waitFor();
}

/** What a virtual device shows, as RGBA. */
async function pictureOf(editor, id = "link") {
  const { picture } = await editor.nodeRed.get(`placard/links/${id}/picture?still=true`);
  const png = Buffer.from(picture.split(",")[1], "base64");
  const { data, info } = await sharp(png).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

const adders = (editor) => editor.tray.locator(".placard-adders");
const entryTitles = (editor) => editor.tray.locator(".placard-entry-line > strong").allTextContents();

module.exports = { adders, entryTitles, inject, logoFile, pictureOf, upload };
