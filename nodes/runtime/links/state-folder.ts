/** Where links keep what outlasts a restart. */
import { accessSync, constants, existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { NodeAPI } from "node-red";
import { ignore } from "../../../src/base/util";
import { lockFolder } from "../../../src/link/folder-lock";

export interface StateFolder {
  directory: string | undefined;
  /** Why there is none, if that is a surprise. */
  problem?: string;
  release: () => void;
}

const REMEDY = "Set placardStateDir in Node-RED's settings to a folder of its own that it may write.";

/** The folder that holds each link's. Under `readOnly` there is none, unless `placardStateDir` asks for one. */
export function stateRoot(RED: NodeAPI): string | undefined {
  const { userDir, readOnly, placardStateDir } = RED.settings as {
    userDir?: unknown;
    readOnly?: unknown;
    placardStateDir?: unknown;
  };
  const base = typeof userDir === "string" ? userDir : undefined;
  if (typeof placardStateDir === "string" && placardStateDir !== "") return resolve(base ?? "", placardStateDir);
  return base === undefined || readOnly === true ? undefined : resolve(base, "placard");
}

export const folderName = (linkId: string): string => encodeURIComponent(linkId).replace(/^\./, "%2E");

function isWritable(path: string): boolean {
  if (!existsSync(path) && dirname(path) !== path) return isWritable(dirname(path));
  try {
    accessSync(path, constants.W_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function claimStateFolder(RED: NodeAPI, linkId: string): StateFolder {
  const root = stateRoot(RED);
  if (root === undefined) return { directory: undefined, release: ignore };
  const directory = join(root, folderName(linkId));
  const without = (reason: string): StateFolder => ({
    directory: undefined,
    problem: `${directory} ${reason}, so print jobs and display content will not outlast a restart. ${REMEDY}`,
    release: ignore,
  });
  if (!isWritable(directory)) return without("cannot be written");
  const release = lockFolder(directory);
  return release ? { directory, release } : without("is in use by another Node-RED");
}
