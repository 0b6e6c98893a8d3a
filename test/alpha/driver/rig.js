// The driver on a real link, in front of an emulated sign, on a clock that the test moves.
const { alpha } = require("../../..");
const { protocol } = require("../../../dist/src/alpha/protocol");
const { parse } = require("../../../dist/src/schema/parse");
const { readSettings } = require("../../../dist/src/protocol/settings");
const { DeployState } = require("../../../dist/src/link/deploy-state");
const { Link } = require("../../../dist/src/link/link");
const { afterTest } = require("../../support/cleanup");
const { startTime } = require("../../support/fake-time");

/** Friday 1 January 2027, 12:20 on the host's clock. */
const START = new Date(2027, 0, 1, 12, 20);

/** The cable and the sign at its far end. `frames` has each command that was sent, with the time of its last byte. */
class Cable {
  frames = [];
  /** The sign hears nothing. */
  deaf = false;
  /** Its replies never arrive. */
  oneWay = false;
  /** Says whether a frame gets lost, from its bytes as text. */
  loses = () => false;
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
    const reply = this.deaf || this.loses(bytes.toString("latin1")) ? Buffer.alloc(0) : this.sign.write(bytes);
    if (reply.length > 0 && !this.oneWay) setTimeout(() => this.receive(reply), 20);
  }
}

class Rig {
  warnings = [];
  #deployState = new DeployState();
  #taken = 0;

  constructor(time, form, sign, createTransport = () => this.cable) {
    this.createTransport = createTransport;
    this.time = time;
    this.cable = new Cable({ model: form.model, ...sign });
    this.#open(form);
  }

  #open(form) {
    this.form = form;
    const settings = readSettings(protocol, { transport: "serial", path: "sign", ...form });
    this.link = new Link(settings, this.createTransport(settings), undefined, {
      deployState: this.#deployState,
      directory: form.directory,
      warn: (text) => this.warnings.push(text),
    });
    this.driver = protocol.createDriver(this.link, settings);
    this.link.start(this.driver);
  }

  /** Lets time pass. */
  run(ms) {
    return this.time.pass(ms);
  }

  /** Lets time pass until `work` is done, and gives its result. */
  finish(work) {
    return this.time.finish(work);
  }

  /** Hands a payload to a node type, as the node `owner`, and gives the promise of its outcome. */
  async send(type, payload, owner = type) {
    const spec = protocol.nodes[`alpha-${type}`];
    const warn = (text) => this.warnings.push(text);
    const request = {
      owner,
      warn,
      scope: { data: payload.values ?? {}, timeZone: this.form.timeZone },
      message: {},
      varying: new Set(),
      form: { allowDangerous: true },
    };
    return (await spec.send(this.driver, parse(spec.schema, payload), request)).outcome;
  }

  /** As `send`, with time passing until the message has ended. Gives its delivery. */
  async deliver(...message) {
    return (await this.finish(this.send(...message))).delivery;
  }

  /** Tells the driver which forms are deployed. Content stays only for the owners that `mayWrite` accepts. */
  declare(users, mayWrite = () => true) {
    this.driver.retain(
      mayWrite,
      users.map(([type, form]) => ({ type: `alpha-${type}`, owner: type, form })),
    );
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

  /** How often the sign has been erased. */
  get erases() {
    return this.cable.frames.filter(({ command }) => command === "E$").length;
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

/** `form` is the link's, with a `directory` if it is to save its state. `sign` has the options in which the sign differs from it. */
function startRig(form = {}, sign = {}, createTransport = undefined) {
  const time = startTime(START);
  const rig = new Rig(time, form, sign, createTransport);
  afterTest(async () => {
    await rig.close();
    time.restore();
  });
  return rig;
}

const redBar = (width, height = 1) => ({ width, height, data: Buffer.alloc(width * height * 4, "ff0000ff", "hex") });

/** The commands at which a sign blanks its display: writes of a TEXT file or a picture, and erases. */
const blinks = (commands) => commands.filter((command) => /^(A[^0]|A0.|I|E\$)/s.test(command));

module.exports = { blinks, redBar, startRig };
