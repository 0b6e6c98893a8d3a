/** What the commands for status, identity, memory and the drawer do on the virtual printer. */
import { ignore } from "../../../base/util";
import { ACTIONS, diagnosticAt, DIAGNOSTICS, isNumeric, isWritable, type Diagnostic } from "../../codec/tables/diagnostics";
import type { DiagnosticName } from "../../codec/tables/diagnostics";
import { SECTOR_BYTES } from "../../commands/firmware";
import { digitOr, Power, type Action, type Effect, type Machine, type Table } from "../state";
import { ACK, NAK } from "../../codec/decode-replies";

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

function diagnosticText({ flash }: Machine, name: DiagnosticName): string {
  const value = flash.diagnostics.get(name) ?? FACTORY[name] ?? "";
  return value.padStart(DIAGNOSTICS[name].length, value.startsWith("-") ? " " : "0");
}

/** `isBusy` is whether data waits in the buffer of a stopped printer; an Epson is offline even without any. */
export function realTimeStatus(machine: Machine, question: number, isBusy: boolean): number[] | undefined {
  const { drawerOpen, coverOpen, cutterJam, paperLow, paperOut } = machine.sensors;
  const hasError = machine.model.dialect === "a794" ? machine.isStopped : cutterJam;
  const answer = [
    bits([!drawerOpen, 0x04], [isBusy, 0x08]),
    bits([coverOpen, 0x04], [machine.isOutOfPaper, 0x20], [hasError, 0x40]),
    bits([cutterJam, 0x08]),
    bits([paperLow, 0x0c], [paperOut, 0x60]),
  ][question - 1] as number | undefined;
  return answer === undefined ? undefined : [0x12 | answer];
}

export function enquiry({ sensors, isStopped }: Machine, isBusy: boolean): number[] {
  const { paperLow, coverOpen, drawerOpen } = sensors;
  return [0x80 | bits([paperLow, 0x03], [coverOpen, 0x04], [isBusy, 0x08], [!drawerOpen, 0x10], [isStopped, 0x40])];
}

export function statusBack(machine: Machine, isBusy: boolean): number[] {
  const { drawerOpen, coverOpen, cutterJam, paperLow } = machine.sensors;
  const isRecoverable = machine.model.dialect === "a794" && (coverOpen || machine.isOutOfPaper);
  return [
    0x10 | bits([!drawerOpen, 0x04], [isBusy, 0x08], [coverOpen, 0x20]),
    bits([cutterJam, 0x08], [isRecoverable, 0x40]),
    bits([paperLow, 0x03], [machine.isOutOfPaper, 0x0c]),
    0,
  ];
}

function printLines({ head }: Machine, lines: string[]): void {
  for (const line of lines) {
    head.addText(ascii(line));
    head.printLine();
  }
}

const diagnostic: Effect = (machine, command) => {
  const [n] = command.values;
  const name = diagnosticAt(n);
  const item: Diagnostic | undefined = name && DIAGNOSTICS[name];
  const action = n % 4;
  if (name && action === ACTIONS.read) return [n, ...ascii(diagnosticText(machine, name)), CARRIAGE_RETURN];
  if (!name || !item || !(action === ACTIONS.clear ? isNumeric(item) : isWritable(item))) {
    machine.refuse(command);
    return undefined;
  }
  const value = action === ACTIONS.clear ? (item.kind === "peak" ? "-273" : "0") : command.data.toString("latin1");
  machine.flash.diagnostics.set(name, value);
  const shown = item.kind === "tally" ? Number(value).toLocaleString("en-US") : value;
  if (action === ACTIONS["write-and-print"]) printLines(machine, [`${item.title ?? name} written: ${shown}`]);
  return undefined;
};

function paperSensors({ sensors, model }: Machine): number {
  const { paperLow, paperOut, coverOpen, cutterJam } = sensors;
  if (model.dialect === "epson") return bits([paperLow, 0x03], [paperOut, 0x0c]);
  return bits([paperLow, 0x01], [coverOpen, 0x02], [paperOut, 0x04], [cutterJam, 0x08]);
}

const drawerSensor = ({ sensors, model }: Machine): number =>
  bits([!sensors.drawerOpen, model.dialect === "a794" ? 3 : 1]);

