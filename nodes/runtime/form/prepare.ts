/** From a node's form and a message to a validated payload. Deployed nodes and the form's preview share this. */
import { z } from "zod";
import { invalid, quote, toError } from "../../../src/base/errors";
import { isBlank, isRecord, lookUp } from "../../../src/base/util";
import type { Warn } from "../../../src/base/warnings";
import type { LinkSettings } from "../../../src/link/settings";
import { compileBindings, type Filling } from "../../../src/protocol/bindings";
import type { NodeSpec, Protocol } from "../../../src/protocol/protocol";
import { readEncoding, readPayload } from "../../../src/protocol/read-payload";
import type { Request } from "../../../src/protocol/request";
import { loadProtocol, type ProtocolName } from "../../../src/protocols";
import type { NodeInfo } from "../../../src/schema/field-info";
import { choice } from "../../../src/schema/fields";
import { parse } from "../../../src/schema/parse";
import type { Locale } from "../../../src/text/locale";
import { parseFormText } from "../../../src/text/parse-template";
import { findValue, type Scope } from "../../../src/text/scope";
import { describeNode, formOptions, WAIT_FOR } from "../node-info";
import {
  checkForm,
  commandName,
  compileForm,
  describePlace,
  formFields,
  rulesOn,
  type CompiledForm,
  type Fields,
} from "./compile";
import { blamePlaceholder, suppliesKey } from "./insertions";
import { isOnlyData, merge } from "./merge";

export interface Prepared {
  /** Undefined for the `reconnect` command, which belongs to the link and not to the protocol. */
  payload: unknown;
  request: Request;
  waitFor: z.output<typeof WAIT_FOR>;
  /** Adds to an error of the protocol's the placeholder that it is about. */
  explain: (error: unknown) => Error;
}

/** What a form's placeholders see beside the message. */
export type Surroundings = Required<Pick<Scope, "outer">> & Pick<Scope, "sample" | "isPreview">;

const CONSTANT_JOB_ID =
  "The form's Job ID is the same for every message, so only the first prints. Take it from the message, as in {{payload.id}}.";
const UNREAD_JOB_ID =
  "payload.jobId was not used, because the payload is only data for this form. Set Job ID to {{payload.jobId}}.";
const ONLY_DATA = "The form reads the payload, which therefore sets no fields. Fill this one in with a placeholder.";
const JOB_ID_PATH = ["payload", "jobId"];

const optionSchemas = new Map<string, z.ZodType<Fields>>();

/** Throws if the form can never work, by itself or on a link with `linkSettings`. */
export class Preparer {
  readonly protocol: Protocol;
  readonly spec: NodeSpec;
  readonly info: NodeInfo;
  /** What is the same for every message, with the options validated. */
  readonly form: Fields;
  /** What is wrong with the form, though it works. */
  readonly warnings: string[] = [];
  readonly owner: string;
  private readonly given: Fields;
  private readonly byCommand = new Map<string, CompiledForm>();
  /** The form's own command, where a placeholder or a rule chooses it. */
  private readonly fillCommand: ((filling: Filling) => Fields) | undefined;

  constructor(
    protocolName: ProtocolName,
    private readonly config: { id: string; type: string },
    private readonly surroundings: Surroundings,
    linkSettings?: LinkSettings,
  ) {
    this.protocol = loadProtocol(protocolName);
    this.spec = this.protocol.nodes[config.type];
    this.info = describeNode(protocolName, config.type);
    this.given = Object.fromEntries(Object.entries(config).filter(([, value]) => !isBlank(value)));
    const { given, info, spec } = this;
    this.form = { ...given, ...this.readOptions() };
    this.owner = spec.placeFields ? `${config.id}#${describePlace(info, given, spec.placeFields)}` : config.id;
    if (!spec.send) return;

    const rules = rulesOn(formFields(info, given)).map(({ when, command }) => ({
      when,
      ...(!isBlank(command) && { command }),
    }));
    const choosing = rules.some((rule) => "command" in rule) ? { rules } : {};
    this.fillCommand = info.commands && compileBindings({ command: given.command, ...choosing }).fill;
    const isBoundToLink = this.form.allowRedirect !== true && this.form.encodeOnly !== true;
    for (const command of this.possibleCommands(rules)) {
      const compiled = this.compiledFor(command);
      for (const name of compiled.varying) Reflect.deleteProperty(this.form, name);
      if (compiled.written.jobId !== undefined && !compiled.varying.has("jobId") && compiled.written.force !== true) {
        this.warnings.push(CONSTANT_JOB_ID);
      }
      checkForm(spec, info, compiled, command, isBoundToLink ? linkSettings : undefined);
    }
  }

  /** Whether the form has placeholders or conditions that name the payload. */
  get readsMessage(): boolean {
    return [...this.byCommand.values()].some(({ readsPayload }) => readsPayload);
  }

