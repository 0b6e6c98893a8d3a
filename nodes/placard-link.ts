import type { NodeAPI } from "node-red";
import { checkNodeVersion } from "../src/node-version";
import { registerNode, runtime } from "./runtime/register";
import { createRegistry } from "./runtime/registry";
import { registerRoutes } from "./runtime/routes";
import { registerWebRoute } from "./runtime/web/route";

export = function (RED: NodeAPI): void {
  checkNodeVersion((text) => {
    RED.log.error(text);
  });
  const registry = createRegistry();
  registerNode(RED, "placard-link", (node, config) => {
    runtime().startLinkNode(RED, node, config, registry);
  });
  registerRoutes(RED, registry);
  registerWebRoute(RED, registry);
};
