const assert = require("node:assert/strict");
const { crop } = require("../../dist/src/graphics/bitmap");
const { inksOf, matrixOf, rowsOf } = require("../onbon/support");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");
const { adders, entryTitles, inject, logoFile, pictureOf, upload } = require("./support");

const SIZE = { width: 192, height: 96 };
const screen = link("onbon", { ...SIZE, colors: "dual" });
const boxOf = ({ left, top, width, height }) => [left, top, width, height];

/** Presses a frame at a share of its width and height, and drags by so many LEDs. */
async function drag(editor, frame, [shareX, shareY], [byX, byY]) {
  const { mouse } = editor.page;
  const pitch = (await editor.tray.locator(".placard-overlay").boundingBox()).width / (SIZE.width + 2);
  const box = await frame.boundingBox();
  const x = box.x + 2 + (box.width - 4) * shareX;
  const y = box.y + 2 + (box.height - 4) * shareY;
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x + byX * pitch, y + byY * pitch, { steps: 3 });
  await mouse.up();
}

describe("the LED screen designer", function () {
  this.timeout(120_000);
  const suite = withEditor();

  it("makes a board with a title, two numbers, a bar and a logo, with no coordinate typed", async () => {
    const { editor } = suite;
    await editor.load([
      screen,
      inject("board", { plan: 1200, actual: 870, oee: 50 }),
      node("board", "onbon-dynamic-area"),
    ]);
    const { keyboard } = editor.page;
    const selected = editor.tray.locator('.placard-frame[aria-pressed="true"]');
    await editor.open("board");
    await editor.tray.getByText("192 × 96 LEDs").waitFor();
    await editor.photograph("board-1");
    await editor.press("Text", adders(editor));
    await keyboard.press("Control+a");
    await keyboard.type("Line 3");
    await editor.fill({ color: "yellow" }, selectedFields(editor));
    await drag(editor, selected, [0, 0.5], [32, 0]);
    await editor.photograph("board-2");
    await editor.press("Number", adders(editor));
    await editor.press("Number", adders(editor));
    await editor.photograph("board-3");
    await editor.press("Bar", adders(editor));
    await editor.fill({ color: "green" }, selectedFields(editor));
    await editor.press("Logo", adders(editor));
    await upload(editor, await logoFile("#0f0", "black", 32));
    await editor.drawn();
    await editor.photograph("board-4");
    // The logo landed in the largest gap. It overlaps on its way to the corner, where it snaps in.
    await drag(editor, selected, [0.5, 0.5], [10, -30]);
    assert.ok((await editor.tray.locator(".placard-wrong").count()) >= 2);
    await editor.photograph("board-5");
    await drag(editor, selected, [0.5, 0.5], [-200, -100]);
    for (let step = 0; step < 2; step++) await keyboard.press("Shift+ArrowDown");
    await editor.tray.locator('.placard-frame[aria-label^="Bar"]').focus();
    await keyboard.press("ArrowDown");
    await editor.drawn();
    await editor.photograph("board-6");
    assert.deepEqual(await entryTitles(editor), ["Text", "Number", "Number", "Bar", "Logo"]);
    await editor.save();
    const { widgets } = await editor.exported("board");
    assert.deepEqual(widgets.map(boxOf), [
      [32, 0, 160, 32],
      [0, 32, 96, 32],
      [96, 32, 96, 32],
      [0, 65, 192, 16],
      [0, 0, 32, 18],
    ]);
    await editor.deploy();

    await editor.inject("to-board");
    const shown = async () => {
      const matrix = matrixOf(await pictureOf(editor), SIZE.width);
      return widgets.map((box) => crop({ ...matrix, data: new Uint8Array(matrix.data) }, box));
    };
    await until(async () => (await shown()).map(inksOf).join() === "Y,R,R,G,G");
    const bar = rowsOf((await shown())[3]);
    // Half of the bar is lit.
    assert.deepEqual([bar[8][90], bar[8][100]], ["G", "."]);
  });

  it("gives a new node a free area and the free part of the screen, and marks an overlap", async () => {
    const { editor } = suite;
    const title = node("title", "onbon-dynamic-area", { text: "Line 3", height: 32 });
    await editor.load([screen, title, node("area", "onbon-dynamic-area", { link: "" })]);
    await editor.open("area");
    await editor.tray.locator("#node-input-link").selectOption("link");
    const area = editor.tray.getByRole("button", { name: "area 1: 192 by 64 at 0, 32" });
    await area.focus();
    await editor.page.keyboard.press("ArrowUp");
    await editor.tray.getByText("This area overlaps: area 0: Line 3.").waitFor();
    await editor.photograph("board-overlap");
    await editor.page.keyboard.press("ArrowDown");
    assert.equal(await editor.tray.locator(".placard-wrong").count(), 0);
    await editor.page.keyboard.press("Alt+Shift+ArrowLeft");
    await editor.save();
    const saved = await editor.exported("area");
    assert.deepEqual([saved.area, ...boxOf(saved)], [1, 0, 32, 184, 64]);
  });

  it("lists an area's pages, and leaves out one that stays empty", async () => {
    const { editor } = suite;
    await editor.load([screen, node("area", "onbon-dynamic-area", { pages: ["Welcome"] })]);
    await editor.open("area");
    await editor.press("Page");
    await editor.page.keyboard.type("Open 8 to 6");
    await editor.tray.getByRole("button", { name: "Move up" }).last().click();
    await editor.press("Page");
    await editor.drawn();
    await editor.photograph("board-pages");
    await editor.save();
    assert.deepEqual((await editor.exported("area")).pages, [{ text: "Open 8 to 6" }, { text: "Welcome" }]);
  });

  it("has layouts to start from, each of which draws the sample with no overlap", async () => {
    const { editor } = suite;
    const layouts = ["One value", "Title and body", "Title and two values", "Logo at left"];
    const flow = layouts.flatMap((id, area) => [
      node(id, "onbon-dynamic-area", { address: String(area + 1) }),
      inject(id, { plan: 1200, actual: 870 }),
    ]);
    await editor.load([screen, ...flow]);
    for (const layout of layouts) {
      await editor.open(layout);
      await editor.tray.getByText("192 × 96 LEDs").waitFor();
      await editor.choose("Start from", layout);
      await editor.drawn();
      await editor.photograph(`layout-${layout}`);
      assert.equal(await editor.tray.locator(".placard-wrong, .placard-preview .placard-warning").count(), 0, layout);
      await editor.save();
    }
  });
});

const selectedFields = (editor) => editor.tray.locator(".placard-entry-fields");
