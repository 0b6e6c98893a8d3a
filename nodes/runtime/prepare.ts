/** From a node's form and a message to a validated payload. Deployed nodes and the form's preview share this. */
import { z } from "zod";
import { invalid, quote } from "../../src/base/errors";
import type { NodeInfo } from "../../src/schema/field-info";
import { parse } from "../../src/schema/parse";
import type { NodeSpec, Protocol } from "../../src/protocol/protocol";
import type { Request } from "../../src/protocol/request";
import type { Warn } from "../../src/base/warnings";
import { isBlank } from "../../src/base/util";
import { loadProtocol, type ProtocolName } from "../../src/protocols";
import type { Scope } from "../../src/text/template";
import { createMerger } from "./merge";
import { describeNode, formOptions, WAIT_FOR } from "./node-info";

export interface Prepared {
  /** Undefined for the `reconnect` command, which belongs to the link and not to the protocol. */
  payload: unknown;
  request: Request;
  waitFor: z.output<typeof WAIT_FOR>;
}

export interface Preparer {
  protocol: Protocol;
  spec: NodeSpec;
  info: NodeInfo;
  /** The form, with its options validated. */
  form: Record<string, unknown>;
  prepare(message: Record<string, unknown>, warn: Warn): Prepared;
}

const optionSchemas = new Map<string, z.ZodType<Record<string, unknown>>>();

/** No protocol's schema sees this command, so its fields are checked here. */
function isReconnect(info: NodeInfo, { command, ...others }: Record<string, unknown>): boolean {
  if (!info.commands || typeof command !== "string" || !/^\s*reconnect\s*$/i.test(command)) return false;
  const unknown = Object.keys(others).find((name) => !info.fields.some((field) => field.name === name));
  if (unknown !== undefined) throw invalid(`Unknown field ${quote(unknown)}. reconnect has no fields of its own.`);
  return true;
}

export function createPreparer(
  protocolName: ProtocolName,
  config: { id: string; type: string },
  scope: Omit<Scope, "data">,
): Preparer {
  const protocol = loadProtocol(protocolName);
  const spec = protocol.nodes[config.type];
  const info = describeNode(protocolName, config.type);
  const options = optionSchemas.get(config.type) ?? z.object(formOptions(protocol, spec));
  optionSchemas.set(config.type, options);
  const filled = Object.fromEntries(Object.entries(config).filter(([, value]) => !isBlank(value)));
  const form = { ...filled, ...parse(options, filled) };
  const merge = createMerger(info, form, form.ignorePayload === true);

  const prepare = (message: Record<string, unknown>, warn: Warn): Prepared => {
    const merged = merge(message.payload, warn);
    let { fields } = merged;
    let waitFor = form.waitFor as Prepared["waitFor"];
    if (fields.waitFor !== undefined) {
      const { waitFor: asked, ...others } = fields;
      fields = others;
      if (!("waitFor" in filled)) waitFor = parse(WAIT_FOR, asked, "waitFor");
      else if (asked !== waitFor) warn("payload.waitFor was ignored, because the node's form has its own.");
    }
    return {
      payload: isReconnect(info, fields) ? undefined : parse(spec.schema, fields),
      request: {
        owner: config.id,
        warn,
        scope: merged.messageIsData ? { data: message, ...scope } : { data: fields.values ?? {} },
        message,
        form,
      },
      waitFor,
    };
  };
  return { protocol, spec, info, form, prepare };
}
