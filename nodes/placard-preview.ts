import type { NodeAPI } from "node-red";
import { registerNode, runtime } from "./runtime/register";

export = function (RED: NodeAPI): void {
  registerNode(RED, "placard-preview", (node, config) => {
    runtime().startPreviewNode(RED, node, config);
  });
};
