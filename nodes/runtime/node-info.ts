/** What the runtime, the forms and the reference tables know about each node type and link. */
import type { z } from "zod";
import { describeSchema, describeShape } from "../../src/schema/describe";
import type { NodeInfo, ProtocolInfo } from "../../src/schema/field-info";
import { choice, duration, field, flag, keyOf, object } from "../../src/schema/fields";
import type { NodeSpec, Protocol } from "../../src/protocol/protocol";
import { LINK_FIELDS } from "../../src/link/settings";
import { loadProtocol, type ProtocolName } from "../../src/protocols";

export const WAIT_FOR = field(
  choice(["delivered", "accepted"]).default("delivered"),
  "When the message goes on: once it is delivered, or, as `pending`, once its job is accepted.",
);

const PERMISSIONS = {
  allowDangerous: field(flag().default(false), "Allows commands that erase, reboot, reflash or send raw bytes."),
  allowDrawer: field(flag().default(false), "Allows a message to open the cash drawer."),
};

export const PREVIEW_FIELDS = object({
  onChange: field(flag().default(true), "Also emits by itself whenever the device changes.", { common: true }),
  interval: field(duration(50).default(500), "The least time between two pictures emitted on change.", {
    common: true,
  }),
});

/** The settings that say how a node treats messages, as opposed to what it sends. */
export function formOptions(protocol: Protocol, spec: NodeSpec): z.ZodRawShape {
  return {
    ...spec.options,
    ...Object.fromEntries((spec.permissions ?? []).map((name) => [name, PERMISSIONS[name]])),
    ...(spec.send && {
      ignorePayload: field(flag().default(false), "Takes the message as a trigger only."),
      waitFor: WAIT_FOR,
      allowRedirect: field(flag().default(false), "Lets `msg.placardLink` name another link of the same protocol."),
    }),
    ...(spec.encode && {
      encodeOnly: field(
        flag().default(false),
        "Sends nothing, and puts the bytes in `msg.payload`. No link is needed.",
      ),
      model: field(keyOf(protocol.models).optional(), "The model that `encodeOnly` encodes for.", { encoding: true }),
    }),
  };
}

const described = new Map<string, NodeInfo>();

export function describeNode(protocolName: ProtocolName, type: string): NodeInfo {
  const known = described.get(type);
  if (known) return known;
  const protocol = loadProtocol(protocolName);
  const spec = protocol.nodes[type];
  const { fields, commands } = describeSchema(spec.schema);
  const info: NodeInfo = {
    type,
    protocol: protocolName,
    inputs: spec.send ? 1 : 0,
    outputs: spec.outputs ?? 1,
    fields,
    commands: commands && {
      ...commands,
      reconnect: { description: "Closes the link and opens it again.", fields: [] },
    },
    options: describeShape(formOptions(protocol, spec)),
  };
  described.set(type, info);
  return info;
}

export function describePreviewNode(): NodeInfo {
  return {
    type: "placard-preview",
    protocol: "",
    inputs: 1,
    outputs: 1,
    ...describeSchema(PREVIEW_FIELDS),
    options: [],
  };
}

export function describeProtocol(name: ProtocolName): ProtocolInfo {
  const { transports, transportDefaults = {}, models, settings } = loadProtocol(name);
  return { transports, transportDefaults, models, fields: describeShape({ ...LINK_FIELDS, ...settings }) };
}
