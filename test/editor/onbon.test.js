const assert = require("node:assert/strict");
const { crop } = require("../../dist/src/graphics/bitmap");
const { inksOf, matrixOf, rowsOf, update } = require("../onbon/support");
const { withEditor } = require("../support/editor");
const { link, node } = require("../support/flow");
const { until } = require("../support/wait");
const { pictureOf } = require("./support");
const BOARD = require("../../examples/LED boards/production board.json");

const inject = (id, to) => ({
  id,
  type: "inject",
  props: [{ p: "payload" }],
  payloadType: "date",
  repeat: "",
  wires: [[to]],
});

describe("onbon in the editor", function () {
  this.timeout(90_000);
  const suite = withEditor();

  const screenOf = async (id, width) => matrixOf(await pictureOf(suite.editor, id), width);

  it("fills in both forms, deploys, and shows the result", async () => {
    const { editor } = suite;
    const flow = [link("onbon"), node("area", "onbon-dynamic-area"), node("command", "onbon-command")];
    await editor.load([...flow, inject("show", "area"), inject("remove", "command")]);
    const form = { text: "产量 42", fontSize: 16, align: "left", area: 2 };
    await editor.open("area");
    await editor.fill(form);
    await editor.tray.getByLabel("Colour", { exact: true }).first().selectOption("green");
    await editor.save();
    await editor.open("command");
    await editor.fill({ command: "delete", areas: ["2"] });
    await editor.save();
    await editor.deploy();

    await editor.inject("show");
    const expected = rowsOf((await update({ ...form, color: "green" })).pages[0].image).join();
    await until(async () => rowsOf(await screenOf("link", 128)).join() === expected);
    await editor.inject("remove");
    await until(async () => inksOf(await screenOf("link", 128)) === "");
  });

  it("shows the production board on both generations, and brings it back after the sidebar's power cut", async () => {
    const { editor } = suite;
    await editor.load(BOARD);
    // The logo, the title, the clock, the table, the OEE and its bar.
    const { widgets } = BOARD.find((each) => each.widgets);
    const inks = async (id) => {
      const screen = await screenOf(id, 192);
      return widgets.map((box) => inksOf(crop({ ...screen, data: new Uint8Array(screen.data) }, box))).join("");
    };
    for (const id of ["onbon-board-link", "onbon-board-colour-link"])
      await until(async () => (await inks(id)) === "YYYGGG");
    await editor.inject("onbon-board-bad");
    await until(async () => (await inks("onbon-board-link")) === "YYYGRR");
    const card = await editor.card("onbon-board-link");
    await card.getByText("Try a fault").click();
    const power = card.locator('[data-control="powerCut"] input');
    await power.check();
    await until(async () => (await inks("onbon-board-link")) === "");
    await power.uncheck();
    await until(async () => (await inks("onbon-board-link")) === "YYYGRR");
    assert.doesNotMatch(editor.nodeRed.log.split("Starting flows").at(-1), /\[error\]|\[warn\] \[onbon/);
  });
});
