/**
 * Server-sent events that come back after any failure. A browser gives up when it gets a 404, as it may during a
 * deploy, and never notices a connection that has gone silent. It also allows only six connections to a host, so a
 * hidden tab gives its own up.
 */

const RETRY = 1000;
/** The server speaks at least every 15 s. */
const SILENCE = 40_000;

export class Stream {
  private source: EventSource | undefined;
  private timer: number | undefined;
  private url: string | undefined;

  constructor(
    private readonly handlers: Record<string, (data: unknown) => void>,
    private readonly lost: () => void,
  ) {
    document.addEventListener("visibilitychange", this.connect);
    window.addEventListener("online", this.connect);
  }

  open(url: string): void {
    this.url = url;
    this.connect();
  }

  close(): void {
    this.url = undefined;
    this.disconnect();
  }

  reopenSoon(): void {
    this.disconnect();
    this.timer = window.setTimeout(this.connect, RETRY);
  }

  private disconnect(): void {
    clearTimeout(this.timer);
    this.source?.close();
  }

  private readonly connect = (): void => {
    this.disconnect();
    if (this.url === undefined || document.hidden) return;
    const source = new EventSource(this.url);
    this.source = source;
    source.addEventListener("error", this.fail);
    source.addEventListener("alive", this.expectMore);
    for (const [name, handle] of Object.entries(this.handlers)) {
      source.addEventListener(name, ({ data }: MessageEvent<string>) => {
        this.expectMore();
        handle(JSON.parse(data));
      });
    }
    this.expectMore();
  };

  private readonly expectMore = (): void => {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(this.fail, SILENCE);
  };

  private readonly fail = (): void => {
    this.reopenSoon();
    this.lost();
  };
}
