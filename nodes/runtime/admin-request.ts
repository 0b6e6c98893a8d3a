import type { NodeAPI } from "node-red";
import type { Registry } from "./registry";

/** What each admin route is given. */
export interface AdminRequest {
  RED: NodeAPI;
  registry: Registry;
  params: Partial<Record<string, string>>;
  query: Record<string, unknown>;
  body: Record<string, unknown>;
}
