/** What the status bytes mean. The masks are the same in both dialects. */
export type Fault = "cutter" | "unrecoverable" | "temperature-or-voltage" | "unspecified" | "no-reply" | "disconnected";

export interface Status {
  /** Whether it would print now. */
  online: boolean;
  paper: "ok" | "low" | "out";
  coverOpen: boolean;
  drawerOpen: boolean;
  errors: Fault[];
}

export const HEALTHY: Status = { online: true, paper: "ok", coverOpen: false, drawerOpen: false, errors: [] };

/** The questions that `DLE EOT n` asks. */
export const QUESTIONS = { printer: 1, offline: 2, errors: 3, paper: 4 } as const;
export type Answers = Record<keyof typeof QUESTIONS, number>;

/** What stands in for a question that a clone does not answer. */
export const HEALTHY_ANSWERS: Answers = { printer: 0x16, offline: 0x12, errors: 0x12, paper: 0x12 };

const FAULT_BITS = [
  [0x08, "cutter"],
  [0x20, "unrecoverable"],
  [0x40, "temperature-or-voltage"],
] as const;

const readFaults = (byte: number): Fault[] => FAULT_BITS.filter(([bit]) => byte & bit).map(([, fault]) => fault);

/** From the bits of a status byte for each sensor. */
export function paperLevel(out: number, low: number): Status["paper"] {
  if (out) return "out";
  return low ? "low" : "ok";
}

/** The busy bit is left out of `online`: it is also set while the buffer is full or the feed button is held. */
function toStatus(out: number, low: number, cover: number, closed: number, errors: Fault[]): Status {
  return {
    online: !out && !cover && errors.length === 0,
    paper: paperLevel(out, low),
    coverOpen: cover !== 0,
    drawerOpen: closed === 0,
    errors,
  };
}

export function fromAnswers({ printer, offline, errors, paper }: Answers): Status {
  const out = (paper & 0x60) | (offline & 0x20);
  const cover = offline & 0x04;
  const faults = readFaults(errors);
  if (offline & 0x40 && !out && !cover && faults.length === 0) faults.push("unspecified");
  return toStatus(out, paper & 0x0c, cover, printer & 0x04, faults);
}

export function fromStatusBack([printer, errors, paper]: Uint8Array): Status {
  const out = paper & 0x0c;
  const cover = printer & 0x20;
  // An A794 sets the bit for heat while its cover is open or its paper is out, too.
  return toStatus(out, paper & 0x03, cover, printer & 0x04, readFaults(out || cover ? errors & ~0x40 : errors));
}

/** What keeps the printer from printing, or needs attention, in a few words. */
export function describeStatus({ paper, coverOpen, errors }: Status): string | undefined {
  if (errors.includes("no-reply")) return "no reply";
  if (coverOpen) return "cover open";
  if (paper === "out") return "paper out";
  if (errors.length > 0) return errors.includes("cutter") ? "cutter jammed" : "printer error";
  return paper === "low" ? "paper low" : undefined;
}