export const ANSWERS = {
  diagnostic,
  "paper-status": (machine) => [paperSensors(machine)],
  "drawer-status": (machine, { values }) => (digitOr(values[0]) === 0 ? [drawerSensor(machine)] : undefined),
  status: (machine, { values }) => {
    const { sensors, flash, model } = machine;
    const [question, isA794] = [digitOr(values[0]), model.dialect === "a794"];
    if (question === 1)
      return [isA794 ? bits([sensors.paperOut, 0x05], [sensors.coverOpen, 0x02]) : paperSensors(machine)];
    if (question === 2) return [drawerSensor(machine)];
    return question === 4 && isA794
      ? [bits([!flash.lastLogoFitted, 0x08], [flash.characters.size > 0, 0x20])]
      : undefined;
  },
  "printer-id": ({ model }, { values: [n] }) => {
    const name = model.extended ? ["1.00", "Placard", model.title, "0000000000"][n - 65] : undefined;
    const byte = [model.id, bits([model.cjk !== "none", 0x01], [model.cutter, 0x02]), 0][digitOr(n) - 1] as
      number | undefined;
    return name ? ascii(`_${name}\0`) : byte === undefined ? undefined : [byte];
  },
  "process-id": ({ model }, { data }) =>
    model.extended && data.length === 6 ? [0x37, 0x22, ...data.subarray(2), 0] : undefined,
  version: (machine) => ascii(diagnosticText(machine, "boot-version") + diagnosticText(machine, "flash-version")),
  "read-nvram": ({ flash }, { values: [location] }) =>
    location < flash.words.length ? [flash.words[location] & 0xff, flash.words[location] >> 8] : undefined,
  "erase-user-flash": ({ flash }, { values: [page] }) => {
    if (page === 49) {
      flash.logos.clear();
      flash.characters.clear();
      [flash.used, flash.lastLogoFitted] = [0, true];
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
} satisfies Table<Effect>;

type Download = NonNullable<Power["download"]>;
const ackIf = (isDone: boolean): number[] => [isDone ? ACK : NAK];

/** The commands that exist only in download mode. */
export const DOWNLOAD_ANSWERS = {
  "boot-part-number": (machine) => [ACK, ...ascii(diagnosticText(machine, "boot-part-number"))],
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
} satisfies Table<(machine: Machine, download: Download, values: number[]) => number[]>;

export function openDrawer({ sensors, note }: Machine, pin: number): void {
  sensors.drawerOpen ||= pin <= 1;
  note(pin <= 1 ? `Drawer ${pin + 1} opened.` : `Ignored a pulse: there is no drawer ${pin + 1}.`);
}

const sounding =
  (kind: Machine["model"]["buzzer"]): Action =>
  ({ model, note }, { code }) => {
    note(model.buzzer === kind ? "The buzzer sounded." : `Ignored ${code}: this printer lacks that buzzer.`);
  };

const skipping: Action = ({ note }, { code, values }) => {
  note(`Skipped ${code} "${String.fromCharCode(values[0])}": it has no effect here.`);
};

export const DEVICE_ACTIONS = {
  initialize: (machine) => {
    machine.initialize();
  },
  reboot: (machine) => {
    if (machine.power.download?.written.size) machine.count("flash-cycles");
    machine.power = new Power(machine.model);
    machine.initialize();
  },
  "select-device": ({ power }, { values }) => (power.isSelected = (values[0] & 1) === 1),
  "panel-button": ({ power }, { values }) => (power.buttonWorks = (values[0] & 1) === 0),
  "paper-stop": ({ power }, { values }) => (power.stopsWhenLow = (values[0] & 3) !== 0),
  "paper-signals": ({ note }) => {
    note("Ignored paper-signals: it is for the parallel interface.");
  },
  "status-back": ({ power }, { values }) => (power.statusBack = values[0] & 0x0f),
  pulse: (machine, { values }) => {
    openDrawer(machine, digitOr(values[0]));
  },
  tone: sounding("tone"),
  buzzer: sounding("pattern"),
  beep: sounding("clone"),
  "write-nvram": (machine, command) => {
    const [low, high, location] = command.values;
    if (location < machine.flash.words.length) machine.flash.words[location] = low + high * 256;
    else machine.refuse(command);
  },
  "test-form": (machine) => {
    const { title, cells, pages, cutter } = machine.model;
    const settings = [
      `Columns: ${cells.normal.columns}`,
      `Code pages: ${pages.length}`,
      `Knife: ${cutter ? "yes" : "no"}`,
    ];
    printLines(machine, [title, `Serial #: ${diagnosticText(machine, "serial-number")}`, ...settings]);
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
} satisfies Table<Action>;
