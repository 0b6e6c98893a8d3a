// Text to a finished 128 by 64 RGB565 frame, against copying such a frame.
const { onbon } = require("..");
const { figure, race, report } = require("./measure");

const ours = (count) =>
  onbon.encodeDynamicArea(`Line 3 温度\n${count} parts`, { model: "bx-5q1", width: 128, height: 64 });

async function main() {
  const frame = await ours(0);
  const [own, copy] = await race([ours, () => Buffer.from(frame)], { calls: 500 });
  report(
    "Text to a 128 x 64 RGB565 Onbon frame",
    `${figure(1000 / own)} a second; ${figure(own / copy)} times the cost of copying its ${figure(frame.length / 1000)} KB`,
    1000 / own >= 2000,
  );
}

void main();
