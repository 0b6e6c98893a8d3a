// Text to a finished 128 by 64 RGB565 frame, against copying such a frame; and a board of six widgets.
const { onbon } = require("..");
const { figure, race, report } = require("./measure");

const ours = (count) =>
  onbon.encodeDynamicArea(`Line 3 温度\n${count} parts`, { model: "bx-5q1", width: 128, height: 64 });

const LOGO = Buffer.from(
  '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16"><circle cx="8" cy="8" r="7"/></svg>',
);

/** As the production board example. Its values change with each call. */
const board = (model) => (count) =>
  onbon.encodeDynamicArea(
    {
      widgets: [
        { image: LOGO, color: "yellow", left: 3, top: 2, width: 18, height: 16 },
        { text: "Line 3", bold: true, left: 26, top: 3, width: 96, height: 15 },
        { clock: true, left: 126, top: 3, width: 63, height: 15 },
        {
          table: [
            ["Plan", 1200],
            ["Actual", count % 1200],
          ],
          columns: [{}, { align: "right" }],
          top: 22,
          height: 52,
        },
        { text: `OEE ${count % 100}%`, left: 3, top: 79, width: 80, height: 13 },
        { bar: count % 100, color: "green", left: 86, top: 78, width: 103, height: 15 },
      ],
    },
    { model, width: 192, height: 96 },
  );

async function main() {
  const frame = await ours(0);
  const [own, copy] = await race([ours, () => Buffer.from(frame)], { calls: 500 });
  report(
    "Text to a 128 x 64 RGB565 Onbon frame",
    `${figure(1000 / own)} a second; ${figure(own / copy)} times the cost of copying its ${figure(frame.length / 1000)} KB`,
    1000 / own >= 2000,
  );
  const [dual, full] = await race([board("bx-5e2"), board("bx-6q1")], { calls: 200 });
  report(
    "A 192 x 96 Onbon board of six widgets, drawn and encoded",
    `${figure(dual)} ms for a BX-5E; ${figure(full)} ms for a BX-6Q`,
    Math.max(dual, full) < 2,
  );
}

void main();