  prepare(message: Fields, locale: Locale, warn: Warn): Prepared {
    const { outer, sample } = this.surroundings;
    const encoding = this.form.encoding === undefined ? undefined : readEncoding(this.form.encoding);
    const scope: Scope = {
      data: message,
      outer,
      sample,
      locale: locale.locale,
      timeZone: locale.timeZone,
      encoding,
      warn,
    };
    const filling: Filling = { scope, insertions: [], texts: new Map() };
    const explain = (error: unknown): Error => blamePlaceholder(error, filling.insertions);
    for (const warning of this.warnings) warn(warning);

    const { compiled, filled, fields: merged } = this.gather(message.payload, filling, warn);
    let fields = merged;
    let waitFor: Prepared["waitFor"] = "delivered";
    try {
      if (merged.waitFor !== undefined) {
        const { waitFor: asked, ...others } = merged;
        fields = others;
        waitFor = parse(WAIT_FOR, asked, "waitFor");
      }
      const read = readPayload(this.isReconnect(fields) ? RECONNECT : this.spec.schema, fields, locale, warn);
      read.scope.sample = sample;
      read.scope.isPreview = this.surroundings.isPreview;
      read.scope.form = { scope, templates: compiled.templates, filledTexts: filling.texts };
      const request: Request = {
        owner: this.owner,
        warn,
        scope: read.scope,
        message,
        form: this.form,
        varying: compiled.varying,
        isAuthored: (field, key) => field in filled && !suppliesKey(filling.insertions, field, key),
      };
      return { payload: read.payload, request, waitFor, explain };
    } catch (error) {
      const lacksField = merged === filled && compiled.readsPayload && / is missing/.test(toError(error).message);
      throw lacksField && isRecord(message.payload)
        ? invalid(`${toError(error).message} ${ONLY_DATA}`)
        : explain(error);
    }
  }

  /** Fills the form in, and adds what the payload sets. */
  private gather(
    payload: unknown,
    filling: Filling,
    warn: Warn,
  ): { compiled: CompiledForm; filled: Fields; fields: Fields } {
    const ownCommand = this.fillCommand ? this.fillCommand(filling).command : this.given.command;
    const isCommandOpen = this.info.commands !== undefined && ownCommand === undefined;
    const payloadCommand = isRecord(payload) ? payload.command : undefined;
    const compiled = this.compiledFor(commandName(isCommandOpen ? payloadCommand : ownCommand));
    const filled = compiled.fill?.(filling) ?? compiled.written;
    if (this.form.ignorePayload === true) return { compiled, filled, fields: filled };
    if (isOnlyData(compiled, filled, payload)) {
      const hasUnreadId = compiled.names.has("jobId") && !compiled.readsJobId && findValue(JOB_ID_PATH, filling.scope);
      if (hasUnreadId) warn(UNREAD_JOB_ID);
      return { compiled, filled, fields: filled };
    }
    // With no command on the form, a bare payload can only be the command.
    const isBareCommand = isCommandOpen && payload !== null && !isRecord(payload);
    return {
      compiled,
      filled,
      fields: isBareCommand ? { ...filled, command: payload } : merge(compiled, filled, payload, warn),
    };
  }

  private compiledFor(given: string): CompiledForm {
    const command = lookUp(this.info.commands ?? {}, given) ? given : "";
    const compiled = this.byCommand.get(command) ?? compileForm(this.info, this.given, command);
    this.byCommand.set(command, compiled);
    return compiled;
  }

  /** The commands that the form names. Where a message chooses, the first stands for what they all share. */
  private possibleCommands(rules: Fields[]): string[] {
    if (!this.info.commands) return [""];
    const known = Object.keys(this.info.commands);
    const named = [this.given, ...rules].map(({ command }) => command).filter((command) => !isBlank(command));
    const constant = named.filter((command) => typeof command !== "string" || !command.includes("{{"));
    const commands = constant.map((command) => parse(choice(known), command, "command"));
    return commands.length > 0 ? commands : known.slice(0, 1);
  }

  /** Options, such as permissions and hosts, are the flow's author's alone. `waitFor` may come from a message. */
  private readOptions(): Fields {
    const { type } = this.config;
    const schema = optionSchemas.get(type) ?? z.object(formOptions(this.protocol, this.spec));
    optionSchemas.set(type, schema);
    const options = { ...this.given };
    for (const { name } of this.info.options) {
      const value = options[name];
      if (typeof value !== "string" || !parseFormText(value, name)) continue;
      if (name !== "waitFor") {
        throw invalid(`${name} is ${quote(value)}, but takes no placeholder. Set it on the form.`);
      }
      options.waitFor = undefined;
    }
    return parse(schema, options);
  }

  /** No protocol's schema sees this command, so its fields are checked here. */
  private isReconnect(fields: Fields): boolean {
    if (!this.info.commands || commandName(fields.command) !== "reconnect") return false;
    const unknown = Object.keys(fields).find((name) => !this.compiledFor("").names.has(name));
    if (unknown !== undefined) throw invalid(`Unknown field ${quote(unknown)}. reconnect has no fields of its own.`);
    return true;
  }
}

const RECONNECT = z.transform((): unknown => undefined);
