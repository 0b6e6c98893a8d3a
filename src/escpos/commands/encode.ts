/** From a command's payload to the steps that carry it out. */
import { invalid, PlacardError, tooLarge, unsupported } from "../../base/errors";
import { clamp } from "../../base/util";
import { requirePermission, type Request } from "../../protocol/request";
import { encodeBeep } from "../codec/encode-actions";
import { encodeCode } from "../codec/encode-commands";
import { defuse } from "../codec/real-time";
import { CODES, type Code, type CodeName } from "../codec/tables/commands";
import { ACTIONS, DIAGNOSTICS } from "../codec/tables/diagnostics";
import { ALL_STATUS_CHANGES, MAX_LOGO_HEIGHT, MAX_MACRO, MEMORIES } from "../codec/tables/operands";
import { toColumns } from "../drawing/raster";
import { hasCommand, type Model } from "../models";
import { checkDrawings, sortBlocks } from "../receipt/blocks";
import { checkDrawer, createContext, writeBlocks } from "../receipt/encode";
import { loadDots } from "../receipt/layout";
import { defineLogo, replacesAllLogos } from "../receipt/logos";
import { Writer } from "../receipt/writer";
import type { CommandNamed, CommandPayload } from "../schema/command";
import type { Block } from "../schema/print";
import { resolveModel, type EscposSettings } from "../settings";
import { downloadFirmware, readFirmware, REBOOT } from "./firmware";
import type { Plan } from "./steps";
import { testPage } from "./test-page";
import * as reads from "./reads";

interface CommandContext {
  model: Model;
  settings: EscposSettings;
  request: Request;
}

type Name = CommandPayload["command"];
type Planner<Payload> = (payload: Payload, asked: CommandContext) => Plan | Promise<Plan>;

// prettier-ignore
const A794_ONLY: readonly Name[] = [
  "test-form", "copy-characters", "clear", "read-sensors", "read-summary", "read-version", "read-user-flash",
  "read-nvram", "write-nvram", "read-diagnostic", "write-diagnostic", "clear-diagnostic", "erase-user-flash",
  "read-firmware", "download-firmware", "reboot",
];

// prettier-ignore
const DANGEROUS: readonly Name[] = [
  "write-nvram", "write-diagnostic", "clear-diagnostic", "erase-user-flash", "read-firmware", "download-firmware",
  "reboot", "sequence", "raw",
];

/** Steps with no `meaning` of their own take the command's name. */
const sending = (manner: Plan["manner"], ...parts: Buffer[]): Plan => ({
  manner,
  steps: [{ bytes: Buffer.concat(parts), meaning: "" }],
});
const setting = (code: CodeName, ...values: number[]): Plan => sending("buffered", encodeCode(code, values));

async function blockBytes(blocks: Block[], { model, settings, request }: CommandContext): Promise<Buffer> {
  const writer = new Writer(model);
  const placed = sortBlocks(blocks, "content");
  checkDrawings(placed);
  await writeBlocks(placed, writer, createContext(settings, request));
  return writer.finish();
}

function openDrawer({ drawer, onTime, offTime, immediate }: CommandNamed<"open-drawer">, asked: CommandContext): Plan {
  checkDrawer(asked.request, "command");
  const pin = Number(drawer) - 1;
  if (!immediate) return setting("pulse", pin, onTime >> 1, offTime >> 1);
  if (!asked.model.extended) throw unsupported(`The ${asked.model.title} has no immediate pulse. Turn immediate off.`);
  return sending("real-time", encodeCode("real-time-function", [1], [pin, clamp(Math.round(onTime / 100), 1, 8)]));
}

function beep({ times }: CommandNamed<"beep">, { model }: CommandContext): Plan {
  const bytes = encodeBeep(times, model);
  if (!bytes) throw unsupported(`The ${model.title} has no buzzer. One on the drawer port sounds with open-drawer.`);
  return sending("buffered", bytes);
}

