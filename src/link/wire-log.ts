export interface LogEntry {
  id: number;
  time: number;
  /** Bytes to the device, bytes from it, or a remark of the link or the emulator. */
  kind: "out" | "in" | "note";
  meaning: string;
  /** The first bytes, in hex. */
  hex: string;
  length: number;
}

const ENTRIES = 60;
const BYTES_KEPT = 96;
const MEANING_KEPT = 240;

/** The latest traffic of a link, for the sidebar. It holds no reference to the bytes, so it stays small. */
export class WireLog {
  private readonly entries: LogEntry[] = [];
  private count = 0;

  add(kind: LogEntry["kind"], meaning: string, bytes?: Buffer): void {
    this.entries[this.count % ENTRIES] = {
      id: ++this.count,
      time: Date.now(),
      kind,
      meaning: meaning.length > MEANING_KEPT ? `${meaning.slice(0, MEANING_KEPT)}...` : meaning,
      hex: bytes?.toString("hex", 0, BYTES_KEPT) ?? "",
      length: bytes?.length ?? 0,
    };
  }

  /** The entries after the one with this id, oldest first. */
  since(id: number): LogEntry[] {
    return this.entries.filter((entry) => entry.id > id).sort((a, b) => a.id - b.id);
  }
}
