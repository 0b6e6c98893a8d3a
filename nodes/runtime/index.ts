export { startDeviceNode } from "./device-node";
export { startLinkNode } from "./link-node";
export { startPreviewNode } from "./preview-node";
export * as admin from "./admin";
export { serveWeb } from "./web/serve";
