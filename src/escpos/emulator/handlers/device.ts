/** What the commands for status, identity, memory and the drawer do on the virtual printer. */
import { ignore, keysOf } from "../../../base/util";
import { ACK, NAK } from "../../codec/decode-replies";
import {
  ACTIONS,
  diagnosticAt,
  DIAGNOSTICS,
  isNumeric,
  isWritable,
  type Diagnostic,
  type DiagnosticName,
} from "../../codec/tables/diagnostics";
import type { SensorBits } from "../../codec/tables/firmware";
import { ID_REQUESTS, SECTOR_BYTES, STATUS_REQUESTS } from "../../codec/tables/operands";
import { hasCommand } from "../../models";
import { digitOr, PoweredState, type Handler, type ReplyHandler, type PrinterState, type HandlerTable } from "../state";

const LAST_SECTOR = 7;
const CARRIAGE_RETURN = 0x0d;

/** What a virtual A794 says of itself until it is told otherwise. */
const FACTORY: Partial<Record<DiagnosticName, string>> = {
  "boot-part-number": "189-0000001A",
  "flash-part-number": "189-0000002A",
  "boot-version": "1.00",
  "flash-version": "1.00",
  "max-temperature": "25",
};

const bits = (...pairs: [boolean, number][]): number => pairs.reduce((sum, [isSet, bit]) => sum | (isSet ? bit : 0), 0);
const ascii = (text: string): Buffer => Buffer.from(text, "latin1");

function diagnosticText({ flash }: PrinterState, name: DiagnosticName): string {
  const value = flash.diagnostics.get(name) ?? FACTORY[name] ?? "";
  return value.padStart(DIAGNOSTICS[name].length, value.startsWith("-") ? " " : "0");
}

/** `isBusy` is whether data waits in the buffer of a stopped printer; an Epson is offline even without any. */
export function realTimeStatus(printer: PrinterState, question: number, isBusy: boolean): number[] | undefined {
  const { drawerOpen, coverOpen, cutterJam, paperLow, paperOut } = printer.sensors;
  const hasError = printer.model.firmware.anyStopIsError ? printer.isStopped : cutterJam;
  const answer = [
    bits([!drawerOpen, 0x04], [isBusy, 0x08]),
    bits([coverOpen, 0x04], [printer.isOutOfPaper, 0x20], [hasError, 0x40]),
    bits([cutterJam, 0x08]),
    bits([paperLow, 0x0c], [paperOut, 0x60]),
  ][question - 1] as number | undefined;
  return answer === undefined ? undefined : [0x12 | answer];
}

export function enquiry({ sensors, isStopped }: PrinterState, isBusy: boolean): number[] {
  const { paperLow, coverOpen, drawerOpen } = sensors;
  return [0x80 | bits([paperLow, 0x03], [coverOpen, 0x04], [isBusy, 0x08], [!drawerOpen, 0x10], [isStopped, 0x40])];
}

export function statusBack(printer: PrinterState, isBusy: boolean): number[] {
  const { drawerOpen, coverOpen, cutterJam, paperLow } = printer.sensors;
  const isRecoverable = printer.model.firmware.anyStopIsError && (coverOpen || printer.isOutOfPaper);
  return [
    0x10 | bits([!drawerOpen, 0x04], [isBusy, 0x08], [coverOpen, 0x20]),
    bits([cutterJam, 0x08], [isRecoverable, 0x40]),
    bits([paperLow, 0x03], [printer.isOutOfPaper, 0x0c]),
    0,
  ];
}

function printLines({ line }: PrinterState, lines: string[]): void {
  for (const text of lines) {
    line.addText(ascii(text));
    line.printLine();
  }
}

