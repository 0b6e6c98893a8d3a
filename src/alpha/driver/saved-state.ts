/** What a link knows of its signs, on disk, so that a restart of Node-RED neither erases nor forgets them. */
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { errorCode, toError } from "../../base/errors";
import { writeDurably } from "../../link/storage";
import type { Allocation } from "../codec/files";
import type { SignContent } from "../content/content";

const SHAPE = {
  kind: z.enum(["text", "string", "dots", "large"]),
  label: z.string(),
  width: z.number().optional(),
  height: z.number().optional(),
  colors: z.literal([1, 3, 8, "rgb"]).optional(),
};

const STATE = z.object({
  version: z.literal(1),
  /** The wire that the layouts were sent on. On another one there is another sign. */
  target: z.string(),
  signs: z.array(
    z.object({
      to: z.string(),
      layout: z.array(z.object({ ...SHAPE, size: z.number().optional() })).optional(),
      scheduled: z.array(z.string()),
    }),
  ),
  contents: z.array(
    z.object({
      owner: z.string(),
      content: z.object({
        to: z.string(),
        kind: z.enum(["text", "string", "picture"]),
        label: z.string(),
        files: z.array(z.object({ ...SHAPE, data: z.string() })),
        times: z.string().optional(),
        days: z.string().optional(),
        call: z.string().optional(),
        show: z.boolean().optional(),
        expiresAt: z.number().optional(),
        blanks: z.string().optional(),
      }),
    }),
  ),
});

/** The file calls a header `to`. */
type StoredState = z.output<typeof STATE>;

export interface SavedState {
  target: string;
  signs: { header: string; layout?: Allocation[]; scheduled: string[] }[];
  contents: { owner: string; content: SignContent }[];
}

const fromStored = ({ target, signs, contents }: StoredState): SavedState => ({
  target,
  signs: signs.map(({ to, ...sign }) => ({ header: to, ...sign })),
  contents: contents.map(({ owner, content: { to, ...content } }) => ({ owner, content: { header: to, ...content } })),
});

const toStored = ({ target, signs, contents }: SavedState): StoredState => ({
  version: 1,
  target,
  signs: signs.map(({ header, ...sign }) => ({ to: header, ...sign })),
  contents: contents.map(({ owner, content: { header, ...content } }) => ({
    owner,
    content: { to: header, ...content },
  })),
});

const SOON = 1000;
/** Values that change all day would wear out an SD card, so they are saved no more often than this. */
const SELDOM = 5 * 60_000;

export class StateFile {
  private readonly path: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isUrgent = false;
  private isClosed = false;
  private savedAt = -Infinity;
  private saved = "";
  private saving = Promise.resolve();

  constructor(
    directory: string | undefined,
    private readonly snapshot: () => SavedState,
    private readonly warn: (text: string) => void,
  ) {
    this.path = directory && join(directory, "signs.json");
  }

  /** A file that cannot be read is set aside, not overwritten. */
  load(): SavedState | undefined {
    if (!this.path) return undefined;
    try {
      this.saved = readFileSync(this.path, "utf8");
      return fromStored(STATE.parse(JSON.parse(this.saved)));
    } catch (error) {
      if (errorCode(error) === "ENOENT") return undefined;
      this.warn(`The saved sign state cannot be read, and is set aside as ${this.path}.unreadable.`);
      try {
        renameSync(this.path, `${this.path}.unreadable`);
      } catch (failure) {
        this.warn(toError(failure).message);
      }
      return undefined;
    }
  }

  /** Notes a change. An `urgent` one is a change of what there is, and not only of a value. */
  touch(urgent: boolean): void {
    if (!this.path || this.isClosed || (this.timer && (this.isUrgent || !urgent))) return;
    clearTimeout(this.timer);
    this.isUrgent = urgent;
    const delay = urgent ? SOON : Math.max(SOON, this.savedAt + SELDOM - performance.now());
    this.timer = setTimeout(() => void this.save(), delay).unref();
  }

  /** Saves for the last time: after a deploy the file belongs to the next link. */
  close(): Promise<void> {
    this.isClosed = true;
    return this.save();
  }

  /** Saves now, if anything has changed. A failure is logged: the sign itself still works. */
  save(): Promise<void> {
    const { path } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.saving = this.saving.then(async () => {
      const state = this.snapshot();
      const text = JSON.stringify(toStored(state));
      if (!path || text === this.saved || (this.saved === "" && state.signs.length === 0)) return;
      this.savedAt = performance.now();
      try {
        await writeDurably(path, text);
        this.saved = text;
      } catch (error) {
        this.warn(`The sign state could not be saved: ${toError(error).message}`);
      }
    });
    return this.saving;
  }
}
