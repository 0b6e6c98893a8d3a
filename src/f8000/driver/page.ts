/**
 * One browser tab as a terminal. It needs no wire: each write becomes a whole screen for whoever is watching.
 *
 * A page outlasts its stream, since phones sleep and roam. It ends when nobody has watched it for
 * `UNWATCHED_LIFETIME`, or soon after its tab has said that it is closing, which a reload says too.
 */
import { randomBytes } from "node:crypto";
import { z } from "zod";
import { invalid, quote } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { OperatorPage, PageEnding, PageScreen, PageViewer, PostResult } from "../../link/operator-page";
import { TN3270, type Key } from "../codec/tables/codes";
import type { Write } from "../screen/screen-state";
import type { ClientModels } from "../screen/source";
import type { ClientInfo, Connection } from "./connection";
import type { TerminalEvents } from "./events";
import { pageInputs, pageTexts } from "./page-screen";
import { PAGING_KEYS } from "./read-key";
import type { Terminal } from "./terminal";

interface PageHost {
  readonly terminal: Terminal;
  readonly events: TerminalEvents;
  readonly models: ClientModels;
  readonly info: ClientInfo;
  ended(): void;
}

const UNWATCHED_LIFETIME = 30 * 60_000;
/** For a reload to come back, and for a new page to open its first stream. */
const RECONNECT_WAIT = 20_000;

const KEY_ORDER = ["enter", "pf", "pa", "clear"];
const KEYS = KEY_ORDER.flatMap((start) => keysOf(TN3270.keys).filter((key) => key.startsWith(start)));

const POST = z.object({
  serial: z.int(),
  keyCount: z.int(),
  key: z.enum(KEYS),
  // A schema for records would drop a field that is called __proto__.
  values: z.custom<object>((given) => typeof given === "object" && given !== null),
  cursor: z.string().optional(),
});

/** All but the separator of GS1 barcodes. */
const CONTROLS = /[\0-\x1c\x1e\x1f\x7f-\x9f]/g;

export class Page implements Connection, OperatorPage {
  readonly token = randomBytes(24).toString("base64url");
  readonly wire = undefined;
  readonly knowsSerials = true;
  private viewer: PageViewer | undefined;
  private expiry: NodeJS.Timeout | undefined;
  private isLeaving = false;
  private update: NodeJS.Immediate | undefined;
  /** The serial number of the first version of the form that is showing, and of the newest. */
  private form = 0;
  private serial = 0;
  private keyCount = 0;
  private alarms = 0;
  private locked = false;

  constructor(private readonly host: PageHost) {
    this.expireIn(RECONNECT_WAIT);
  }

  get info(): ClientInfo {
    return this.host.info;
  }

  get models(): ClientModels {
    return this.host.models;
  }

  send(_unit: string, { record, version }: Write): Promise<void> {
    this.serial = version?.serial ?? this.serial;
    if (record.command === "erase-write" || this.form === 0) this.form = this.serial;
    if (record.control?.unlock) this.locked = false;
    if (record.control?.alarm) this.alarms++;
    this.refresh();
    return Promise.resolve();
  }

  hangUp(): void {
    this.end("hung-up");
  }

  /** Shows the viewer the screen as it is then, once for all the changes of this turn of the event loop. */
  refresh(): void {
    if (this.viewer) this.update ??= setImmediate(this.show);
  }

  watch(viewer: PageViewer): () => void {
    this.viewer?.end("replaced");
    this.viewer = viewer;
    this.isLeaving = false;
    clearTimeout(this.expiry);
    this.refresh();
    return () => {
      if (this.viewer !== viewer) return;
      this.viewer = undefined;
      this.expireIn(this.isLeaving ? RECONNECT_WAIT : UNWATCHED_LIFETIME);
    };
  }

  /** A reload's new stream may have overtaken this word from the old one, so a page that is watched stays. */
  leave(): void {
    this.isLeaving = true;
    if (!this.viewer) this.expireIn(RECONNECT_WAIT);
  }

  press(given: unknown): PostResult {
    const post = POST.safeParse(given).data;
    if (!post) throw invalid("The post must have serial, keyCount, key and values.");
    const { serial, keyCount, key, cursor } = post;
    if (keyCount < this.keyCount) return "repeated";
    if (keyCount > this.keyCount || this.locked || serial < this.form || serial > this.serial) return "stale";
    const { terminal } = this.host;
    const values = this.checkValues(post.values);
    const address = terminal.state.screen?.inputs.find(({ name }) => name === cursor)?.address ?? 0;
    this.keyCount++;
    this.locked = true;
    this.refresh();
    terminal.receive({ key, serial, values, cursor: address });
    return "taken";
  }

  end(reason: PageEnding): void {
    clearTimeout(this.expiry);
    // The last screen may say goodbye.
    if (this.update) this.show();
    const { viewer } = this;
    this.viewer = undefined;
    viewer?.end(reason);
    this.host.ended();
  }

  private checkValues(posted: object): Map<string, string> {
    const lengths = new Map(this.host.terminal.state.screen?.inputs.map(({ name, length }) => [name, length]));
    const entries = Object.entries(posted).map(([name, value]: [string, unknown]) => {
      const length = lengths.get(name);
      if (length === undefined) throw invalid(`The screen has no input field ${quote(name)}.`);
      if (typeof value !== "string" || value.length > length) {
        throw invalid(`${quote(name)} must be a text of at most ${length} characters.`);
      }
      return [name, value.replace(CONTROLS, "")] as const;
    });
    return new Map(entries);
  }

  private expireIn(ms: number): void {
    clearTimeout(this.expiry);
    this.expiry = setTimeout(() => {
      this.end("closed");
    }, ms).unref();
  }

  private readonly show = (): void => {
    clearImmediate(this.update);
    this.update = undefined;
    this.viewer?.show(this.describe());
  };

  private describe(): PageScreen {
    const { serial, form, keyCount, locked, alarms } = this;
    const { screen, versions, refusal, notice } = this.host.terminal.state;
    const turnsPages = (key: Key): boolean => screen?.paging !== undefined && key in PAGING_KEYS;
    const isUseful = (key: Key): boolean =>
      turnsPages(key) ? screen?.paging?.pages !== 1 : this.host.events.isHeard(screen?.name, key);
    return {
      serial,
      form,
      keyCount,
      locked,
      alarms,
      columns: this.models.usual.area.columns,
      texts: screen ? pageTexts(screen) : [],
      inputs: screen ? pageInputs(screen, versions.newest?.form) : [],
      cursor: refusal ? refusal.field : screen?.inputs.find(({ address }) => address === screen.cursor)?.name,
      refusal: refusal?.message,
      notice,
      keys: KEYS.filter(isUseful),
    };
  }
}
