/**
 * Recognises what was typed into, or shown in, a hidden field, wherever a flow has carried it since. So the messages that
 * are kept for the editor can leave it out. Only keyed hashes are held, and only in memory.
 */
import { createHmac, randomBytes } from "node:crypto";

const MAX_SECRETS = 2000;
const key = randomBytes(32);
const hashes = new Set<string>();

const hash = (text: string): string => createHmac("sha256", key).update(text.trim()).digest("base64");

export function noteSecret(text: string): void {
  if (text.trim() === "") return;
  const noted = hash(text);
  // The set is kept in order of last use.
  hashes.delete(noted);
  hashes.add(noted);
  if (hashes.size > MAX_SECRETS) hashes.delete(hashes.values().next().value ?? "");
}

export const isSecret = (text: string): boolean => hashes.size > 0 && hashes.has(hash(text));
