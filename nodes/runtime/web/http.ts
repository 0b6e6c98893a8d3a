/** The little of HTTP that the pages need: JSON posts up, and server-sent events down. */
import type { IncomingMessage, ServerResponse } from "node:http";

/** What Express adds to a request, as far as it is used here. */
export interface WebRequest extends IncomingMessage {
  params: Partial<Record<string, string>>;
  originalUrl: string;
  ip?: string;
  cookies?: unknown;
  body?: unknown;
}

export type Middleware = (request: WebRequest, response: ServerResponse, next: (skip?: "route") => void) => void;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const MAX_BODY = 256 * 1024;
const HEARTBEAT = 15_000;

/** The pages run their own script and no other, whatever a text holds. They may stand in a dashboard's frame. */
const HEADERS = {
  "Cache-Control": "no-store, no-transform",
  "X-Content-Type-Options": "nosniff",
  "Content-Security-Policy": "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; form-action 'none'",
};

export function respond(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": type }).end(body);
}

export const readQuery = ({ originalUrl }: WebRequest): URLSearchParams =>
  new URLSearchParams(/\?(.*)/.exec(originalUrl)?.at(1));

/** Only JSON is taken, which a form on another site cannot post. */
export async function readJson(request: WebRequest): Promise<unknown> {
  if (!/^application\/json\b/i.test(request.headers["content-type"] ?? "")) throw new HttpError(415, "Post JSON.");
  // Where the editor has the same root, its parser has been here first.
  if (request.readableEnded) return request.body;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > MAX_BODY) throw new HttpError(413, "The post is too large.");
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new HttpError(400, "The post is not JSON.");
  }
}

/** Each event tells the whole state, so a browser that reads slowly gets only the newest, and nothing piles up. */
export class EventStream {
  private unsent: string | undefined;
  private readonly heartbeat: NodeJS.Timeout;

  constructor(private readonly response: ServerResponse) {
    response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream", "X-Accel-Buffering": "no" });
    response.flushHeaders();
    response.on("drain", this.flush);
    // It is an event and not a comment, so that the page can tell a quiet connection from a dead one.
    this.heartbeat = setInterval(() => {
      if (!response.writableNeedDrain) response.write("event: alive\ndata: 0\n\n");
    }, HEARTBEAT).unref();
    this.onClose(() => {
      clearInterval(this.heartbeat);
    });
  }

  /** The browser may have left already, while a login was being checked. */
  onClose(listener: () => void): void {
    if (this.response.destroyed) listener();
    else this.response.once("close", listener);
  }

  send(event: string, data: unknown): void {
    this.unsent = `event: ${event}\ndata: ${JSON.stringify(data)}\n\n`;
    if (!this.response.writableNeedDrain) this.flush();
  }

  end(): void {
    clearInterval(this.heartbeat);
    this.flush();
    this.response.end();
  }

  private readonly flush = (): void => {
    if (this.unsent !== undefined && !this.response.writableEnded) this.response.write(this.unsent);
    this.unsent = undefined;
  };
}
