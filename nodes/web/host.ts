/** A tab's connection to its host: screens come down a stream, and keys go up by POST. */
import type { PageEnding, PagePost, PageScreen, PostResult } from "../../src/link/operator-page";
import { sleep } from "./dom";
import { Stream } from "./stream";
import { TEXTS } from "./texts";

export interface HostEvents {
  screen(screen: PageScreen): void;
  /** What is wrong with the connection, or nothing. */
  status(text: string): void;
  /** The terminal is no more. After `closed` a new one opens by itself. */
  ended(reason: PageEnding): void;
}

const RETRY = 1000;
const POST_DEADLINE = 15_000;
const STORAGE_KEY = `placard ${location.pathname}${location.search}`;

const post = (path: string, body: object, { keepalive = false } = {}): Promise<Response | undefined> =>
  fetch(path, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(POST_DEADLINE),
    keepalive,
  }).catch(() => undefined);

/** A browser may deny storage to a page in a frame. That page then works, but starts afresh when it is reloaded. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

export class Host {
  private token = storage()?.getItem(STORAGE_KEY) ?? undefined;
  private readonly stream: Stream;

  constructor(private readonly events: HostEvents) {
    const handlers = {
      screen: (screen: unknown) => {
        events.status("");
        events.screen(screen as PageScreen);
      },
      ended: (reason: unknown) => {
        this.end(reason as PageEnding);
      },
    };
    this.stream = new Stream(handlers, () => {
      events.status(TEXTS.offline);
    });

    // A duplicated tab gets a copy of the storage. The token is there only while this tab is out of sight, so that
    // a reload keeps its terminal and a duplicate gets its own.
    storage()?.removeItem(STORAGE_KEY);
    document.addEventListener("visibilitychange", () => {
      if (document.hidden) this.storeToken();
      else storage()?.removeItem(STORAGE_KEY);
    });
    window.addEventListener("pagehide", ({ persisted }) => {
      this.storeToken();
      if (this.token && !persisted) void post("leave", { token: this.token }, { keepalive: true });
    });
  }

  async connect(): Promise<void> {
    while (this.token === undefined) {
      const response = await post("open", { station: new URLSearchParams(location.search).get("station") });
      const opened = response?.ok ? ((await response.json().catch(() => ({}))) as { token?: string }) : {};
      this.token = opened.token;
      if (this.token !== undefined) break;
      this.events.status(response?.status === 503 ? TEXTS.full : TEXTS.offline);
      await sleep(RETRY);
    }
    this.stream.open(`events?token=${this.token}`);
  }

  /** Posts a key until the host has it: the host knows a repeat. Gives undefined if the terminal has ended meanwhile. */
  async press(key: PagePost): Promise<PostResult | undefined> {
    const { token } = this;
    while (token !== undefined && token === this.token) {
      const response = await post("keys", { token, ...key });
      if (response?.status === 204) return "taken";
      if (response?.status === 400 || response?.status === 413) return "stale";
      const refusal = response?.status === 409 ? await response.text().catch(() => undefined) : undefined;
      if (refusal !== undefined) return refusal as PostResult;
      await sleep(RETRY);
    }
    return undefined;
  }

  private storeToken(): void {
    if (this.token) storage()?.setItem(STORAGE_KEY, this.token);
  }

  private end(reason: PageEnding): void {
    this.token = undefined;
    this.stream.close();
    this.events.ended(reason);
    if (reason === "closed") void this.connect();
  }
}