const diagnostic: ReplyHandler = (printer, command) => {
  const [n] = command.values;
  const name = diagnosticAt(n);
  const item: Diagnostic | undefined = name && DIAGNOSTICS[name];
  const action = n % 4;
  if (name && action === ACTIONS.read) return [n, ...ascii(diagnosticText(printer, name)), CARRIAGE_RETURN];
  if (!name || !item || !(action === ACTIONS.clear ? isNumeric(item) : isWritable(item))) {
    printer.refuse(command);
    return undefined;
  }
  const cleared = item.kind === "peak" ? "-273" : "0";
  const value = action === ACTIONS.clear ? cleared : command.data.toString("latin1");
  printer.flash.diagnostics.set(name, value);
  const shown = item.kind === "tally" ? Number(value).toLocaleString("en-US") : value;
  if (action === ACTIONS["write-and-print"]) printLines(printer, [`${item.title ?? name} written: ${shown}`]);
  return undefined;
};

function sensorByte({ sensors }: PrinterState, masks: SensorBits): number {
  return keysOf(masks).reduce((byte, name) => (sensors[name] ? byte | masks[name] : byte), 0);
}

const drawerSensor = ({ sensors, model }: PrinterState): number =>
  sensors.drawerOpen ? 0 : model.firmware.drawerClosedBits;

const printerId: ReplyHandler = ({ model }, { values: [n] }) => {
  const names = ["1.00", "Placard", model.title, "0000000000"];
  const name = model.firmware.mayGiveName && n >= ID_REQUESTS.firmware ? names.at(n - ID_REQUESTS.firmware) : undefined;
  if (name) return ascii(`_${name}\0`);
  if (digitOr(n) === ID_REQUESTS.model) return [model.id];
  if (digitOr(n) === ID_REQUESTS.options) return [bits([model.cjk !== "none", 0x01], [model.cutter, 0x02])];
  return digitOr(n) === ID_REQUESTS.romVersion ? [0] : undefined;
};

export const ANSWERS = {
  diagnostic,
  "paper-status": (printer) => [sensorByte(printer, printer.model.firmware.sensorBits)],
  "drawer-status": (printer, { values }) => (digitOr(values[0]) === 0 ? [drawerSensor(printer)] : undefined),
  status: (printer, { values }) => {
    const { flash, model } = printer;
    const question = digitOr(values[0]);
    if (question === STATUS_REQUESTS.paper) return [sensorByte(printer, model.firmware.paperStatusBits)];
    if (question === STATUS_REQUESTS.drawer) return [drawerSensor(printer)];
    if (question !== STATUS_REQUESTS.userFlash || !hasCommand(model, "erase-user-flash")) return undefined;
    return [bits([!flash.lastLogoFitted, 0x08], [flash.characters.size > 0, 0x20])];
  },
  "printer-id": printerId,
  "process-id": ({ model }, { data }) =>
    model.extended && data.length === 6 ? [0x37, 0x22, ...data.subarray(2), 0] : undefined,
  version: (printer) => ascii(diagnosticText(printer, "boot-version") + diagnosticText(printer, "flash-version")),
  "read-nvram": ({ flash }, { values: [location] }) =>
    location < flash.words.length ? [flash.words[location] & 0xff, flash.words[location] >> 8] : undefined,
  "erase-user-flash": ({ flash }, { values: [page] }) => {
    if (page === 49) {
      flash.logos.clear();
      flash.characters.clear();
      flash.used = 0;
      flash.lastLogoFitted = true;
    }
    return page === 49 || page === 50 ? [CARRIAGE_RETURN] : undefined;
  },
  "download-mode": ({ power }) => {
    power.download = { erased: new Set(), written: new Set() };
    return [ACK];
  },
  // The manual gives no algorithm for the CRCs.
  "boot-crc": () => [ACK, 0, 0],
  "firmware-crc": () => [ACK, 0, 0],
  "check-sector": ({ power: { download } }) => [download?.written.has(download.sector ?? -1) ? ACK : NAK],
} satisfies HandlerTable<ReplyHandler>;

type Download = NonNullable<PoweredState["download"]>;
const ackIf = (isDone: boolean): number[] => [isDone ? ACK : NAK];

