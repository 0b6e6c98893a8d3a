const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const sinon = require("sinon");
const { AdmissionQueue } = require("../../dist/nodes/runtime/admission-queue");
const { afterTest } = require("../support/cleanup");

describe("messages behind a slow one", () => {
  it("are accepted in order, and let other work run in between", async () => {
    const clock = sinon.useFakeTimers({ toFake: ["performance"] });
    afterTest(() => clock.restore());
    await turn();
    const intake = new AdmissionQueue({ maxQueue: 1000 });
    const admit = (accept) => intake.admit(accept, () => ({ size: 1 }));
    const numbers = Array.from({ length: 200 }, (_, at) => at);
    const accepted = [];
    void admit(async () => ({}));
    for (const number of numbers) {
      void admit(() => {
        clock.tick(1);
        accepted.push(number);
        return {};
      });
    }
    await turn();
    assert.ok(accepted.length < 50, `${accepted.length} were accepted in one turn`);
    await intake.idle;
    assert.deepEqual(accepted, numbers);
  });
});
