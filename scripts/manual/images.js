// Draws the manual's pictures in the real editor, in Chromium.
const assert = require("node:assert/strict");
const { mkdirSync } = require("node:fs");
const { basename, dirname, join } = require("node:path");
const sharp = require("sharp");
const { startEditor } = require("../../test/support/editor");
const { DESIGNER_FLOW } = require("./designer");
const { readExamples, recipeFlow } = require("./recipes");

const DESIGNER_WINDOW = { width: 1440, height: 930 };
/** So tall that no form scrolls. */
const RECIPE_WINDOW = { width: 1400, height: 2600 };
/** Around a form's picture, in pixels. */
const MARGIN = 12;
/** For a picture of a list of blocks, widgets or fields, the start of the line to open. */
const OPENED = {
  "designer.png": "Total",
  "escpos-order.png": "Total",
  "escpos-rows.png": "Table",
  "escpos-kitchen.png": "Text ALLERGY",
  "escpos-queue.png": "Logo",
  "escpos-label.png": "Barcode",
  "escpos-markup.png": "Markup",
  "onbon-board.png": "Bar",
  "onbon-chart.png": "Chart",
  "onbon-table.png": "Table",
  "onbon-pages.png": "Text Made",
  "f8000-edit.png": "Checks on a field name",
  "f8000-menu.png": "Checks",
  "f8000-checks.png": "Checks on a field bin",
  "f8000-sign-in.png": "Checks",
  "f8000-scan.png": "Checks",
};
/** On a page, a terminal's 80 columns cannot be read in the third of the form that they usually get. */
const WIDER_TERMINAL = '[data-type="f8000-screen"] > .placard-side { flex-basis: 50% !important }';
/** Forms are flat and mostly grey, and every picture is in the package. */
const SMALL_PNG = { palette: true, dither: 0, compressionLevel: 9 };

/** The editor is slow to load, so all recipes share one flow, each under ids of its own. An inject node has the payload. */
function recipePicture(recipe, at) {
  const [link, node] = recipeFlow(recipe);

  const id = `node-${at}`;
  const flow = [
    { ...link, id: `link-${at}` },
    { ...node, id, link: `link-${at}` },
  ];
  const inject = "payload" in recipe ? `inject-${at}` : undefined;
  const payload = JSON.stringify(recipe.payload);
  if (inject)
    flow.push({ id: inject, type: "inject", props: [{ p: "payload" }], payload, payloadType: "json", wires: [[id]] });
  return { path: recipe.image, id, flow, inject, fields: Object.keys(recipe.fields) };
}

/** The pictures of one scene are drawn in one visit to the editor. */
function listScenes() {
  const designer = { path: join(__dirname, "../../docs/images/designer.png"), id: "node", flow: DESIGNER_FLOW };
  const recipes = readExamples().filter(({ image }) => image);
  return [
    { pictures: [designer], window: DESIGNER_WINDOW, capture: captureWindow },
    { pictures: recipes.map(recipePicture), window: RECIPE_WINDOW, capture: captureForm },
  ];
}

const captureWindow = (editor) => editor.page.screenshot();

/** Runs in the page. The form down to the end of its preview and of the given fields, with no row cut in two. */
function measureForm(form, fields) {
  const boxes = (selector) =>
    [...form.querySelectorAll(selector)]
      .filter((each) => each.checkVisibility())
      .map((each) => each.getBoundingClientRect());
  const lowest = (list) => Math.max(...list.map(({ bottom }) => bottom));
  const rows = fields.map((name) => `[data-field="${name}"], [data-also="${name}"]`);
  const needed = lowest(boxes([".placard-side", ".placard-designer", ...rows].join()));
  const bottom = Math.max(needed, lowest(boxes(".form-row, summary").filter(({ top }) => top < needed)));
  const { x, y, width } = form.getBoundingClientRect();
  return { x, y, width, height: bottom - y };
}

async function captureForm(editor, { fields }) {
  const { x, y, width, height } = await editor.tray.locator("#dialog-form").evaluate(measureForm, fields);
  const clip = { x: x - MARGIN, y: y - MARGIN / 2, width: width + 2 * MARGIN, height: height + MARGIN };
  return editor.page.screenshot({ clip });
}

async function openEntry(editor, start) {
  await editor.tray
    .locator(".placard-entry")
    .getByRole("button", { name: new RegExp(`^${start}`) })
    .click();
}

async function waitForPreview(editor) {
  const preview = editor.tray.locator(".placard-preview");
  if ((await preview.count()) === 0) return;
  await editor.drawn();
  await preview.locator("img[src]").evaluateAll((images) => Promise.allSettled(images.map((image) => image.decode())));
}

async function draw(editor, picture, capture) {
  const { path, id, inject } = picture;
  if (inject) await editor.inject(inject);
  await editor.open(id);
  if (basename(path) in OPENED) await openEntry(editor, OPENED[basename(path)]);
  await waitForPreview(editor);
  await editor.page.evaluate(() => document.activeElement.blur());
  await editor.page.mouse.move(0, 0);
  const screenshot = await capture(editor, picture);
  await editor.press("Cancel");
  await editor.tray.waitFor({ state: "detached" });
  assert.deepEqual(editor.errors.splice(0), []);
  mkdirSync(dirname(path), { recursive: true });
  return sharp(screenshot).png(SMALL_PNG).toFile(path);
}

/** A picture that fails does not stop the others. */
async function drawScene(editor, { pictures, window, capture }) {
  await editor.load(pictures.flatMap(({ flow }) => flow));
  await editor.page.setViewportSize(window);
  await editor.page.addStyleTag({ content: WIDER_TERMINAL });
  // The sidebar shows nothing of the job, and takes the form's room.
  await editor.page.evaluate(() => RED.actions.invoke("core:toggle-sidebar", false));
  for (const picture of pictures) {
    try {
      const { width, height, size } = await draw(editor, picture, capture);
      console.log(`${basename(picture.path)}: ${width} by ${height}, ${Math.round(size / 1000)} KB`);
    } catch (error) {
      console.error(`${basename(picture.path)} was not drawn: ${error.message}`);
      process.exitCode = 1;
    }
    await editor.page.evaluate(() => RED.actions.invoke("core:cancel-edit-tray"));
    await editor.tray.waitFor({ state: "detached" });
  }
}

/** Draws the pictures whose names start with one of `prefixes`, or all. */
async function drawImages(prefixes) {
  const isWanted = ({ path }) => prefixes.length === 0 || prefixes.some((prefix) => basename(path).startsWith(prefix));
  const scenes = listScenes()
    .map((scene) => ({ ...scene, pictures: scene.pictures.filter(isWanted) }))
    .filter(({ pictures }) => pictures.length > 0);
  if (scenes.length === 0) throw new Error(`No picture's name starts with ${prefixes.join(" or ")}.`);
  const cleanUps = [];
  try {
    const editor = await startEditor(undefined, (task) => cleanUps.unshift(task), { env: { TZ: "UTC" } });
    for (const scene of scenes) await drawScene(editor, scene);
  } finally {
    for (const task of cleanUps) await task();
  }
}

module.exports = { drawImages };
