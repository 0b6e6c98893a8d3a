const assert = require("node:assert/strict");
const { escpos } = require("../..");
const { link, node, startFlow } = require("../support/flow");
const { serialDevice } = require("../support/peers");
const { sleep, until } = require("../support/wait");
const { bytes, grey, hex, inkOf, networkPrinter } = require("./support");

const PRINT = node("print", "escpos-print");
const COMMAND = node("command", "escpos-command", { allowDangerous: true });
const STATUS = node("status", "escpos-status", { interval: 100 });
const READY = { online: true, paper: "ok", coverOpen: false, drawerOpen: false, errors: [] };
/** For tests in which a wait must run out. A loaded machine must still answer within it. */
const BRIEF = { timeout: 400 };

const start = (settings, ...nodes) => startFlow([link("escpos", settings), PRINT, COMMAND, ...nodes]);
const deliveryOf = async (sent) => (await sent).placard.delivery;
const shows = (flow, text) => until(() => flow.statuses("print").at(-1).text === text);

describe("printing", () => {
  for (const [model, marker] of [
    ["a794", /1D 56 42 00 1D 72 01$/],
    ["tm-t20", /1D 56 42 00 1D 28 48 06 00 30 30( 3\d){4}$/],
  ]) {
    it(`checks ${model}, sends, waits for the end marker, and frees the port`, async () => {
      const device = await networkPrinter({ model });
      const flow = await start({ ...device.link, idleClose: 50 });
      assert.equal(await deliveryOf(flow.deliver("print", "One")), "confirmed");
      assert.match(hex(device.bytes), /^10 04 02 10 04 04 10 04 03 10 04 01 1B 40 1D 61 0F/);
      assert.match(hex(device.bytes), marker);
      await until(() => device.sockets.size === 0);
      await flow.deliver("print", "Two");
      assert.equal(device.printer.text(), "One\n\fTwo\n\f");
    });
  }

  it("confirms over a serial line", async function () {
    const printer = escpos.createEmulator({ model: "a794" });
    const device = await serialDevice(this, (chunk, stream) => stream.write(printer.write(chunk)));
    const flow = await start({ ...device.link, model: "a794", baudRate: 115_200 });
    assert.equal(await deliveryOf(flow.deliver("print", "Żurek")), "confirmed");
    assert.equal(printer.text(), "Żurek\n\f");
  });

  for (const [control, words] of [
    ["paperOut", "paper out"],
    ["coverOpen", "cover open"],
  ]) {
    it(`holds jobs, in order, and says "${words}"`, async () => {
      const flow = await start({});
      flow.device().virtual.operate(control, true);
      const sent = ["One", "Two"].map((text) => flow.deliver("print", text));
      await shows(flow, `virtual, ${words}`);
      assert.equal(flow.text(), "");
      flow.device().virtual.operate(control, false);
      assert.deepEqual(await Promise.all(sent.map(deliveryOf)), ["confirmed", "confirmed"]);
      assert.equal(flow.text(), "One\n\fTwo\n\f");
      await shows(flow, "virtual, printed");
    });
  }

  it("gives up on a held job after maxWait, having sent nothing of it", async () => {
    const flow = await start({ maxWait: 200 });
    flow.device().virtual.operate("paperOut", true);
    await flow.refuse("print", "Late", "EXPIRED", /paper out/);
    flow.device().virtual.operate("paperOut", false);
    await until(() => flow.device().link.notice === undefined);
    assert.equal(flow.text(), "");
  });

  it("waits out a paper end in mid-job, answers for the status meanwhile, and prints once", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start({ ...device.link, ...BRIEF }, { ...STATUS, interval: 60_000 });
    device.intercept = (chunk) => void (chunk.includes("Long") && device.sense({ paperOut: true }));
    const sent = flow.deliver("print", "Long");
    await shows(flow, "paper out");
    await sleep(1200);
    assert.equal((await flow.deliver("status", "")).payload.paper, "out");
    device.sense({ paperOut: false });
    assert.equal(await deliveryOf(sent), "confirmed");
    assert.equal(device.printer.text(), "Long\n\f");
  });

  it("recovers from a cutter jam while the job waits", async () => {
    const device = await networkPrinter({ model: "a794" });
    const flow = await start({ ...device.link, ...BRIEF });
    device.intercept = (chunk) => void (chunk.includes("Jam") && device.sense({ cutterJam: true }));
    const sent = flow.deliver("print", "Jam");
    await shows(flow, "cutter jammed");
    await flow.deliver("command", "recover");
    assert.equal(await deliveryOf(sent), "confirmed");
  });

  it("waits only once for a printer that never answers, and notices when it does", async () => {
    const device = await networkPrinter();
    device.mute = true;
    const flow = await start({ ...device.link, ...BRIEF });
    assert.equal(await deliveryOf(flow.deliver("print", "One")), "sent");
    // From here on a wait would outlast the test.
    await flow.deploy([link("escpos", { ...device.link, timeout: 600_000 }), PRINT]);
    assert.equal(await deliveryOf(flow.deliver("print", "Two")), "sent");
    await until(() => device.printer.text() === "One\n\fTwo\n\f");
    device.mute = false;
    await until(async () => (await deliveryOf(flow.deliver("print", "More"))) === "confirmed");
  });

  it("gives sent for a clone that answers for its status but has no end marker", async () => {
    const device = await networkPrinter();
    device.intercept = (chunk, socket) => {
      if (chunk[0] === 0x10) socket.write(bytes("12"));
      return true;
    };
    const flow = await start({ ...device.link, ...BRIEF });
    assert.equal(await deliveryOf(flow.deliver("print", "One")), "sent");
    await flow.deploy([link("escpos", { ...device.link, timeout: 600_000 }), PRINT]);
    assert.equal(await deliveryOf(flow.deliver("print", "Two")), "sent");
    device.intercept = undefined;
    await until(async () => (await deliveryOf(flow.deliver("print", "More"))) === "confirmed");
  });

  it("with confirm on, holds a job for a silent printer; with off, asks nothing", async () => {
    const device = await networkPrinter();
    device.mute = true;
    const flow = await start({ ...device.link, ...BRIEF, confirm: "on" });
    const sent = flow.deliver("print", "One");
    await shows(flow, "no reply");
    device.mute = false;
    assert.equal(await deliveryOf(sent), "confirmed");
    await flow.deploy([link("escpos", { ...device.link, confirm: "off" }), PRINT]);
    device.chunks.length = 0;
    assert.equal(await deliveryOf(flow.deliver("print", "Two")), "sent");
    await until(() => hex(device.bytes) === "1B 40 1C 2E 54 77 6F 0A 1D 56 42 00");
  });

  for (const model of ["a794", "generic-80"]) {
    it(`is UNCERTAIN when cut off inside a picture on ${model}, and the next job prints cleanly`, async () => {
      const device = await networkPrinter({ model });
      const flow = await start(device.link);
      await flow.deliver("print", "First");
      device.intercept = (chunk, socket) => {
        if (chunk.length < 1000) return false;
        device.printer.write(chunk.subarray(0, 1000));
        device.intercept = (_, later) => later === socket;
        return socket.destroy();
      };
      await flow.refuse("print", { image: grey(576, 300, () => 0), jobId: "cut" }, "UNCERTAIN");
      assert.equal(await deliveryOf(flow.deliver("print", "Next")), "confirmed");
      assert.equal(device.printer.text(), "First\n\f\fNext\n\f");
      await flow.refuse("print", { text: "Again", jobId: "cut" }, "UNCERTAIN", /force/);
    });
  }

  it("is UNCERTAIN when a printer that confirms falls silent after the job", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start({ ...device.link, ...BRIEF });
    await flow.deliver("print", "One");
    device.intercept = (chunk) => void (device.mute ||= chunk.includes("Two"));
    await flow.refuse("print", "Two", "UNCERTAIN");
    assert.equal(device.text.match(/Two/g).length, 1);
  });

  it("sends each band as a frame of its own when the link has a gap", async () => {
    const device = await networkPrinter();
    const flow = await start({ ...device.link, gap: 5, band: 10 });
    await flow.deliver("print", { image: grey(8, 30, () => 0) });
    const frames = flow.device().link.log.since(0);
    assert.equal(frames.filter(({ hex: digits }) => digits.includes("1d7630")).length, 3);
    assert.deepEqual(inkOf(device.printer.render()), [284, 0, 292, 30]);
  });

  it("opens the drawer from a message only with allowDrawer, and from the form without", async () => {
    const flow = await start(
      {},
      node("till", "escpos-print", { drawer: "1" }),
      node("allowed", "escpos-print", { allowDrawer: true }),
      node("opener", "escpos-command", { command: "open-drawer" }),
    );
    for (const payload of [{ drawer: true }, ["a", { drawer: 2 }], { text: "a", footer: { drawer: true } }]) {
      await flow.refuse("print", payload, "NOT_ALLOWED", /allowDrawer/);
    }
    await flow.refuse("command", "open-drawer", "NOT_ALLOWED", /allowDrawer/);
    await flow.refuse("command", { command: "define-macro", content: { drawer: true } }, "NOT_ALLOWED");
    for (const [id, payload] of [
      ["till", "Paid"],
      ["allowed", { drawer: true }],
      ["opener", 0],
    ]) {
      flow.device().virtual.operate("drawerOpen", false);
      await flow.deliver(id, payload);
      assert.deepEqual((await flow.deliver("command", "read-drawer")).payload, { drawerOpen: true });
    }
    assert.equal(flow.text(), "Paid\n\f");
  });

  it("styles a bare string from the form, and makes a template of the message", async () => {
    const flow = await start(
      { model: "generic-58" },
      node("styled", "escpos-print", { align: "right", header: [{ text: "Shop" }] }),
      node("ticket", "escpos-print", { template: "{{topic}} | {{payload.n}}" }),
    );
    await flow.deliver("styled", 42);
    await flow.deliver("ticket", '{"n":7}', { topic: "Table" });
    assert.equal(flow.text(), `Shop\n${" ".repeat(30)}42\nTable${" ".repeat(26)}7\n`);
    assert.match((await flow.deliver("print", '{"n":7}')).placard.warnings[0], /json node/);
  });
});

