/** Reads a link's form into settings: blanks take the model's defaults, and then the general ones. */
import { z } from "zod";
import { LINK_FIELDS, type LinkSettings, type TransportName } from "../link/settings";
import { isBlank } from "../base/util";
import { invalid } from "../base/errors";
import { choice, keyOf } from "../schema/fields";
import { parse, parseUncompiled } from "../schema/parse";
import type { Protocol } from "./protocol";
import type { Driver } from "../link/driver";

export type LinkDescription<Settings extends LinkSettings> = Pick<
  Protocol<Driver, Settings>,
  "models" | "transports" | "transportDefaults" | "settings"
>;

const schemas = new WeakMap<
  object,
  { model: z.ZodType<string>; transport: z.ZodType<TransportName>; all: z.ZodType }
>();

export function readSettings<Settings extends LinkSettings>(
  protocol: LinkDescription<Settings>,
  form: object,
): Settings {
  let schema = schemas.get(protocol);
  if (!schema) {
    const model = keyOf(protocol.models);
    const transport = choice(protocol.transports).default("virtual");
    schema = { model, transport, all: z.object({ ...LINK_FIELDS, ...protocol.settings, model, transport }) };
    schemas.set(protocol, schema);
  }
  const given: Record<string, unknown> = Object.fromEntries(
    Object.entries(form).filter(([, value]) => !isBlank(value)),
  );
  if (parse(LINK_FIELDS.useVirtual, given.useVirtual, "useVirtual")) {
    // The real device's port must not become one that the virtual device listens on.
    given.transport = "virtual";
    delete given.host;
    delete given.port;
  }
  const model = parse(schema.model, given.model ?? Object.keys(protocol.models)[0], "model");
  const transport = parse(schema.transport, given.transport, "transport");
  const defaults = { ...protocol.models[model].defaults, ...protocol.transportDefaults?.[transport] };
  const settings = parseUncompiled(schema.all, { ...defaults, ...given, model }) as Settings;
  // A virtual link listens only when asked to, not because its model has a usual port.
  if (settings.transport === "virtual" && given.port === undefined) settings.port = undefined;
  if (settings.transport === "virtual" || settings.transport === "tcp-server") settings.host ??= "127.0.0.1";
  for (const name of NEEDED[settings.transport]) {
    if (settings[name] === undefined) throw invalid(`${name} is missing: a ${settings.transport} link needs it.`);
  }
  return settings;
}

const NEEDED: Record<TransportName, readonly (keyof LinkSettings)[]> = {
  virtual: [],
  serial: ["path"],
  file: ["path"],
  system: ["printerName"],
  usb: ["vendorId", "productId"],
  tcp: ["host", "port"],
  udp: ["host", "port"],
  "tcp-server": ["port"],
};