/** The commands that exist only in download mode. */
export const DOWNLOAD_ANSWERS = {
  "boot-part-number": (printer) => [ACK, ...ascii(diagnosticText(printer, "boot-part-number"))],
  "last-sector": () => [ACK, LAST_SECTOR],
  "select-sector": (_, download, [sector]) => {
    download.sector = sector <= LAST_SECTOR ? sector : undefined;
    return ackIf(download.sector !== undefined);
  },
  "erase-firmware": (_, download) => {
    download.erased = new Set(Array.from({ length: LAST_SECTOR + 1 }, (__, sector) => sector));
    download.written.clear();
    return [ACK];
  },
  "erase-sector": (_, { sector, erased, written }) => {
    if (sector !== undefined) erased.add(sector);
    if (sector !== undefined) written.delete(sector);
    return ackIf(sector !== undefined);
  },
  "write-sector": (_, { sector = -1, erased, written }, [address, count]) => {
    const isWritten = erased.has(sector) && count > 0 && address + count <= SECTOR_BYTES;
    if (isWritten) written.add(sector);
    return ackIf(isWritten);
  },
} satisfies HandlerTable<(printer: PrinterState, download: Download, values: number[]) => number[]>;

export function openDrawer({ sensors, note }: PrinterState, pin: number): void {
  sensors.drawerOpen ||= pin <= 1;
  note(pin <= 1 ? `Drawer ${pin + 1} opened.` : `Ignored a pulse: there is no drawer ${pin + 1}.`);
}

const sounding =
  (kind: PrinterState["model"]["buzzer"]): Handler =>
  ({ model, note }, { code }) => {
    note(model.buzzer === kind ? "The buzzer sounded." : `Ignored ${code}: this printer lacks that buzzer.`);
  };

const skipping: Handler = ({ note }, { code, values }) => {
  note(`Skipped ${code} "${String.fromCharCode(values[0])}": it has no effect here.`);
};

export const DEVICE_HANDLERS = {
  initialize: (printer) => {
    printer.initialize();
  },
  reboot: (printer) => {
    if (printer.power.download?.written.size) printer.count("flash-cycles");
    printer.restart();
  },
  "select-device": ({ power }, { values }) => {
    power.isSelected = (values[0] & 1) === 1;
  },
  "panel-button": ({ power }, { values }) => {
    power.buttonWorks = (values[0] & 1) === 0;
  },
  "paper-stop": ({ power }, { values }) => {
    power.stopsWhenLow = (values[0] & 3) !== 0;
  },
  "paper-signals": ({ note }) => {
    note("Ignored paper-signals: it is for the parallel interface.");
  },
  "status-back": ({ power }, { values }) => {
    power.statusBack = values[0] & 0x0f;
  },
  pulse: (printer, { values }) => {
    openDrawer(printer, digitOr(values[0]));
  },
  tone: sounding("tone"),
  buzzer: sounding("pattern"),
  beep: sounding("clone"),
  "write-nvram": (printer, command) => {
    const [low, high, location] = command.values;
    if (location < printer.flash.words.length) printer.flash.words[location] = low + high * 256;
    else printer.refuse(command);
  },
  "test-form": (printer) => {
    const { title, cells, pages, cutter } = printer.model;
    const settings = [
      `Columns: ${cells.normal.columns}`,
      `Code pages: ${pages.length}`,
      `Knife: ${cutter ? "yes" : "no"}`,
    ];
    printLines(printer, [title, `Serial #: ${diagnosticText(printer, "serial-number")}`, ...settings]);
  },
  "esc-function": skipping,
  "fs-function": skipping,
  "gs-function": skipping,
  // These were obeyed as they arrived.
  "real-time-status": ignore,
  "real-time-request": ignore,
  "real-time-function": ignore,
  "gs-real-time-status": ignore,
  "gs-real-time-request": ignore,
  enquiry: ignore,
} satisfies HandlerTable<Handler>;
