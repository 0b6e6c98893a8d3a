/** What a link serves under its `webName`: an operator's terminal, or the live picture of its device. */
import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { finished } from "node:stream";
import type { Node, NodeAPI } from "node-red";
import { toError } from "../../../src/base/errors";
import { lookUp } from "../../../src/base/util";
import type { RunningLink } from "../links/running-link";
import type { LinkEntry } from "../registry";
import { loadProtocol } from "../../../src/protocols";
import { HttpError, respond, type WebRequest } from "./http";
import { PICTURE_ROUTES } from "./live-picture";
import { TERMINAL_ROUTES } from "./terminal-page";

const ASSETS = join(__dirname, "../../web");
const ASSET_TYPES = { "terminal.js": "text/javascript", "picture.js": "text/javascript", "style.css": "text/css" };

/** With the name that each was asked for by. A link outlives a deploy, and its streams must not outlive that name. */
const openResponses = new WeakMap<RunningLink, Map<ServerResponse, string>>();

/** Gives the link its `webName`, or logs why it cannot have it. */
export function claimWebName(RED: NodeAPI, node: Node, entry: LinkEntry): void {
  const { running, registry } = entry;
  if (!running) return;
  const { webName } = running.link.settings;
  for (const [response, name] of openResponses.get(running) ?? []) if (name !== webName) response.destroy();
  if (webName === undefined) return;
  const rival = [...registry.links.values()].find((other) => other !== entry && other.webName === webName);
  const reasons: [holds: boolean, reason: string][] = [
    [
      (RED.settings as { httpNodeRoot?: unknown }).httpNodeRoot === false,
      "httpNodeRoot is false in Node-RED's settings",
    ],
    [registry.adminNames.has(webName.toLowerCase()), "the editor uses that address. Choose another webName"],
    [rival !== undefined, `the link "${rival?.name ?? ""}" has that name. Choose another webName`],
    [
      !loadProtocol(running.protocol).hasOperatorPages && !running.virtual,
      "a real device has no picture. Turn mirror on",
    ],
  ];
  const reason = reasons.find(([holds]) => holds)?.[1];
  if (reason === undefined) entry.webName = webName;
  else node.warn(`The page "${webName}" is not served: ${reason}.`);
}

/** The name is the only text in it, and holds no markup. */
const html = (webName: string, script: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${webName}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script defer src="${script}"></script>
<body>
`;

async function route(running: RunningLink, request: WebRequest, response: ServerResponse): Promise<void> {
  const { webName = "", file } = request.params;
  const responses = openResponses.get(running) ?? new Map<ServerResponse, string>();
  openResponses.set(running, responses.set(response, webName));
  finished(response, () => responses.delete(response));
  await running.starting;
  if (running.link.closed) throw new HttpError(404, "The link has stopped.");
  const { link, virtual, driver } = running;
  const action = `${request.method === "HEAD" ? "GET" : (request.method ?? "")} ${file ?? ""}`;
  const assetType = lookUp(ASSET_TYPES, file ?? "");
  const terminalRoute = driver.pages && lookUp(TERMINAL_ROUTES, action);
  const pictureRoute = !driver.pages && lookUp(PICTURE_ROUTES, action);
  if (action === "GET ") {
    const [, path, query] = /^([^?]*)(.*)$/s.exec(request.originalUrl) ?? [];
    // The page's own addresses are relative, so that it works behind a proxy. That needs the slash.
    if (!path.endsWith("/")) response.writeHead(302, { Location: `${webName}/${query}` }).end();
    else respond(response, 200, "text/html; charset=utf-8", html(webName, driver.pages ? "terminal.js" : "picture.js"));
  } else if (file && assetType && action.startsWith("GET")) {
    respond(response, 200, `${assetType}; charset=utf-8`, await readFile(join(ASSETS, file)));
  } else if (terminalRoute) {
    await terminalRoute(driver.pages, request, response);
  } else if (pictureRoute && virtual) {
    await pictureRoute({ link, virtual }, request, response);
  } else {
    throw new HttpError(404, "There is no such page.");
  }
}

export function serveWeb(entry: LinkEntry | undefined, request: WebRequest, response: ServerResponse): void {
  const running = entry?.running;
  const served = running
    ? route(running, request, response)
    : Promise.reject(new HttpError(404, "The link has stopped."));
  served.catch((thrown: unknown) => {
    const isExpected = thrown instanceof HttpError;
    if (!isExpected && !request.errored) running?.link.warn(`The page could not be served: ${toError(thrown).message}`);
    if (response.headersSent) response.destroy();
    else {
      respond(
        response,
        isExpected ? thrown.status : 500,
        "text/plain; charset=utf-8",
        isExpected ? thrown.message : "",
      );
    }
  });
}