describe("escpos-status", () => {
  const last = (flow) => flow.output.at(-1)?.payload;

  it("emits each change once, from automatic status back, and answers a message", async () => {
    const flow = await start({ model: "a794" }, { ...STATUS, interval: 600_000 });
    await until(() =>
      flow
        .device()
        .link.log.since(0)
        .some(({ meaning }) => meaning === "Status: ready"),
    );
    for (const [control, on] of [
      ["paperLow", true],
      ["drawerOpen", true],
      ["coverOpen", true],
    ]) {
      flow.device().virtual.operate(control, on);
    }
    await until(() => flow.output.length === 4);
    const open = { online: false, paper: "low", coverOpen: true, drawerOpen: true, errors: [] };
    assert.deepEqual(
      [flow.output[0].payload, flow.output[1].payload, last(flow)],
      [READY, { ...READY, paper: "low" }, open],
    );
    assert.deepEqual((await flow.deliver("status", { any: "thing" })).payload, open);
  });

  it("polls over brief connections, and reports an outage and its end", async () => {
    const device = await networkPrinter();
    const flow = await start({ ...device.link, idleClose: 20, invertDrawer: true }, STATUS);
    await until(() => device.connections > 2);
    device.printer.sense({ paperOut: true });
    await until(() => last(flow).paper === "out");
    await device.unplug();
    await until(() => last(flow).errors[0] === "disconnected");
    assert.equal((await flow.deliver("status", "")).payload.online, false);
    device.printer.sense({ paperOut: false });
    await device.plugIn();
    await until(() => last(flow).online);
    assert.deepEqual(last(flow), { ...READY, drawerOpen: true });
  });

  it("sorts answers that come among status blocks and flow control, a byte at a time", async () => {
    const device = await networkPrinter({ model: "a794" });
    device.printer.sense({ paperLow: true });
    device.intercept = (chunk, socket) => {
      const noisy = Buffer.concat([bytes("13 14 00 11 03 00"), device.printer.write(chunk)]);
      for (const byte of noisy) socket.write(Buffer.of(byte));
      return true;
    };
    const flow = await start(device.link, STATUS);
    assert.equal(await deliveryOf(flow.deliver("print", "One")), "confirmed");
    const { payload } = await flow.deliver("command", { command: "read-diagnostic", item: "knife-cuts" });
    assert.deepEqual(payload, { item: "knife-cuts", value: 1 });
    assert.deepEqual((await flow.deliver("status", "")).payload, { ...READY, paper: "low" });
  });
});