async function storeLogo(
  payload: CommandNamed<"store-logo">,
  { model, settings, request }: CommandContext,
): Promise<Plan> {
  const { image, logo, width, dither, lighten, memory } = payload;
  if (replacesAllLogos(logo, model)) {
    requirePermission(request, "allowDangerous", "Storing a logo, which erases this model's others,");
  }
  const box = { width: Math.min(width ?? Infinity, model.width), height: MAX_LOGO_HEIGHT };
  const definition = defineLogo(
    await loadDots(image, box, { enlarge: width !== undefined, dither, lighten }),
    logo,
    model,
  );
  if (!hasCommand(model, "memory-type")) return { ...sending("buffered", definition), takes: 10_000 };
  const choose = [encodeCode("memory-type", [MEMORIES.logo[memory]]), encodeCode("select-logo", [logo])];
  const plan = sending("buffered", ...choose, definition);
  const check = reads.askUserFlash(({ logoStored }) => {
    if (logoStored) return {};
    throw new PlacardError("REJECTED", "The printer's flash has no room for the logo. Send erase-user-flash first.");
  });
  if (memory === "flash" && settings.confirm !== "off") plan.steps.push({ ...check, optional: true, timeout: 5000 });
  return plan;
}

async function defineCharacter(payload: CommandNamed<"define-character">, { model }: CommandContext): Promise<Plan> {
  const { image, character, font, memory } = payload;
  const cell = model.cells[font];
  if (model.pictures === "short-strips") throw unsupported(`The ${model.title} takes no characters of 24 dots.`);
  const shape = await loadDots(image, cell, { enlarge: false, dither: "threshold" });
  const code = character.charCodeAt(0);
  const columns = defuse(toColumns(shape, shape.width, 3), model.dialect);
  const define = encodeCode("define-characters", [3, code, code], [shape.width, ...columns]);
  const select = encodeCode("character-set", [1]);
  if (hasCommand(model, "memory-type")) {
    return sending("buffered", encodeCode("memory-type", [MEMORIES.characters[memory]]), define, select);
  }
  if (memory === "flash") throw unsupported(`The ${model.title} keeps user-defined characters in RAM only.`);
  return sending("buffered", encodeCode("font", [Number(font === "small")]), define, encodeCode("font", [0]), select);
}

async function defineMacro({ content }: CommandNamed<"define-macro">, asked: CommandContext): Promise<Plan> {
  if (content.some(({ drawer = "none" }) => drawer !== "none")) checkDrawer(asked.request, "content");
  const bytes = await blockBytes(content, asked);
  if (bytes.length > MAX_MACRO) throw tooLarge(`content takes ${bytes.length} bytes; a macro holds ${MAX_MACRO}.`);
  return sending("printing", encodeCode("macro"), bytes, encodeCode("macro"));
}

function writeDiagnostic({ item, value, print }: CommandNamed<"write-diagnostic">): Plan {
  const { first, length } = DIAGNOSTICS[item];
  if (value.length > length) throw invalid(`value is "${value}", but for ${item} must have up to ${length} digits.`);
  const n = first + ACTIONS[print ? "write-and-print" : "write"];
  return sending(
    print ? "printing" : "buffered",
    encodeCode("diagnostic", [n], Buffer.from(value.padStart(length, "0"))),
  );
}

function sequence({ steps }: CommandNamed<"sequence">, { model }: CommandContext): Plan {
  const parts = steps.map(({ code, values, data = Buffer.alloc(0) }, at) => {
    const { sizes, dialect = model.dialect, tail }: Code = CODES[code];
    if (dialect !== model.dialect) throw unsupported(`steps[${at}].code is ${code}, which the ${model.title} lacks.`);
    const limits = sizes.map((size) => 256 ** size - 1);
    if (values.length !== limits.length || values.some((value, operand) => value > limits[operand])) {
      const wanted = limits.length > 0 ? `numbers up to ${limits.join(", ")}` : "empty";
      throw invalid(`steps[${at}].values is [${values.join(", ")}], but for ${code} must be ${wanted}.`);
    }
    const length = tail?.(values, data) ?? 0;
    if (length !== data.length) {
      throw invalid(`steps[${at}].data has ${data.length} bytes, but ${code} takes ${length}.`);
    }
    return encodeCode(code, values, data);
  });
  return sending("printing", ...parts);
}

