/** A versioned JSON file in a link's folder, for state that outlasts a restart of Node-RED. */
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { errorCode, toError } from "../base/errors";
import { stringifyInSlices } from "../base/json";
import { yieldIfBusy } from "../base/event-loop";
import { SaveSchedule } from "./save-schedule";
import { writeDurably } from "./storage";

/** For a Buffer in a file's schema: it is stored in base64. */
export const SAVED_BYTES = z.codec(
  z.string(),
  z.custom<Buffer>((value) => Buffer.isBuffer(value)),
  {
    decode: (text) => Buffer.from(text, "base64"),
    encode: (bytes) => bytes.toString("base64"),
  },
);

export interface StateFileOptions<State> {
  /** Such as `signs.json`. */
  name: string;
  /** Has the format's `version` as a literal, and is used in both directions. What it does not name is not saved. */
  schema: z.ZodType<State>;
  /** Turns what an older version wrote into today's format, and leaves anything else as it is. */
  migrate?: (saved: unknown) => unknown;
  /** The state as it is now. */
  snapshot: () => State;
  /** No file is made for a state of which this is true. */
  isEmpty?: (state: State) => boolean;
}

interface StateFileHost {
  /** Without one, nothing is loaded or saved. */
  readonly directory: string | undefined;
  warn(text: string): void;
}

export class StateFile<State> {
  private readonly path: string | undefined;
  private readonly schedule = new SaveSchedule(() => void this.save());
  private isClosed = false;
  private isFailing = false;
  /** The text that the file holds, if there is one. */
  private saved: string | undefined;
  private saving = Promise.resolve();

  constructor(
    private readonly host: StateFileHost,
    private readonly options: StateFileOptions<State>,
  ) {
    this.path = host.directory && join(host.directory, options.name);
  }

  /** A file that cannot be read, such as one from a newer version, is set aside and not overwritten. */
  load(): State | undefined {
    const { path } = this;
    if (!path) return undefined;
    try {
      const text = readFileSync(path, "utf8");
      const saved: unknown = JSON.parse(text);
      const state = this.options.schema.parse(this.options.migrate?.(saved) ?? saved);
      this.saved = text;
      return state;
    } catch (error) {
      if (errorCode(error) !== "ENOENT") this.setAside(path);
      return undefined;
    }
  }

  /** Notes that one part of the state has changed. It is saved soon, unless that part keeps changing. */
  changed(part: string): void {
    if (this.path && !this.isClosed) this.schedule.changed(part);
  }

  /** Saves now, if anything differs. Never rejects: the device still works, so a failure is logged and tried again. */
  save(): Promise<void> {
    this.schedule.clear();
    if (!this.isClosed) this.saving = this.saving.then(() => this.write());
    return this.saving;
  }

  /** Saves for the last time, since the file now belongs to the next link. */
  close(): Promise<void> {
    const saved = this.save();
    this.isClosed = true;
    return saved;
  }

  private async write(): Promise<void> {
    const { path, options } = this;
    if (!path) return;
    // The files of many links fall due together.
    await yieldIfBusy();
    try {
      const state = options.snapshot();
      if (this.saved === undefined && options.isEmpty?.(state)) return;
      const text = await stringifyInSlices(z.encode(options.schema, state));
      if (text !== this.saved) await writeDurably(path, text);
      this.saved = text;
      this.isFailing = false;
    } catch (error) {
      if (!this.isFailing) this.host.warn(`${path} could not be saved: ${toError(error).message}`);
      this.isFailing = true;
      this.changed("failed save");
    }
  }

  private setAside(path: string): void {
    try {
      renameSync(path, `${path}.unreadable`);
      this.host.warn(`${path} cannot be read, and is set aside as ${path}.unreadable.`);
    } catch (error) {
      this.host.warn(`${path} cannot be read: ${toError(error).message}`);
    }
  }
}
