// Draws the manual's pictures in the real editor, in Chromium.
const assert = require("node:assert/strict");
const { mkdirSync } = require("node:fs");
const { basename, dirname, join } = require("node:path");
const sharp = require("sharp");
const { startEditor } = require("../../test/support/editor");
const { DESIGNER_FLOW } = require("./designer");
const { readExamples, recipeFlow } = require("./recipes");

const DESIGNER_WINDOW = { width: 1440, height: 860 };
const RECIPE_WINDOW = { width: 1400, height: 900 };
/** The least height that a form's picture is cut down to, and the margin below its last row, in pixels. */
const LEAST_HEIGHT = 240;
const MARGIN = 16;
/** Forms are flat and mostly grey, and every picture is in the package. */
const SMALL_PNG = { palette: true, dither: 0, compressionLevel: 9 };

/** The editor is slow to load, so all recipes share one flow, each under ids of its own. */
function recipePicture(recipe, at) {
  const [link, node] = recipeFlow(recipe);
  const sample = "payload" in recipe ? JSON.stringify({ payload: recipe.payload }) : undefined;
  const id = `node-${at}`;
  const flow = [
    { ...link, id: `link-${at}` },
    { ...node, id, link: `link-${at}`, sample },
  ];
  return { path: recipe.image, id, flow };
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

/** The open form, without the empty space below its rows and its preview. */
async function captureForm(editor) {
  const box = await editor.tray.boundingBox();
  const bottom = await editor.tray.locator("#dialog-form").evaluate((form) => {
    const leaves = [...form.querySelectorAll("*")].filter((each) => each.checkVisibility() && !each.firstElementChild);
    return Math.max(...leaves.map((leaf) => leaf.getBoundingClientRect().bottom));
  });
  const height = Math.min(box.height, Math.max(LEAST_HEIGHT, bottom + MARGIN - box.y));
  return editor.page.screenshot({ clip: { ...box, height } });
}

async function waitForPreview(editor) {
  const preview = editor.tray.locator(".placard-preview");
  if ((await preview.count()) === 0) return;
  await editor.drawn();
  await preview.locator("img[src]").evaluateAll((images) => Promise.allSettled(images.map((image) => image.decode())));
}

async function draw(editor, { path, id }, capture) {
  await editor.open(id);
  await waitForPreview(editor);
  await editor.page.evaluate(() => document.activeElement.blur());
  const screenshot = await capture(editor);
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
