import type { NodeAPI } from "node-red";
import type { AdminRequest } from "./admin-request";
import { runtime } from "./register";
import type { Registry } from "./registry";

type Action = keyof ReturnType<typeof runtime>["admin"];

/** Every admin route, with the permission that it needs. Whatever acts needs `write`. */
export const ROUTES: readonly (readonly ["get" | "post" | "delete", string, "read" | "write", Action])[] = [
  ["get", "/placard/links", "read", "listLinks"],
  ["get", "/placard/links/:id/log", "read", "readLog"],
  ["get", "/placard/links/:id/picture", "read", "readPicture"],
  ["post", "/placard/links/:id/controls", "write", "operate"],
  ["post", "/placard/links/:id/send", "write", "sendNow"],
  ["post", "/placard/links/:id/text", "write", "sendText"],
  ["delete", "/placard/links/:id/jobs/:job", "write", "cancelJob"],
  ["get", "/placard/stranded", "read", "listStranded"],
  ["post", "/placard/stranded/:id/move", "write", "moveStranded"],
  ["delete", "/placard/stranded/:id", "write", "discardStranded"],
  ["get", "/placard/ports", "read", "listPorts"],
  ["get", "/placard/printers", "read", "listPrintQueues"],
  ["post", "/placard/test", "write", "testConnection"],
  ["post", "/placard/test/show", "write", "showTest"],
  ["post", "/placard/preview", "read", "preview"],
  ["post", "/placard/preview/check", "read", "checkForms"],
  ["get", "/placard/preview/samples/:id", "read", "readSample"],
];

export function registerRoutes(RED: NodeAPI, registry: Registry): void {
  for (const [method, path, permission, action] of ROUTES) {
    registry.adminNames.add(path.split("/").at(2) ?? "");
    RED.httpAdmin[method](path, RED.auth.needsPermission(`placard.${permission}`), (request, response) => {
      const { params, query } = request;
      const given = { RED, registry, params, query, body: (request.body as unknown) ?? {} } as AdminRequest;
      Promise.resolve()
        .then((): unknown => runtime().admin[action](given))
        .then(
          (result) => response.set("Cache-Control", "no-store").json(result),
          (error: unknown) => response.status(400).json({ message: error instanceof Error ? error.message : "failed" }),
        );
    });
  }
}
