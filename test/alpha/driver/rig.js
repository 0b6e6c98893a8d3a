// The driver on a real link, in front of an emulated sign, on a clock that the test moves.
const sinon = require("sinon");
const { alpha } = require("../../..");
const { protocol } = require("../../../dist/src/alpha/protocol");
const { parse } = require("../../../dist/src/schema/parse");
const { readSettings } = require("../../../dist/src/protocol/settings");
const { DeployState } = require("../../../dist/src/link/deploy-state");
const { Link } = require("../../../dist/src/link/link");
const { afterTest } = require("../../support/cleanup");

/** Friday 1 January 2027, 12:20 on the host's clock. */
const START = new Date(2027, 0, 1, 12, 20);

/** The cable and the sign at its far end. `frames` has each command that was sent, with the time of its last byte. */
class Cable {
  frames = [];
  /** The sign hears nothing. */
  deaf = false;
  /** Its replies never arrive. */
  oneWay = false;
  /** Called with each chunk that the host writes. It may put bytes of its own on the line with `receive`. */
  onWrite = () => {};
  #unfinished = "";

  constructor(signOptions) {
    this.losePower = () => (this.sign = alpha.createEmulator(signOptions));
    this.losePower();
  }

  /** Sends the sign commands behind the link's back, as other software would. Gives its last reply. */
  tell(...commands) {
    const replies = commands.map((command) => this.sign.write(Buffer.from(`\x01Z00\x02${command}\x04`, "latin1")));
    return /\x02([^\x03]*)/.exec(replies.at(-1).toString("latin1"))?.[1];
  }

  async dial() {
    return {
      peer: "sign",
      listen: (receive, cut) => Object.assign(this, { receive, cut }),
      write: async (bytes) => this.#carry(bytes),
      close: async () => {},
    };
  }

  #carry(bytes) {
    const pieces = (this.#unfinished + bytes.toString("latin1")).split("\x04");
    this.#unfinished = pieces.pop();
    for (const piece of pieces) this.frames.push({ command: piece.slice(piece.indexOf("\x02") + 1), at: Date.now() });
    this.onWrite(bytes);
    const reply = this.deaf ? Buffer.alloc(0) : this.sign.write(bytes);
    if (reply.length > 0 && !this.oneWay) setTimeout(() => this.receive(reply), 20);
  }
}

class Rig {
  warnings = [];
  #deployState = new DeployState();
  #taken = 0;

  constructor(clock, form, sign, createTransport = () => this.cable) {
    this.createTransport = createTransport;
    this.clock = clock;
    this.cable = new Cable({ model: form.model, ...sign });
    this.#open(form);
  }

  #open(form) {
    this.form = form;
    const settings = readSettings(protocol, { transport: "serial", path: "sign", ...form });
    this.link = new Link(settings, this.createTransport(settings), undefined, {
      deployState: this.#deployState,
      warn: (text) => this.warnings.push(text),
    });
    this.driver = protocol.createDriver(this.link, settings);
    this.link.start(this.driver);
  }

  /** Lets time pass. */
  run(ms) {
    return this.clock.tickAsync(ms);
  }

  /** Lets time pass until `work` is done, and gives its result. */
  async finish(work) {
    let isDone = false;
    work.finally(() => (isDone = true)).catch(() => {});
    for (let steps = 0; !isDone && steps < 20_000; steps++) await this.run(50);
    return work;
  }

  /** Hands a payload to a node type, as the node `owner`, and gives the promise of its outcome. */
  async send(type, payload, owner = type) {
    const spec = protocol.nodes[`alpha-${type}`];
    const warn = (text) => this.warnings.push(text);
    const request = { owner, warn, scope: { data: payload.values ?? {} }, message: {}, form: { allowDangerous: true } };
    return (await spec.send(this.driver, parse(spec.schema, payload), request)).outcome;
  }

  /** As `send`, with time passing until the message has ended. Gives its delivery. */
  async deliver(...message) {
    return (await this.finish(this.send(...message))).delivery;
  }

  async deploy(changes = {}) {
    await this.close();
    this.#open({ ...this.form, ...changes });
  }

  close() {
    return this.finish(this.link.close());
  }

  /** The commands that have been sent since the last call. */
  take() {
    return this.cable.frames.slice(this.#taken, (this.#taken = this.cable.frames.length)).map(({ command }) => command);
  }

  /** How long the line was left alone after the last command that matches. */
  pauseAfter(pattern) {
    const at = this.cable.frames.findLastIndex(({ command }) => pattern.test(command));
    return this.cable.frames[at + 1].at - this.cable.frames[at].at;
  }

  shown() {
    return this.cable.sign.text();
  }
}

/** `form` is the link's. `sign` has the options in which the sign differs from it. */
function startRig(form = {}, sign = {}, createTransport = undefined) {
  const toFake = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate", "Date", "performance"];
  const clock = sinon.useFakeTimers({ now: START, toFake });
  const rig = new Rig(clock, form, sign, createTransport);
  afterTest(async () => {
    await rig.close();
    await rig.run(0);
    clock.restore();
  });
  return rig;
}

module.exports = { startRig };
