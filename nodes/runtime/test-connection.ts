/** The link form's "Test connection": opens what the form describes and asks the device something harmless. */
import { Device } from "../../src/protocol/device";
import { errorCode, toError } from "../../src/base/errors";
import { readSettings } from "../../src/protocol/settings";
import { waitUpTo, deferred } from "../../src/base/util";
import type { TestView } from "../../src/protocol/views";
import { describeTarget, type LinkSettings } from "../../src/link/settings";
import { loadProtocol } from "../../src/protocols";
import type { AdminRequest } from "./admin-request";
import { readProtocol } from "./link-node";

const DEADLINE = 20_000;

const wireOf = (settings: LinkSettings): string => `${settings.transport} ${describeTarget(settings)}`;

export async function testConnection({ RED, registry, body }: AdminRequest): Promise<TestView> {
  let temporary: Device | undefined;
  let view: TestView = {
    ok: false,
    message: `No reply within ${DEADLINE / 1000} s. The link may be busy with other jobs.`,
  };
  const test = async (): Promise<TestView> => {
    const resolve = (value: unknown): unknown => {
      const name = typeof value === "string" ? /^\$\{([^}]+)\}$/.exec(value)?.[1] : undefined;
      return name ? RED.util.evaluateNodeProperty(name, "env", RED.nodes.getNode(String(body.id)), {}) : value;
    };
    const form = Object.fromEntries(Object.entries(body).map(([name, value]) => [name, resolve(value)]));
    const protocol = loadProtocol(readProtocol(form.protocol));
    const settings = readSettings(protocol, form);
    // A port that this link already holds cannot be opened a second time.
    const deployed = registry.links.get(String(body.id))?.running;
    if (deployed && deployed.link.problem === undefined && wireOf(deployed.link.settings) === wireOf(settings)) {
      const { ok, message } = await examine(deployed);
      const isChanged = JSON.stringify(deployed.link.settings) !== JSON.stringify(settings);
      return {
        ok,
        message: isChanged ? `${message} This used the deployed settings; deploy to test the changes.` : message,
      };
    }
    temporary = new Device(protocol, settings, { name: "this one" });
    return examine(temporary);
  };
  const tested = test()
    .catch((error: unknown) => ({ ok: false, message: toError(error).message }))
    .then((result) => {
      view = result;
    });
  await waitUpTo(DEADLINE, tested);
  const result = view;
  await temporary?.link.close();
  temporary?.virtual?.close();
  return result;
}

async function examine(device: Device): Promise<TestView> {
  await device.link.opened();
  const { link, driver } = device;
  const target = describeTarget(link.settings);
  if (link.state === "listening") return { ok: true, message: `Listening on ${target}. No device has connected yet.` };
  if (!driver.probe) return { ok: true, message: `Opened ${target}. This kind of device never answers a test.` };
  // The probe would wait in the queue for the link to come back.
  const broken = deferred<never>();
  const check = (): void => {
    if (link.problem !== undefined) broken.reject(new Error(link.problem));
  };
  link.on("status", check);
  try {
    check();
    return { ok: true, message: await Promise.race([driver.probe(), broken.promise]) };
  } catch (error) {
    if (errorCode(error) !== "TIMEOUT") throw error;
    return {
      ok: false,
      message: `Opened ${target}, but there was no reply. Check the power, the cable, the speed and the model.`,
    };
  } finally {
    link.off("status", check);
  }
}
