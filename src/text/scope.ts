/** What placeholders can see, and how a name is looked up there. Only data is visible, and no function is ever called. */
import { parseJson, type ValueContext } from "./values";

export interface Scope extends ValueContext {
  data: unknown;
  /** Set where `data` is a message, which `msg.` then names. It looks up what that lacks, such as `flow.count`. */
  outer?: (name: string) => unknown;
  /** For previews without a message: a missing value shows as its name, and each section shows once. */
  sample?: boolean;
  /** The message runs on a form's throwaway device, and so must reach nothing else. */
  isPreview?: boolean;
  /** The JSON that has been parsed for this message, which may fill many placeholders. */
  opened?: Map<unknown, unknown>;
}

/** Looks inside JSON that is still in a string or Buffer. Any other value is given back as it is. */
export function openJson(value: unknown, scope: Scope): unknown {
  if (typeof value !== "string" && !(value instanceof Uint8Array)) return value;
  scope.opened ??= new Map();
  if (!scope.opened.has(value)) scope.opened.set(value, parseJson(value, scope) ?? value);
  return scope.opened.get(value);
}

/** A key from a CSV heading may have kept the file's byte-order mark, or the space after a comma. */
function findKey(container: object, key: string): string | undefined {
  if (Object.hasOwn(container, key)) return key;
  return [`\ufeff${key}`, ` ${key}`].find((spelling) => Object.hasOwn(container, spelling));
}

function follow(root: unknown, path: readonly string[], scope: Scope): unknown {
  let value = root;
  for (const key of path) {
    const container = openJson(value, scope);
    const found = typeof container === "object" && container !== null ? findKey(container, key) : undefined;
    if (found === undefined) return undefined;
    value = (container as Record<string, unknown>)[found];
  }
  return value;
}

/** `sections` holds the items of the sections around the placeholder, outermost first. An empty path is the last. */
export function findValue(path: readonly string[], scope: Scope, sections: readonly unknown[] = []): unknown {
  if (path.length === 0 && sections.length > 0) return sections.at(-1);
  for (let level = sections.length - 1; level >= 0; level--) {
    const value = follow(sections[level], path, scope);
    if (value !== undefined) return value;
  }
  const value = follow(scope.data, path, scope);
  if (value !== undefined || !scope.outer) return value;
  return path[0] === "msg" ? follow(scope.data, path.slice(1), scope) : scope.outer(path.join("."));
}
