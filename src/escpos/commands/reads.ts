/** The commands that ask the printer something, and what their answers mean. */
import { encodeCode } from "../codec/encode-commands";
import { fromAnswers, HEALTHY_ANSWERS, paperLevel, QUESTIONS, type Answers } from "../codec/status";
import type { CodeName } from "../codec/tables/commands";
import { ACTIONS, DIAGNOSTICS, isNumeric } from "../codec/tables/diagnostics";
import { ID_REQUESTS, STATUS_REQUESTS } from "../codec/tables/operands";
import type { Model } from "../models";
import type { CommandNamed } from "../schema/command";
import type { EscposSettings } from "../settings";
import type { Plan, Step } from "./steps";

const reading = (...steps: Step[]): Plan => ({ manner: "buffered", reads: true, steps });

function askByte(code: CodeName, values: number[], meaning: string, read: (byte: number) => object): Step {
  return {
    bytes: encodeCode(code, values),
    meaning: `Ask for ${meaning}`,
    answer: "byte",
    read: ([byte]) => read(byte),
  };
}

const hasBits = (byte: number, bits: number): boolean => (byte & bits) !== 0;

export function readStatus({ invertDrawer }: EscposSettings): Plan {
  const answers = { ...HEALTHY_ANSWERS };
  const steps = Object.entries(QUESTIONS).map(([name, number]): Step => ({
    bytes: encodeCode("real-time-status", [number]),
    meaning: `Ask for the ${name} status`,
    answer: "real-time",
    read: ([byte]) => {
      answers[name as keyof Answers] = byte;
      const status = fromAnswers(answers);
      return { ...status, drawerOpen: status.drawerOpen !== invertDrawer };
    },
  }));
  return { manner: "real-time", reads: true, steps };
}

export function readSummary({ invertDrawer }: EscposSettings): Plan {
  const read = ([byte]: Buffer): object => ({
    paperLow: hasBits(byte, 0x03),
    coverOpen: hasBits(byte, 0x04),
    busy: hasBits(byte, 0x08),
    drawerOpen: hasBits(byte, 0x10) === invertDrawer,
    error: hasBits(byte, 0x40),
  });
  const step: Step = { bytes: encodeCode("enquiry"), meaning: "Ask for the summary", answer: "enquiry", read };
  return { manner: "real-time", reads: true, steps: [step] };
}

function askNames(model: Model, names: readonly ("firmware" | "maker" | "product")[]): Step[] {
  if (!model.firmware.mayGiveName) return [];
  return names.map((name) => ({
    bytes: encodeCode("printer-id", [ID_REQUESTS[name]]),
    meaning: `Ask for the ${name}`,
    answer: "block",
    optional: true,
    read: (block) => ({ [name]: block.toString("latin1", 1, block.length - 1) }),
  }));
}

const askModelId = (): Step => askByte("printer-id", [ID_REQUESTS.model], "the model", (modelId) => ({ modelId }));

export const readId = (model: Model): Plan =>
  reading(
    askModelId(),
    askByte("printer-id", [ID_REQUESTS.options], "the options", (byte) => ({
      cutter: hasBits(byte, 0x02),
      twoByte: hasBits(byte, 0x01),
    })),
    {
      ...askByte("printer-id", [ID_REQUESTS.romVersion], "the ROM version", (romVersion) => ({ romVersion })),
      optional: true,
    },
    ...askNames(model, ["firmware", "maker", "product"]),
  );

/** As `readId`, for a printer that may answer none of it. */
export const readName = (model: Model): Plan =>
  reading({ ...askModelId(), optional: true }, ...askNames(model, ["product", "maker"]));

export const readPaper = ({ firmware: { paperStatusBits: masks } }: Model): Plan =>
  reading(
    askByte("status", [STATUS_REQUESTS.paper], "the paper", (byte) => ({
      paper: paperLevel(byte & masks.paperOut, byte & masks.paperLow),
      ...(masks.coverOpen !== 0 && { coverOpen: hasBits(byte, masks.coverOpen) }),
    })),
  );

export const readDrawer = ({ invertDrawer }: EscposSettings): Plan =>
  reading(
    askByte("status", [STATUS_REQUESTS.drawer], "the drawer", (byte) => ({
      drawerOpen: hasBits(byte, 0x01) === invertDrawer,
    })),
  );

export const readSensors = (): Plan =>
  reading(
    askByte("paper-status", [], "the sensors", (byte) => ({
      paper: paperLevel(byte & 0x04, byte & 0x01),
      coverOpen: hasBits(byte, 0x02),
      knifeHome: !hasBits(byte, 0x08),
      temperatureOk: !hasBits(byte, 0x20),
      voltageOk: !hasBits(byte, 0x40),
    })),
  );

export const askUserFlash = (read: (state: { logoStored: boolean; hasCharacters: boolean }) => object): Step =>
  askByte("status", [STATUS_REQUESTS.userFlash], "the user flash", (byte) =>
    read({ logoStored: !hasBits(byte, 0x08), hasCharacters: hasBits(byte, 0x20) }),
  );

export const readUserFlash = (): Plan => reading(askUserFlash((state) => state));

export const readVersion = (): Plan =>
  reading({
    bytes: encodeCode("version"),
    meaning: "Ask for the version",
    answer: { length: 8 },
    read: (text) => ({ boot: text.toString("latin1", 0, 4), flash: text.toString("latin1", 4) }),
  });

export const readNvram = ({ location }: CommandNamed<"read-nvram">): Plan =>
  reading({
    bytes: encodeCode("read-nvram", [location]),
    meaning: `Ask for word ${location}`,
    answer: { length: 2 },
    read: (word) => ({ location, value: word.readUInt16LE() }),
  });

export function readDiagnostic({ item }: CommandNamed<"read-diagnostic">): Plan {
  const { first, length } = DIAGNOSTICS[item];
  return reading({
    bytes: encodeCode("diagnostic", [first + ACTIONS.read]),
    meaning: `Ask for ${item}`,
    answer: { first: first + ACTIONS.read, length: length + 2 },
    read: (answer) => {
      const text = answer.toString("latin1", 1, 1 + length);
      return { item, value: isNumeric(DIAGNOSTICS[item]) ? Number(text.replace(/^0+(?=-)/, "")) : text };
    },
  });
}
