// An emulated device on a cable that goes wrong. It takes the place of the link's transport, and outlasts Node-RED.
const sinon = require("sinon");
const transports = require("../../../dist/src/link/transports");
const { createSimulation } = require("../faulty-device");

const REPLY_DELAY = 20;

class Cable {
  /** Nothing gets through, and the connection stays up. */
  isDeaf = false;
  /** How many of the next writes get lost. */
  losses = 0;
  /** Everything that went either way, for a failure's report. */
  traffic = [];
  #isUnplugged = false;
  #hangUps = new Set();

  /** `mustLose(bytes, lost)` is told of each write, and may add to the losses. */
  constructor(link, mustLose = () => false) {
    this.simulation = createSimulation(link);
    this.mustLose = mustLose;
    this.stub = sinon.stub(transports, "createTransport").value(() => ({ dial: async () => this.#dial() }));
  }

  setUnplugged(isUnplugged) {
    this.#isUnplugged = isUnplugged;
    if (isUnplugged) for (const hangUp of [...this.#hangUps]) hangUp();
  }

  mend() {
    this.setUnplugged(false);
    this.isDeaf = false;
    this.losses = 0;
  }

  remove() {
    this.stub.restore();
    this.simulation.close?.();
  }

  #note(what, bytes) {
    this.traffic.push([
      Date.now(),
      `  ${what} ${JSON.stringify(bytes.toString("latin1", 0, 110).replace(/^\0+/, ""))}`,
    ]);
  }

  #dial() {
    if (this.#isUnplugged) throw new Error("The cable is unplugged.");
    let host;
    const isOpen = () => this.#hangUps.has(hangUp);
    const port = this.simulation.connect((bytes) => {
      this.#note("reply", bytes);
      setTimeout(() => isOpen() && host.receive(bytes), REPLY_DELAY);
    });
    const close = async () => this.#hangUps.delete(hangUp) && port.close?.();
    const hangUp = () => {
      void close();
      host?.lost(new Error("The cable was unplugged."));
    };
    this.#hangUps.add(hangUp);
    return {
      peer: "cable",
      listen: (receive, lost) => (host = { receive, lost }),
      write: async (bytes) => {
        const isUnheard = !isOpen() || this.isDeaf || this.losses-- > 0;
        const isLost = this.mustLose(bytes, isUnheard) || isUnheard;
        this.#note(isLost ? "lost " : "heard", bytes);
        if (!isLost) port.receive(bytes);
      },
      close,
    };
  }
}

module.exports = { Cable };
