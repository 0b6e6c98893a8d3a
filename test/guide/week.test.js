// The example "weekly timetable" for a week on a fake clock. Its nodes get one message each, at the start.
const assert = require("node:assert/strict");
const example = require("../../examples/TV channel guides/weekly timetable.json");
const { onCable } = require("./flows");

const MINUTE = 60_000;
const HALF_HOUR = 30 * MINUTE;

/** The example's timetable, written out as a viewer would tell it. */
function onAir(time) {
  const day = new Date(time).getUTCDay();
  const hour = (time % (48 * HALF_HOUR)) / (2 * HALF_HOUR);
  const during = (days, from, to) => days.includes(day) && hour >= from && hour < to;
  const town = [
    [during([0, 1, 2, 3, 4, 5, 6], 18, 18.5), "Town News"],
    [during([1, 2, 3, 4, 5], 12, 13), "Lunchtime Concert"],
    [during([2], 19, 21.5), "Council Meeting"],
    [during([0], 10, 11), "Sunday Service"],
    [true, "Community Board"],
  ];
  const kids = [
    [during([1, 2, 3, 4, 5], 7, 8), "Story Time"],
    [during([0, 6], 7, 10), "Cartoons"],
    [during([5], 23, 24) || during([6], 0, 0.5), "Sleepover Film"],
    [true, "Off air"],
  ];
  return [town, kids].map((programs) => programs.find(([isOn]) => isOn)[1]);
}

const withoutRepeats = (cells) => cells.filter((cell, at) => cell !== cells[at - 1]);

describe("the example of a weekly timetable", () => {
  it("shows the right grid at every half hour of a week, through a restart of the box and one of Node-RED", async function () {
    this.timeout(120_000);
    const ours = example
      .filter(({ type }) => type.startsWith("guide-"))
      .map((node) => ({ ...node, z: "tab", wires: [["output"]] }));
    const link = example.find(({ type }) => type === "placard-link");
    const box = await onCable({}, (own) => [{ ...link, ...own }, ...ours]);
    await box.deliver("guide-week-listings", example.find(({ type }) => type === "template").template);
    await box.deliver("guide-week-ad", Date.now());

    const first = Date.UTC(2027, 4, 18, 20, 30);
    for (let count = 0; count < 7 * 48; count++) {
      const time = first + count * HALF_HOUR;
      await box.pass(time + 1000 - Date.now());
      const columns = [0, 1, 2].map((column) => onAir(time + column * HALF_HOUR));
      const rows = ["8 TOWN", "9 KIDS"].map((name, row) => [
        name,
        ...withoutRepeats(columns.map((titles) => titles[row])),
      ]);
      const [ad, , , ...shown] = box.text().split("\n");
      assert.deepEqual(
        [ad, ...shown.map((line) => withoutRepeats(line.split(" | ")))],
        ["YOUR TOWN, YOUR TV", ...rows],
        new Date(time).toISOString(),
      );
      // The hourly repeat comes at 13 minutes past, so a restart on the hour is mended before the next look.
      if (count === 101) box.cable.simulation.losePower();
      if (count === 200) {
        await box.stop();
        box.cable.simulation.losePower();
        await box.start();
      }
    }
  });
});
