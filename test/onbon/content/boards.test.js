const assert = require("node:assert/strict");
const { crop } = require("../../../dist/src/graphics/bitmap");
const { inksOf, litBox, picture, rowsOf, update } = require("../support");

const page = async (payload, options) => (await update(payload, options)).pages[0].image;
const part = (image, left, top, width, height) => rowsOf(crop(image, { left, top, width, height }));
const refused = (payload, code, message, options) => assert.rejects(update(payload, options), { code, message });
const LARGE = { width: 192, height: 96 };

describe("onbon tables", () => {
  const columns = [
    { key: "line", heading: "Line" },
    { key: "state", heading: "State" },
    { key: "made", heading: "Made", color: "green" },
  ];
  const rows = (count) => Array.from({ length: count }, (_, at) => ({ made: at * 7, line: `L${at}`, state: "Run" }));

  it("take cells by key, with formats, and put numbers on the right", async () => {
    const keyed = await page({
      table: [{ oee: 262 / 3, name: "OEE", other: 1 }],
      columns: [{ key: "name" }, { key: "oee", format: "fixed 1" }],
    });
    assert.deepEqual(keyed, await page({ table: [["OEE", "87.3"]], columns: [{}, { align: "right" }] }));
    assert.ok(litBox(keyed).left < 4 && litBox(keyed).right > 123);
  });

  it("are made of a bare array of rows, and of lines with tabs", async () => {
    const table = [
      ["Plan", 1200],
      ["Actual", 87],
    ];
    assert.deepEqual(await page(table), await page({ table }));
    assert.deepEqual(await page("Plan\t1200\nActual\t87\n"), await page({ table, columns: [{}, { align: "right" }] }));
    await refused([{ text: "a", colour: "red" }], "INVALID_PAYLOAD", /Did you mean "color"/);
  });

  it("turn pages under the same heading, and show every row once", async () => {
    const { pages } = await update({ table: rows(12), columns }, LARGE);
    assert.equal(pages.length, 3);
    assert.equal(inksOf(crop(pages[0].image, { left: 0, top: 0, width: 192, height: 16 })), "Y");
    for (const { image } of pages) assert.deepEqual(part(image, 0, 0, 192, 16), part(pages[0].image, 0, 0, 192, 16));
    const shown = pages.flatMap(({ image }) =>
      [1, 2, 3, 4, 5].map((row) => part(image, 0, row * 16, 192, 16).join("")),
    );
    assert.equal(new Set(shown.filter((row) => /[RG]/.test(row))).size, 12);
  });

  it("move nothing else when a value changes length", async () => {
    const draw = (made, state) => page({ table: [{ line: "A", state, made }, ...rows(3)], columns }, LARGE);
    const [short, long] = [await draw(7, "Run"), await draw(7000, "Stop")];
    assert.deepEqual(part(long, 0, 0, 192, 19), part(short, 0, 0, 192, 19));
    assert.deepEqual(part(long, 0, 39, 192, 57), part(short, 0, 39, 192, 57));
    assert.notDeepEqual(long, short);
  });

  it("keep numbers clear of their neighbours, and still as any cell grows", async () => {
    const table = [{ line: "Assembly", plan: 1200, made: 1130 }];
    const keys = [{ key: "line" }, { key: "plan", color: "yellow" }, { key: "made", color: "green" }];
    const rows = rowsOf(await page({ table, columns: keys, fontSize: 16 }, LARGE));
    const gaps = rows.flatMap((row) => /Y(\.+)G/.exec(row)?.[1].length ?? []);
    assert.ok(gaps.length > 0 && Math.min(...gaps) >= 8, `a digit is 8 wide, and the gaps are ${gaps}`);
    const wide = { width: 320, height: 24 };
    const plan = async (line, made) =>
      rowsOf(await page({ table: [{ line, plan: 1200, made }], columns: keys }, wide)).map((row) => row.indexOf("Y"));
    assert.deepEqual(await plan("Assembly hall B", 1000), await plan("Assembly 2", 999));
  });

  it("move no number when a word in the last column grows", async () => {
    const keys = [{ key: "line" }, { key: "plan" }, { key: "made", color: "green" }, { key: "state" }];
    const made = async (state) => {
      const table = [{ line: "Assembly", plan: 1200, made: 1130, state }];
      const image = await page({ table, columns: keys, fontSize: 16 }, { width: 256, height: 16 });
      return rowsOf(image).map((row) => row.indexOf("G"));
    };
    assert.deepEqual(await made("Stopped"), await made("Run"));
  });

  it("part a number from the text that follows it by more than a space", async () => {
    const table = [{ line: "Press", made: 1130, state: "RUN" }];
    const keys = [{ key: "line" }, { key: "made", color: "yellow" }, { key: "state", color: "green" }];
    const rows = rowsOf(await page({ table, columns: keys, fontSize: 16 }, LARGE));
    const gaps = rows.flatMap((row) => /Y(\.+)G/.exec(row)?.[1].length ?? []);
    assert.ok(gaps.length > 0 && Math.min(...gaps) >= 16, `a space is 8 wide, and the gaps are ${gaps}`);
  });

  it("never show part of a number", async () => {
    const narrow = { width: 24, height: 8 };
    const { pages, warnings } = await update({ table: [[123456789]] }, narrow);
    assert.deepEqual(rowsOf(pages[0].image), rowsOf(await page({ table: [["#"]], fontSize: 7 }, narrow)));
    assert.match(warnings[0], /wider than its space/);
  });

  it("take styled cells, and no rows at all", async () => {
    assert.equal(inksOf(await page({ table: [["a", { text: "b", color: "green" }]] })), "GR");
    assert.equal(inksOf(await page({ table: [], columns })), "Y");
    assert.equal(inksOf(await page({ table: [] })), "");
  });
});

