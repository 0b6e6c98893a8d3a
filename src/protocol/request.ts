import type { Scope } from "../text/template";
import { PlacardError } from "../base/errors";
import type { Warn } from "../base/warnings";

export type Permission = "allowDangerous" | "allowDrawer";

/** What an encoder or driver may know about a message besides its validated payload. */
export interface Request {
  /** The id of the node that sent it. */
  readonly owner: string;
  readonly warn: Warn;
  /** The data for a template: the message if the form has the template, otherwise the payload's `values`. */
  readonly scope: Scope;
  /** The whole message, for properties such as `msg.terminal`. */
  readonly message: Readonly<Record<string, unknown>>;
  /** The node's form, for telling what the flow's author chose from what a message asks for. */
  readonly form: Readonly<Record<string, unknown>>;
}

/** Throws `NOT_ALLOWED` unless the form grants the permission. `action` completes "... needs". */
export function requirePermission(request: Request, permission: Permission, action: string): void {
  if (request.form[permission] === true) return;
  throw new PlacardError(
    "NOT_ALLOWED",
    `${action} needs ${permission}: turn it on in the node's form, under "How messages are handled".`,
  );
}
