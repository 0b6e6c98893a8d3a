/** The one route behind every link's `webName`. Express cannot remove a route, so each request looks its link up. */
import { unescape as unescapeUrl } from "node:querystring";
import type { NodeAPI } from "node-red";
import { runtime } from "../register";
import type { LinkEntry, Registry } from "../registry";
import type { Middleware, WebRequest } from "./http";

const PATHS = ["/placard/:webName", "/placard/:webName/:file"];

/** Logins that are written for the http-in node expect `request.cookies`. */
function readCookies(header = ""): Record<string, string> {
  const pairs = header.split(";").map((pair) => /^\s*([^=]+)="?(.*?)"?$/.exec(pair));
  return Object.fromEntries(pairs.flatMap((pair) => (pair ? [[pair[1], unescapeUrl(pair[2])]] : [])));
}

/** Node-RED puts `httpNodeAuth` in front of all routes, but leaves `httpNodeMiddleware` to each node. */
export function registerWebRoute(RED: NodeAPI, registry: Registry): void {
  const findLink = ({ params }: WebRequest): LinkEntry | undefined =>
    [...registry.links.values()].find(({ webName }) => webName === params.webName);
  const claim: Middleware = (request, _response, next) => {
    // Any other address is left to the user's own http-in nodes.
    if (!findLink(request)) {
      next("route");
      return;
    }
    request.cookies ??= readCookies(request.headers.cookie);
    next();
  };
  const serve: Middleware = (request, response) => {
    runtime().serveWeb(findLink(request), request, response);
  };
  const { httpNodeMiddleware = [] } = RED.settings as { httpNodeMiddleware?: Middleware | Middleware[] };
  const logins = [httpNodeMiddleware].flat().filter((each) => typeof each === "function");
  RED.httpNode.all(PATHS, claim, ...logins, serve);
}
