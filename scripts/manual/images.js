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
const SMALL_PNG = { palette: true, dither: 0, effort: 10, compressionLevel: 9 };

function recipePicture(recipe) {
  const [link, node] = recipeFlow(recipe);
  const sample = "payload" in recipe ? JSON.stringify({ payload: recipe.payload }) : undefined;
  return { path: recipe.image, flow: [link, { ...node, sample }], window: RECIPE_WINDOW, capture: captureForm };
}

function listPictures() {
  const path = join(__dirname, "../../docs/images/designer.png");
  const recipes = readExamples().filter(({ image }) => image);
  return [
    { path, flow: DESIGNER_FLOW, window: DESIGNER_WINDOW, capture: captureWindow },
    ...recipes.map(recipePicture),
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
  if ((await preview.getAttribute("data-state")) === null) await preview.locator("img[src]").first().waitFor();
  else await editor.tray.locator('.placard-preview[data-state="drawn"]').waitFor();
  await preview.locator("img[src]").evaluateAll((images) => Promise.allSettled(images.map((image) => image.decode())));
  assert.deepEqual(await editor.tray.locator(".placard-error:visible").allTextContents(), []);
}

async function draw(editor, { path, flow, window, capture }) {
  await editor.load(flow);
  await editor.page.setViewportSize(window);
  await editor.open("node");
  await waitForPreview(editor);
  await editor.page.evaluate(() => document.activeElement.blur());
  const screenshot = await capture(editor);
  assert.deepEqual(editor.errors.splice(0), []);
  mkdirSync(dirname(path), { recursive: true });
  return sharp(screenshot).png(SMALL_PNG).toFile(path);
}

/** Draws the pictures whose names start with one of `prefixes`, or all. One that fails does not stop the others. */
async function drawImages(prefixes) {
  const isWanted = ({ path }) => prefixes.length === 0 || prefixes.some((prefix) => basename(path).startsWith(prefix));
  const pictures = listPictures().filter(isWanted);
  if (pictures.length === 0) throw new Error(`No picture's name starts with ${prefixes.join(" or ")}.`);
  const cleanUps = [];
  try {
    const editor = await startEditor(undefined, (task) => cleanUps.unshift(task), { env: { TZ: "UTC" } });
    for (const picture of pictures) {
      try {
        const { width, height, size } = await draw(editor, picture);
        console.log(`${basename(picture.path)}: ${width} by ${height}, ${Math.round(size / 1000)} KB`);
      } catch (error) {
        console.error(`${basename(picture.path)} was not drawn: ${error.message}`);
        process.exitCode = 1;
      }
    }
  } finally {
    for (const task of cleanUps) await task();
  }
}

module.exports = { drawImages };