describe("onbon widgets", () => {
  it("each draw in their own box what an area of that size would", async () => {
    const box = { left: 40, top: 10, width: 70, height: 20 };
    for (const content of [
      { text: "Hi 42" },
      { template: "[green]ok" },
      { table: [["a", 1]] },
      { image: picture("RG") },
    ]) {
      const board = await page({ widgets: [{ ...box, ...content }] });
      assert.deepEqual(part(board, 40, 10, 70, 20), rowsOf(await page(content, { width: 70, height: 20 })));
    }
  });

  it("fill a bar in proportion, within its scale, and upwards if it stands", async () => {
    const bar = async (widget, width, height) => rowsOf(await page({ widgets: [widget] }, { width, height }));
    assert.deepEqual(await bar({ bar: "30" }, 10, 1), ["RRR......."]);
    assert.deepEqual(await bar({ bar: 15, min: 10, max: 20, color: "green" }, 10, 1), ["GGGGG....."]);
    assert.deepEqual([await bar({ bar: -5 }, 4, 1), await bar({ bar: 500 }, 4, 1)], [["...."], ["RRRR"]]);
    assert.deepEqual(await bar({ bar: 25 }, 1, 4), [".", ".", ".", "R"]);
    assert.deepEqual((await bar({ bar: 50 }, 10, 5)).slice(0, 2), ["RRRRRRRRRR", "RRRRR....R"]);
  });

  it("draw the latest numbers of a chart as a line or as bars", async () => {
    const chart = async (widget) => rowsOf(await page({ widgets: [widget] }, { width: 4, height: 4 }));
    assert.deepEqual(await chart({ chart: [9, 0, 1, 2, 3] }), ["...R", "..R.", ".R..", "R..."]);
    assert.deepEqual(await chart({ chart: [0, 0, 3, 3] }), ["..RR", "..R.", "..R.", "RR.."]);
    assert.deepEqual(await chart({ chart: "1, 4, 2", chartStyle: "bar" }), ["..R.", "..R.", "..RR", ".RRR"]);
    for (const chartStyle of ["line", "bar"])
      assert.equal((await chart({ chart: [], chartStyle })).join(""), ".".repeat(16));
  });

  it("leave a gap in a chart for a null, hang negative bars from zero, and rest a flat line on its scale", async () => {
    const chart = async (widget) => rowsOf(await page({ widgets: [widget] }, { width: 4, height: 4 }));
    assert.deepEqual(await chart({ chart: [0, null, 2, 3] }), ["...R", "..R.", "....", "R..."]);
    assert.deepEqual(await chart({ chart: [2, null, -2, 1], chartStyle: "bar" }), ["R...", "R..R", "..R.", "..R."]);
    assert.deepEqual(await chart({ chart: [0, 0], chartStyle: "bar" }), ["....", "....", "....", ".R.R"]);
    assert.deepEqual(await chart({ chart: [0, 0], min: 0 }), ["....", "....", "....", "RRRR"]);
    assert.deepEqual(await chart({ chart: [7, 9], max: 5 }), ["RRRR", "....", "....", "...."]);
    assert.equal((await chart({ chart: [null] })).join(""), ".".repeat(16));
  });

  it("turn the pages of a long text while the rest stands still", async () => {
    const widgets = [
      { text: "Line 3", height: 16 },
      { text: "A notice that is far too long for its widget.", top: 16 },
    ];
    const { pages } = await update({ widgets });
    assert.deepEqual(
      pages.map(({ effect }) => effect),
      ["instant", "instant", "instant"],
    );
    assert.equal(new Set(pages.map(({ image }) => part(image, 0, 0, 128, 16).join())).size, 1);
    assert.equal(new Set(pages.map(({ image }) => part(image, 0, 16, 128, 16).join())).size, 3);
  });

  it("give each page its turn where two widgets have different numbers of them", async () => {
    const { pages } = await update({
      widgets: [
        { text: "a\nb", width: 64, fontSize: 32 },
        { text: "c\nd\ne", left: 64, fontSize: 32 },
      ],
    });
    assert.equal(new Set(pages.map(({ image }) => rowsOf(image).join())).size, 6);
  });

  it("stay inside their box, whatever their value", async () => {
    for (const content of [
      { text: "W".repeat(300), wrap: false },
      { text: "Ågy", fontSize: 24 },
      { table: [["W".repeat(50), 1]] },
    ]) {
      const { left, top, right, bottom } = litBox(
        await page({ widgets: [{ left: 20, top: 8, width: 40, height: 16, ...content }] }),
      );
      assert.ok(left >= 20 && top >= 8 && right < 60 && bottom < 24);
    }
  });

  it("follow when and rules", async () => {
    const rules = [{ when: "oee < 60", color: "red" }, { color: "green" }];
    const widgets = [
      { bar: 50, height: 8, rules },
      { when: "oee < 30", text: "!", top: 8, color: "yellow" },
    ];
    const inks = async (oee) => inksOf(await page({ widgets, values: { oee } }));
    assert.deepEqual([await inks(90), await inks(50), await inks(10)], ["G", "R", "RY"]);
  });

  it("are refused by name", async () => {
    const ok = { text: "a" };
    await refused(
      { widgets: [ok, { bar: 1, left: 100, width: 29 }] },
      "INVALID_PAYLOAD",
      /widgets\[1\] is 29 by 32 .* 128 by 32/,
    );
    await refused({ widgets: Array(65).fill(ok) }, "TOO_LARGE", /widgets .* 64/);
    const tables = [{ table: Array(500).fill(["0123456789"]) }, { table: [[{ colour: "red" }]] }];
    await refused({ widgets: tables }, "TOO_LARGE", /5000 characters, in all pages, widgets and tables/);
    await refused({ widgets: [{ text: "a", bar: 1 }] }, "INVALID_PAYLOAD", /widgets\[0\] has text and bar/);
    await refused({ widgets: [{ left: 1 }] }, "INVALID_PAYLOAD", /widgets\[0\] has nothing to show/);
    await refused({ widgets: [ok, { text: "a", height: 3 }] }, "INVALID_PAYLOAD", /widgets\[1\]: The text is 7 pixels/);
    await refused({ widgets: [{ bar: "n/a" }] }, "INVALID_PAYLOAD", /widgets\[0\].bar is "n\/a"/);
    await refused({ widgets: [{ bar: 1, min: 200 }] }, "INVALID_PAYLOAD", /widgets\[0\].min/);
    await refused({ widgets: [ok], text: "b" }, "INVALID_PAYLOAD", /widgets cannot be used beside text/);
  });

  it("are made of a picture beside a text", async () => {
    const image = await page({ image: picture("G"), text: "OK" });
    assert.equal(part(image, 0, 0, 32, 32).join(""), "G".repeat(1024));
    assert.equal(inksOf(crop(image, { left: 32, top: 0, width: 96, height: 32 })), "R");
  });
});