const PLANNERS: { [Each in Name]: Planner<CommandNamed<Each>> } = {
  "open-drawer": openDrawer,
  cut: async ({ cut }, asked) => {
    if (!asked.model.cutter) asked.request.warn("The printer has no cutter, so the paper was fed to the tear bar.");
    return sending("printing", await blockBytes([{ cut }], asked));
  },
  feed: ({ lines }) => sending("printing", encodeCode("print-and-feed-lines", [lines])),
  beep,
  "test-page": async (_, { settings, request }) =>
    sending("printing", await testPage(createContext(settings, request))),
  "test-form": () => ({ ...sending("printing", encodeCode("test-form")), takes: 10_000 }),
  "read-status": (_, { settings }) => reads.readStatus(settings),
  recover: ({ discard }, { request }) => {
    if (discard) requirePermission(request, "allowDangerous", "Dropping what the printer holds");
    return sending("real-time", encodeCode("real-time-request", [discard ? 2 : 1]));
  },
  "store-logo": storeLogo,
  "print-logo": async ({ logo, size, align }, asked) =>
    sending("printing", await blockBytes([{ logo, size, align }], asked)),
  "define-character": defineCharacter,
  "cancel-character": ({ character }) => setting("cancel-character", character.charCodeAt(0)),
  "select-characters": ({ enabled }) => setting("character-set", Number(enabled)),
  "copy-characters": () => setting("copy-characters", 0x30, 0x30, 0x30),
  "define-macro": defineMacro,
  "run-macro": ({ times, pause, button }) => ({
    ...sending("printing", encodeCode("run-macro", [times, Math.round(pause / 100), Number(button)])),
    takes: button ? Infinity : times * (pause + 2000),
  }),
  initialize: () => setting("initialize"),
  clear: (_, { model }) => {
    if (!hasCommand(model, "clear")) throw unsupported(`The ${model.title} ignores clear. Send initialize.`);
    return setting("clear");
  },
  "select-printer": ({ enabled }) => sending("direct", encodeCode("select-device", [Number(enabled)])),
  "set-panel-button": ({ enabled }) => setting("panel-button", Number(!enabled)),
  "set-paper-stop": ({ nearEnd }) => setting("paper-stop", nearEnd ? 0x03 : 0),
  "set-paper-signals": ({ nearEnd, paperEnd }) =>
    setting("paper-signals", (nearEnd ? 0x03 : 0) | (paperEnd ? 0x0c : 0)),
  "set-status-back": ({ enabled }) => setting("status-back", enabled ? ALL_STATUS_CHANGES : 0),
  "read-id": (_, { model }) => reads.readId(model),
  "read-paper": (_, { model }) => reads.readPaper(model),
  "read-drawer": (_, { settings }) => reads.readDrawer(settings),
  "read-sensors": reads.readSensors,
  "read-summary": (_, { settings }) => reads.readSummary(settings),
  "read-version": reads.readVersion,
  "read-user-flash": reads.readUserFlash,
  "read-nvram": reads.readNvram,
  "write-nvram": ({ location, value }) => setting("write-nvram", value & 0xff, value >> 8, location),
  "read-diagnostic": reads.readDiagnostic,
  "write-diagnostic": writeDiagnostic,
  "clear-diagnostic": ({ item }) => setting("diagnostic", DIAGNOSTICS[item].first + ACTIONS.clear),
  // The printer hears nothing until it sends a carriage return, or for five seconds.
  "erase-user-flash": () => {
    const bytes = encodeCode("erase-user-flash", [49]);
    const answer = { first: 0x0d, length: 1 };
    return { manner: "buffered", steps: [{ bytes, meaning: "", answer, optional: true, timeout: 10_000 }] };
  },
  "read-firmware": readFirmware,
  "download-firmware": downloadFirmware,
  reboot: () => ({ manner: "direct", steps: [REBOOT] }),
  sequence,
  raw: ({ bytes }) => sending("printing", bytes),
};

export async function planCommand(payload: CommandPayload, settings: EscposSettings, request: Request): Promise<Plan> {
  const { command } = payload;
  const model = resolveModel(settings);
  if (DANGEROUS.includes(command)) requirePermission(request, "allowDangerous", command);
  if (A794_ONLY.includes(command) && !hasCommand(model, "diagnostic")) {
    throw unsupported(`${command} is a command of the Axiohm A794, which the ${model.title} lacks.`);
  }
  const plan = await (PLANNERS[command] as Planner<CommandPayload>)(payload, { model, settings, request });
  return { ...plan, steps: plan.steps.map((step) => ({ ...step, meaning: step.meaning || command })) };
}

export async function commandBytes(
  payload: CommandPayload,
  settings: EscposSettings,
  request: Request,
): Promise<Buffer> {
  const { steps } = await planCommand(payload, settings, request);
  return Buffer.concat(steps.map(({ bytes }) => bytes));
}
