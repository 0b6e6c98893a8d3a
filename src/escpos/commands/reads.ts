/** The commands that ask the printer something, and what their answers mean. */
import { encodeCode, type CodeName } from "../codec/tables/commands";
import type { CommandNamed } from "../schema/command";
import { ACTIONS, DIAGNOSTICS, isNumeric } from "../codec/tables/diagnostics";
import type { Model } from "../models";
import type { Plan, Step } from "./steps";
import type { EscposSettings } from "../settings";
import { fromAnswers, HEALTHY_ANSWERS, QUESTIONS, type Answers } from "../codec/status";

const reading = (...steps: Step[]): Plan => ({ manner: "buffered", reads: true, steps });

function askByte(code: CodeName, values: number[], meaning: string, read: (byte: number) => object): Step {
  return {
    bytes: encodeCode(code, values),
    meaning: `Ask for ${meaning}`,
    answer: "byte",
    read: ([byte]) => read(byte),
  };
}

const has = (byte: number, bits: number): boolean => (byte & bits) !== 0;
const paperOf = (isOut: boolean, isLow: boolean): string => (isOut ? "out" : isLow ? "low" : "ok");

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
    paperLow: has(byte, 0x03),
    coverOpen: has(byte, 0x04),
    busy: has(byte, 0x08),
    drawerOpen: has(byte, 0x10) === invertDrawer,
    error: has(byte, 0x40),
  });
  const step: Step = { bytes: encodeCode("enquiry"), meaning: "Ask for the summary", answer: "enquiry", read };
  return { manner: "real-time", reads: true, steps: [step] };
}

export function readId({ extended }: Model): Plan {
  const names = Object.entries({ firmware: 65, maker: 66, product: 67 }).map(([name, number]): Step => ({
    bytes: encodeCode("printer-id", [number]),
    meaning: `Ask for the ${name}`,
    answer: "block",
    optional: true,
    read: (block) => ({ [name]: block.toString("latin1", 1, block.length - 1) }),
  }));
  return reading(
    askByte("printer-id", [1], "the model", (modelId) => ({ modelId })),
    askByte("printer-id", [2], "the options", (byte) => ({ cutter: has(byte, 0x02), twoByte: has(byte, 0x01) })),
    { ...askByte("printer-id", [3], "the ROM version", (romVersion) => ({ romVersion })), optional: true },
    ...(extended ? names : []),
  );
}

export const readPaper = ({ dialect }: Model): Plan =>
  reading(
    askByte("status", [1], "the paper", (byte) =>
      dialect === "a794"
        ? { paper: paperOf(has(byte, 0x05), false), coverOpen: has(byte, 0x02) }
        : { paper: paperOf(has(byte, 0x0c), has(byte, 0x03)) },
    ),
  );

export const readDrawer = ({ invertDrawer }: EscposSettings): Plan =>
  reading(askByte("status", [2], "the drawer", (byte) => ({ drawerOpen: has(byte, 0x01) === invertDrawer })));

export const readSensors = (): Plan =>
  reading(
    askByte("paper-status", [], "the sensors", (byte) => ({
      paper: paperOf(has(byte, 0x04), has(byte, 0x01)),
      coverOpen: has(byte, 0x02),
      knifeHome: !has(byte, 0x08),
      temperatureOk: !has(byte, 0x20),
      voltageOk: !has(byte, 0x40),
    })),
  );

export const askUserFlash = (read: (state: { logoStored: boolean; hasCharacters: boolean }) => object): Step =>
  askByte("status", [4], "the user flash", (byte) =>
    read({ logoStored: !has(byte, 0x08), hasCharacters: has(byte, 0x20) }),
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
