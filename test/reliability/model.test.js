// The seeded model test; model/play.js explains it. PLACARD_SEEDS names other seeds, such as 1-1000 or 17, and
// PLACARD_TRAFFIC adds the bytes to a failure's report.
const { play } = require("./model/play");

const [first, last = first] = (process.env.PLACARD_SEEDS ?? "1-5").split("-").map(Number);

for (const protocol of ["alpha", "onbon", "guide"]) {
  describe(`${protocol} under random use`, () => {
    const adapter = require(`./model/${protocol}`);
    for (let seed = first; seed <= last; seed++) it(`converges with seed ${seed}`, () => play(adapter, seed));
  });
}
