/** The requests of an operator's page. The driver checks what they hold. */
import type { ServerResponse } from "node:http";
import { errorCode, toError } from "../../../src/base/errors";
import { isRecord } from "../../../src/base/util";
import type { OperatorPage, OperatorPages } from "../../../src/link/operator-page";
import { EventStream, HttpError, readJson, readQuery, respond, type WebRequest } from "./http";

type Handler = (pages: OperatorPages, request: WebRequest, response: ServerResponse) => void | Promise<void>;

const STATION = /^[^\p{C}]{1,64}$/u;

async function readPost(pages: OperatorPages, request: WebRequest): Promise<{ page: OperatorPage; post: object }> {
  const post = await readJson(request);
  const page = isRecord(post) && typeof post.token === "string" ? pages.find(post.token) : undefined;
  if (!page || !isRecord(post)) throw new HttpError(410, "That terminal has ended.");
  return { page, post };
}

const open: Handler = async (pages, request, response) => {
  const post = await readJson(request);
  const station = isRecord(post) && typeof post.station === "string" ? post.station : "";
  // Behind a proxy, the address is a header's word.
  const host = /^[\da-f.:]{1,45}$/i.exec(request.ip ?? "")?.[0] ?? "page";
  const address = `${host}:${request.socket.remotePort ?? 0}`;
  const page = pages.open({ address, station: STATION.test(station) ? station : undefined });
  if (!page) throw new HttpError(503, "The link has all the clients that its maxClients allows.");
  respond(response, 200, "application/json", JSON.stringify({ token: page.token }));
};

const events: Handler = (pages, request, response) => {
  const page = pages.find(readQuery(request).get("token") ?? "");
  const stream = new EventStream(response);
  const end = (reason: string): void => {
    stream.send("ended", reason);
    stream.end();
  };
  const show = (screen: object): void => {
    stream.send("screen", screen);
  };
  if (page) stream.onClose(page.watch({ show, end }));
  else end("closed");
};

const keys: Handler = async (pages, request, response) => {
  const { page, post } = await readPost(pages, request);
  try {
    const result = page.press(post);
    if (result === "taken") response.writeHead(204).end();
    else respond(response, 409, "text/plain", result);
  } catch (error) {
    throw errorCode(error) === "INVALID_PAYLOAD" ? new HttpError(400, toError(error).message) : error;
  }
};

const leave: Handler = async (pages, request, response) => {
  (await readPost(pages, request)).page.leave();
  response.writeHead(204).end();
};

export const TERMINAL_ROUTES = { "POST open": open, "GET events": events, "POST keys": keys, "POST leave": leave };
