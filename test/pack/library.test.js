const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { format, inspect } = require("node:util");
const sinon = require("sinon");
const library = require("../..");
const { checkNodeVersion } = require("../../dist/src/node-version");
const { PROTOCOLS } = require("../../dist/src/protocols");
const pack = require("../../package.json");
const { afterTest } = require("../support/cleanup");

const AsyncFunction = (async () => {}).constructor;
const page = readFileSync(join(__dirname, "../../docs/library.md"), "utf8");

describe("docs/library.md", () => {
  for (const [at, [, program]] of [...page.matchAll(/```js\n([^]*?)```/g)].entries()) {
    it(`has an example that prints what its comments say (${at})`, async () => {
      const printed = [];
      const log = (...values) => printed.push(format(...values));
      await new AsyncFunction("require", "console", program)((name) => ({ [pack.name]: library })[name], { log });
      const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);
      assert.notDeepEqual(promised, []);
      assert.deepEqual(printed, promised);
    });
  }

  it("names every function", () => {
    for (const name of PROTOCOLS.flatMap((protocol) => Object.keys(library[protocol]))) {
      assert.ok(page.includes(`\`${name}`), name);
    }
  });
});

describe("the library", () => {
  const COMMANDS = { alpha: "soft-reset", escpos: "cut", guide: "save", f8000: "erase-all-unprotected", onbon: "ping" };

  /** The texts of the process warnings from now on. */
  function recordWarnings() {
    const warnings = [];
    const stub = sinon.stub(process, "emitWarning").callsFake((text) => warnings.push(text));
    afterTest(() => stub.restore());
    return warnings;
  }

  for (const [at, protocol] of PROTOCOLS.entries()) {
    it(`names a misspelt option once, with the nearest name: ${protocol}`, async () => {
      const { encodeCommand, createDecoder, createEmulator } = library[protocol];
      const encode = (options) => encodeCommand(COMMANDS[protocol], options);
      const warnings = recordWarnings();
      for (const [which, call] of [encode, createDecoder, createEmulator].entries()) {
        // A name is reported once in a process, so each case has its own.
        const name = `timeZone${at}${which}`;
        await call({ [name]: "UTC" });
        await call({ [name]: "UTC", timeZone: "UTC" });
        assert.deepEqual(warnings.splice(0), [`The unknown option "${name}" was ignored. Did you mean "timeZone"?`]);
      }
    });

    it(`shows its functions to console.log, and throws a PlacardError: ${protocol}`, async () => {
      assert.match(inspect(library[protocol]), /createEmulator/);
      await assert.rejects(
        async () => library[protocol].encodeCommand("no-such-command"),
        (error) => error instanceof library.PlacardError && /^PlacardError: .*no-such-command/.test(error.stack),
      );
    });
  }
});

describe("a Node.js that is too old", () => {
  function complaints(version) {
    const texts = [];
    checkNodeVersion((text) => texts.push(text), version);
    return texts;
  }

  it("is any that `engines` does not admit", () => {
    assert.equal(pack.engines.node, "^20.19 || >=22.2");
    for (const version of ["20.19.0", "20.20.2", "22.2.0", "22.11.0", "23.0.0", "24.1.0"]) {
      assert.deepEqual(complaints(version), []);
    }
    for (const version of ["18.20.8", "20.11.1", "20.18.3", "21.7.3", "22.1.0"]) {
      assert.match(complaints(version).join(), new RegExp(`this is ${version}\\. Update Node\\.js`));
    }
  });

  it("is named once when Node-RED loads the nodes", () => {
    const stub = sinon.stub(process, "versions").value({ ...process.versions, node: "20.11.1" });
    afterTest(() => stub.restore());
    const RED = {
      log: { error: sinon.spy() },
      nodes: { registerType() {} },
      auth: { needsPermission() {} },
      settings: {},
      httpNode: { all() {} },
      httpAdmin: { get() {}, post() {}, delete() {} },
    };
    for (const path of Object.values(pack["node-red"].nodes)) require(join("../..", path))(RED);
    assert.equal(RED.log.error.callCount, 1);
    assert.match(RED.log.error.firstCall.firstArg, /this is 20\.11\.1/);
  });
});
