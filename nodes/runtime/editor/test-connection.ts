/** The link form's two tests. Each opens what the form describes: one asks the device something, one shows something. */
import { errorCode, toError } from "../../../src/base/errors";
import { deferred, waitUpTo } from "../../../src/base/util";
import { describeTarget, type LinkSettings } from "../../../src/link/settings";
import { Device } from "../../../src/protocol/device";
import { readSettings } from "../../../src/protocol/settings";
import type { TestView } from "../../../src/protocol/views";
import { loadProtocol, type ProtocolName } from "../../../src/protocols";
import type { AdminRequest } from "../admin-request";
import { readProtocol } from "../link-node";
import { closeThrowaway, resolveVariables } from "./open-form";
import { ownPreparer, sendForm } from "./send-now";

const DEADLINE = 30_000;
const TEST_TEXT = "Placard test";

type Finding = Omit<TestView, "ok">;
type Test = (device: Device, protocol: ProtocolName) => Promise<Finding>;

const wireOf = (settings: LinkSettings): string => `${settings.transport} ${describeTarget(settings)}`;

export const testConnection = (request: AdminRequest): Promise<TestView> => runTest(request, ask);
export const showTest = (request: AdminRequest): Promise<TestView> => runTest(request, show);

async function runTest({ RED, registry, body }: AdminRequest, test: Test): Promise<TestView> {
  let temporary: Device | undefined;
  let finding: Finding = {
    result: "failed",
    message: `No reply within ${DEADLINE / 1000} s. The link may be busy with other jobs.`,
  };
  const openAndTest = async (): Promise<Finding> => {
    const form = resolveVariables(RED, RED.nodes.getNode(String(body.id)), body);
    const name = readProtocol(form.protocol);
    const protocol = loadProtocol(name);
    // What is tested is the real device, even while the virtual one stands in for it.
    const settings = readSettings(protocol, { ...form, useVirtual: false });
    // A port that this link already holds cannot be opened a second time.
    const deployed = registry.links.get(String(body.id))?.running;
    if (deployed && deployed.link.problem === undefined && wireOf(deployed.link.settings) === wireOf(settings)) {
      const found = await whileUp(deployed, () => test(deployed, name));
      const isChanged = JSON.stringify(deployed.link.settings) !== JSON.stringify(settings);
      const remark = isChanged ? " This used the deployed settings; deploy to test the changes." : "";
      return { ...found, message: found.message + remark };
    }
    const device = new Device(protocol, { ...settings, ...protocol.trial.settings }, { name: "this one" });
    temporary = device;
    return whileUp(device, () => test(device, name));
  };
  const tested = openAndTest()
    .catch((error: unknown): Finding => ({ result: "failed", message: toError(error).message }))
    .then((found) => {
      finding = found;
    });
  await waitUpTo(DEADLINE, tested);
  const view = { ...finding, ok: finding.result !== "failed" };
  if (temporary) await closeThrowaway(temporary);
  return view;
}

/** Runs a test, and fails it if the link is or goes down: its job would wait in the queue for the link to come back. */
async function whileUp({ link }: Device, test: () => Promise<Finding>): Promise<Finding> {
  await link.opened();
  if (link.problem !== undefined) throw new Error(link.problem);
  if (link.state === "listening") {
    return { result: "silent", message: `Listening on ${describeTarget(link.settings)}. No device has connected yet.` };
  }
  const broken = deferred<never>();
  const check = (): void => {
    if (link.problem !== undefined) broken.reject(new Error(link.problem));
  };
  link.on("status", check);
  try {
    return await Promise.race([test(), broken.promise]);
  } finally {
    link.off("status", check);
  }
}

async function ask({ link, driver }: Device): Promise<Finding> {
  const target = describeTarget(link.settings);
  if (!driver.probe) return { result: "silent", message: `Opened ${target}. This kind of device never answers.` };
  try {
    return { result: "answered", ...(await driver.probe()) };
  } catch (error) {
    if (errorCode(error) !== "TIMEOUT") throw error;
    const advice =
      "Many devices only listen, so try showing a test. If that fails, check power, cable, speed and model.";
    return { result: "silent", message: `Opened ${target}, but there was no reply. ${advice}` };
  }
}

async function show(device: Device, protocol: ProtocolName): Promise<Finding> {
  const { text, test = text, lasts = 0 } = loadProtocol(protocol).trial;
  const { delivery } = await sendForm(device, ownPreparer(protocol, test), { payload: TEST_TEXT });
  // The link must stay open for long enough to take the test off again.
  await new Promise((resolve) => setTimeout(resolve, lasts));
  if (delivery === "confirmed") return { result: "answered", message: "The device has confirmed the test." };
  if (delivery === "pending") {
    return { result: "failed", message: "The test has not gone out. The device is not ready." };
  }
  return { result: "silent", message: "The test was sent. This device does not confirm it, so look at the device." };
}
