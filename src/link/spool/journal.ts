/**
 * A file of records that only grows at its end, until it is rewritten whole. Each line is the CRC-32 of its JSON in
 * eight hex digits, a space, and that JSON. Records that are added close together share one write and one sync.
 */
import { copyFile, open, readFile, rename, type FileHandle } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { yieldIfBusy } from "../../base/event-loop";
import { errorCode } from "../../base/errors";
import { ignore } from "../../base/util";
import { writeDurably } from "../storage";

/** The file is rewritten once it is this much larger than twice what it was after the last rewrite. */
const SLACK = 1024 * 1024;

const checksum = (json: Buffer): string => crc32(json).toString(16).padStart(8, "0");

function encodeLine(record: object): Buffer {
  const line = Buffer.from(`00000000 ${JSON.stringify(record)}\n`);
  line.write(checksum(line.subarray(9, -1)));
  return line;
}

/** What an interrupted write leaves: the start of one line. A disk that loses a block fills it with 00 or FF. */
const isUnfinished = (line: Buffer): boolean => !line.includes(0x0a) && !line.includes(0x00) && !line.includes(0xff);

export class Journal<Entry extends object> {
  private handle: FileHandle | undefined;
  private size = 0;
  private sizeLimit = 0;
  private batch: { records: Entry[]; written: Promise<void> } | undefined;
  private lastWrite: Promise<unknown> = Promise.resolve();
  /** A write has failed, so the file lacks something until the next one succeeds. */
  isBehind = false;

  /** `snapshot` gives the records that stand for everything so far, those still to be written included. */
  constructor(
    private readonly path: string,
    private readonly snapshot: () => Iterable<Entry>,
  ) {}

  /**
   * Gives the records, and how many lines were torn. `undefined` stands where any number of records may have been lost.
   * An unfinished last line is no such place: its write never ended, so nothing was done on the strength of it.
   */
  async read(): Promise<{ records: (Entry | undefined)[]; torn: number }> {
    const file = await readFile(this.path).catch((error: unknown) => {
      if (errorCode(error) !== "ENOENT") throw error;
      return Buffer.alloc(0);
    });
    const records: (Entry | undefined)[] = [];
    let torn = 0;
    for (let start = 0; start < file.length;) {
      const end = file.indexOf(0x0a, start) + 1 || file.length;
      const json = file.subarray(start + 9, end - 1);
      const isWhole = json.length > 0 && file.toString("latin1", start, start + 8) === checksum(json);
      if (isWhole) records.push(JSON.parse(json.toString()) as Entry);
      else {
        torn++;
        if (!isUnfinished(file.subarray(start, end))) records.push(undefined);
      }
      await yieldIfBusy();
      start = end;
    }
    return { records, torn };
  }

  /** Keeps the file as it is under another name, which is returned. */
  async setAside(reason: string, keepOriginal: boolean): Promise<string> {
    const aside = `${this.path}.${reason}-${Date.now()}`;
    await (keepOriginal ? copyFile : rename)(this.path, aside);
    return aside;
  }

  /** Resolves once the records, and all before them, would outlast a power cut. */
  append(...records: Entry[]): Promise<void> {
    if (!this.batch) {
      const waiting: Entry[] = [];
      const written = this.lastWrite.then(() => {
        this.batch = undefined;
        return this.write(waiting);
      });
      this.batch = { records: waiting, written };
      this.lastWrite = written.catch(ignore);
    }
    this.batch.records.push(...records);
    return this.batch.written;
  }

  /** Makes the next append write the whole file afresh from the snapshot. */
  rewriteSoon(): void {
    this.sizeLimit = -1;
  }

  async close(): Promise<void> {
    await this.lastWrite;
    await this.release();
  }

  private async write(records: Entry[]): Promise<void> {
    try {
      // The first write, and the one after a failure, start a fresh file: the old one may end in half a line.
      if (!this.handle || this.size > this.sizeLimit) await this.rewrite();
      else if (records.length > 0) {
        const bytes = Buffer.concat(records.map(encodeLine));
        await this.handle.appendFile(bytes);
        await this.handle.datasync();
        this.size += bytes.length;
      }
      this.isBehind = false;
    } catch (error) {
      this.isBehind = true;
      // Records whose write is reported as failed must not be read back.
      await this.handle?.truncate(this.size).catch(ignore);
      await this.release();
      throw error;
    }
  }

  private async rewrite(): Promise<void> {
    const lines: Buffer[] = [];
    this.sizeLimit = 0;
    for (const record of this.snapshot()) {
      lines.push(encodeLine(record));
      await yieldIfBusy();
    }
    const bytes = Buffer.concat(lines);
    await this.release();
    await writeDurably(this.path, bytes);
    this.handle = await open(this.path, "a");
    this.size = bytes.length;
    // Another rewrite may have been asked for meanwhile.
    this.sizeLimit ||= bytes.length * 2 + SLACK;
  }

  private async release(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await handle?.close().catch(ignore);
  }
}
