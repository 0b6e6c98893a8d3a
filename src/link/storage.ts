import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { ignore } from "../base/util";

/** Makes the names in a folder last through a power cut. Windows cannot, and has no need to. */
async function syncDirectory(directory: string): Promise<void> {
  const handle = await open(directory, "r").catch(ignore);
  await handle?.sync().catch(ignore);
  await handle?.close();
}

/** Replaces a file so that, whenever the power fails, it is either the old one or the new one, whole. */
export async function writeDurably(path: string, data: string | Buffer): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.tmp`;
  try {
    const handle = await open(draft, "w", 0o600);
    try {
      await handle.writeFile(data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(ignore);
    throw error;
  }
  await syncDirectory(dirname(path));
}
