/** What the decoder makes of a command or a reply. `command` names it; the other fields are those of its payload. */
import type { Weekday } from "../../schema/time-fields";
import type { Alignment } from "../../text/table";
import type { Span } from "../schema/content";
import type { Counter } from "../schema/counter";
import type { FileKind } from "./files";
import type { PictureData } from "./picture-data";
import type { TimeWindow } from "./schedule";
import type { BRIGHTNESS, ERROR_BITS, ORDERS } from "./tables/codes";
import type { PLAIN_COMMANDS } from "./tables/commands";

export type TimeFormat = "12-hour" | "24-hour";
export type SerialError = keyof typeof ERROR_BITS;

/** One entry of a memory table, as `set-memory` takes it. */
export interface TableEntry extends TimeWindow {
  kind: FileKind;
  label: string;
  locked?: boolean;
  size?: number;
  width?: number;
  height?: number;
  colors?: string;
}

type PlainCommand = { [Name in keyof typeof PLAIN_COMMANDS]: { command: Name } }[keyof typeof PLAIN_COMMANDS];

export type Command =
  | PlainCommand
  | { command: "write-text"; label: string; text: string; spans: Span[] }
  | { command: "write-string"; label: string; text: string; spans: Span[] }
  | ({ command: "write-picture"; label: string } & PictureData)
  | { command: "read-text"; label: string }
  | { command: "read-string"; label: string }
  | { command: "read-picture"; label: string }
  | { command: "set-time"; time: string }
  | { command: "set-date"; date: string }
  | { command: "set-day"; day: Weekday }
  | { command: "set-time-format"; timeFormat: TimeFormat }
  | { command: "set-speaker"; enabled: boolean }
  | { command: "tone"; pitch: number; duration: number; times: number }
  | { command: "set-run-time"; files: ({ label: string } & TimeWindow)[]; priority?: boolean }
  | { command: "set-run-days"; files: { label: string; days: Weekday[] }[] }
  | { command: "set-run-sequence"; labels: string[]; order: keyof typeof ORDERS; locked: boolean }
  | { command: "set-dimming-level"; threshold: number; brightness: (typeof BRIGHTNESS)[number] }
  | ({ command: "set-dimming" } & TimeWindow)
  | { command: "set-counters"; counters: Counter[] }
  | { command: "set-address"; newAddress: string }
  | { command: "set-temperature-offset"; degrees: number }
  | { command: "set-acknowledge"; enabled: boolean }
  | { command: "set-memory"; files: TableEntry[] }
  | { command: "set-picture-memory"; pictures: Omit<TableEntry, "kind">[]; append?: boolean }
  | { command: "bulletin"; text: string; position: "top" | "bottom"; align: Alignment; width: number; times: number }
  | {
      command: "info";
      firmware: string;
      revision: string;
      released: string;
      time: string;
      timeFormat: TimeFormat;
      speaker: boolean;
      pool: number;
      free: number;
    }
  | { command: "memory-pool"; pool: number; free: number }
  | { command: "errors"; errors: SerialError[] }
  | { command: "sign-found"; address: string; typeCode: string; models: string[]; errors: SerialError[] }
  /** What is no command of the protocol. */
  | { command: "raw"; bytes: Buffer };

export type CommandNamed<Name extends Command["command"]> = Extract<Command, { command: Name }>;
