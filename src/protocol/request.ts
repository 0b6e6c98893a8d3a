import type { Scope } from "../text/template";
import { PlacardError } from "../base/errors";
import type { Warn } from "../base/warnings";

export type Permission = "allowDangerous" | "allowDrawer";

/** What an encoder or driver may know about a message besides its validated payload. */
export interface Request {
  /** The node that sent it, as long as its form writes the same place: its id, then perhaps `#` and its `placeFields`. */
  readonly owner: string;
  readonly warn: Warn;
  /** What templates see, with the link's locale and the payload's `encoding`. */
  readonly scope: Scope;
  /** The whole message, for properties such as `msg.terminal`. */
  readonly message: Readonly<Record<string, unknown>>;
  /** What the node's form fixes for every message: its options, and the fields without placeholders or rules. */
  readonly form: Readonly<Record<string, unknown>>;
  /** The fields that the form fills in differently from message to message. */
  readonly varying: ReadonlySet<string>;
  /** Whether each `key` in a top-level field, or the field itself, is the flow's author's and not a message's. */
  isAuthored(field: string, key: string): boolean;
}

/** The node that an `owner` belongs to, which stays the same when an edit of its form makes it another owner. */
export const nodeIdOf = (owner: string): string => owner.split("#", 1)[0];

/** Throws `NOT_ALLOWED` unless the form grants the permission. `action` completes "... needs". */
export function requirePermission(request: Request, permission: Permission, action: string): void {
  if (request.form[permission] === true) return;
  throw new PlacardError(
    "NOT_ALLOWED",
    `${action} needs ${permission}: turn it on in the node's form, under "How messages are handled".`,
  );
}