describe("escpos-command", () => {
  it("gives typed replies", async () => {
    const flow = await start({ model: "a794" }, STATUS);
    for (const [payload, expected] of [
      ["read-status", READY],
      ["read-id", { modelId: 0x24, cutter: true, twoByte: false, romVersion: 0 }],
      ["read-paper", { paper: "ok", coverOpen: false }],
      ["read-sensors", { paper: "ok", coverOpen: false, knifeHome: true, temperatureOk: true, voltageOk: true }],
      ["read-summary", { paperLow: false, coverOpen: false, busy: false, drawerOpen: false, error: false }],
      ["read-version", { boot: "1.00", flash: "1.00" }],
      ["read-user-flash", { logoStored: true, hasCharacters: false }],
      // This word looks like XON and the start of a status block.
      [{ command: "write-nvram", location: 3, value: 0x1411 }],
      [
        { command: "read-nvram", location: 3 },
        { location: 3, value: 0x1411 },
      ],
      [{ command: "write-diagnostic", item: "serial-number", value: "1234567890" }],
      [
        { command: "read-diagnostic", item: "serial-number" },
        { item: "serial-number", value: "1234567890" },
      ],
      [{ command: "clear-diagnostic", item: "max-temperature" }],
      [
        { command: "read-diagnostic", item: "max-temperature" },
        { item: "max-temperature", value: -273 },
      ],
      ["read-firmware", { partNumber: "189-0000001A", lastSector: 7, bootCrc: 0, firmwareCrc: 0 }],
      ["erase-user-flash"],
      ["clear"],
    ]) {
      const message = await flow.deliver("command", payload);
      assert.deepEqual([message.payload, message.placard.delivery], [expected ?? payload, "confirmed"]);
    }
  });

  it("reads an Epson's name", async () => {
    const flow = await start({ model: "tm-t88v" });
    assert.equal((await flow.deliver("command", "read-id")).payload.product, "Epson TM-T88V");
  });

  it("has the connection test suggest a model, and report paper out", async () => {
    const device = await networkPrinter({ model: "tm-t20" });
    const flow = await start({ ...device.link, ...BRIEF, model: "generic-80" });
    const probe = (names) => {
      device.intercept = (chunk, socket) => {
        if (chunk[0] !== 0x1d || chunk[1] !== 0x49 || chunk[2] < 0x42) return false;
        if (names) socket.write(`_${names[chunk[2] - 0x42]}\0`);
        return true;
      };
      return flow.device().driver.probe();
    };
    assert.match(
      (await probe(["EPSON", "TM-T20II"])).message,
      /ready\. It calls itself "EPSON TM-T20II"\. Try the model "tm-t20ii"/,
    );
    assert.match((await probe(["EPSON", "TM-T88III"])).message, /Clones .* too/);
    assert.equal((await probe(["EPSON", "TM-U230"])).model, "tm-u220");
    assert.match((await probe()).message, /gave no name/);
    assert.equal(flow.device().link.settings.model, "generic-80");
    device.sense({ paperOut: true });
    assert.deepEqual(await probe(), { message: "The printer answered: paper out.", needsAttention: true });
  });

  it("needs allowDangerous to erase, reboot or send raw bytes", async () => {
    const flow = await start({ model: "a794" }, node("safe", "escpos-command"));
    for (const payload of [
      "reboot",
      "erase-user-flash",
      { command: "raw", bytes: "00" },
      { command: "download-firmware", firmware: "00" },
    ]) {
      await flow.refuse("safe", payload, "NOT_ALLOWED", /allowDangerous/);
    }
  });

  it("prints user-defined characters, and a macro on the button", async () => {
    const flow = await start({ model: "a794" });
    const { virtual } = flow.device();
    await flow.deliver("command", { command: "define-macro", content: "M" });
    await flow.deliver("command", { command: "run-macro", button: true });
    await flow.deliver("command", "read-status");
    assert.equal(flow.text(), "M\n");
    virtual.operate("feed", true);
    assert.equal(flow.text(), "M\nM\n");
    const device = await networkPrinter({ model: "tm-t20" });
    await flow.deploy([link("escpos", device.link), PRINT, COMMAND]);
    await flow.deliver("command", { command: "define-character", character: "@", image: grey(3, 5, () => 0) });
    await flow.deliver("print", { text: "@", reset: false });
    assert.deepEqual(inkOf(device.printer.render()), [0, 0, 3, 5]);
  });

  it("says when a logo does not fit the flash", async () => {
    const flow = await start({ model: "a794" });
    const logo = { command: "store-logo", image: grey(576, 512, () => 0) };
    await flow.deliver("command", logo);
    await flow.refuse("command", logo, "REJECTED", /erase-user-flash/);
  });

  it("downloads firmware with progress, and tries a refused block again", async () => {
    const device = await networkPrinter({ model: "a794" });
    const flow = await start({ ...device.link, ...BRIEF });
    const firmware = Buffer.alloc(70_000, "\x10\x04\x01");
    const payload = { command: "download-firmware", firmware, blockSize: 8192 };
    let refusals = 2;
    device.intercept = (chunk, socket) =>
      chunk[0] === 0x1d && chunk[1] === 0x11 && refusals-- > 0 && socket.write(bytes("15"));
    assert.equal(await deliveryOf(flow.deliver("command", payload)), "confirmed");
    const blocks = escpos
      .createDecoder({ model: "a794" })
      .push(device.bytes)
      .filter(({ code }) => code === "write-sector");
    assert.ok(Buffer.concat(blocks.slice(2).map(({ data }) => data)).equals(firmware));
    assert.ok(flow.statuses("command").some(({ text }) => text === "flashing 93%"));
    assert.equal(await deliveryOf(flow.deliver("print", "Back")), "confirmed");

    refusals = 99;
    await flow.refuse("command", payload, "REJECTED", /Write sector 0 from 0.*tries: 4/);
    await flow.refuse("command", { ...payload, sector: 7 }, "REJECTED", /needs sector 8/);
  });
});
