/** Print jobs that wait in the folder of a link which has been deleted, imported again under a new id, or given another protocol. */
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { NodeAPI } from "node-red";
import { toError } from "../../../src/base/errors";
import { ignore } from "../../../src/base/util";
import { lockFolder } from "../../../src/link/folder-lock";
import { IdleSpool, SPOOL_FILE } from "../../../src/link/spool/idle-spool";
import { Spool } from "../../../src/link/spool/spool";
import { nameJobs } from "../../../src/link/spool/state";
import type { StrandedView } from "../../../src/protocol/views";
import type { AdminRequest } from "../admin-request";
import type { Registry } from "../registry";
import { folderName, stateRoot } from "./state-folder";

const JOBS_LISTED = 20;

/** Two editors must not move the same job at the same moment. */
let lastUse: Promise<unknown> = Promise.resolve();

/** What each spool held when it was last read. The sidebar asks again and again, and a spool can be large. */
const lastRead = new Map<string, { revision: string; view: StrandedView | undefined }>();

/** The folders whose spool no link will open. A link that is only disabled keeps its jobs, and prints them later. */
async function orphanedFolders(RED: NodeAPI, { latest, links }: Registry): Promise<string[]> {
  const root = stateRoot(RED);
  const folders = root === undefined ? [] : await readdir(root).catch(() => []);
  const ids = new Set([...latest].filter(([, running]) => !running.hasStopped).map(([id]) => folderName(id)));
  RED.nodes.eachNode(({ id }) => ids.add(folderName(id)));
  // A link inside a subflow has the ids of the instances around it before its own.
  const isInFlows = (name: string): boolean => ids.has(name) || name.split("-").every((part) => ids.has(part));
  const withoutSpool = new Set<string>();
  for (const [id, { running }] of links) {
    if (running && !running.starting && !Spool.of(running.link)) withoutSpool.add(folderName(id));
  }
  return folders.filter((name) => withoutSpool.has(name) || !isInFlows(name));
}

/** Gives undefined if another Node-RED has the folder, whose flows may well have the link. */
function withSpool<T>(RED: NodeAPI, folder: string, use: (spool: IdleSpool) => T | Promise<T>): Promise<T | undefined> {
  const directory = join(stateRoot(RED) ?? "", folder);
  const result = lastUse.then(async () => {
    const unlock = lockFolder(directory);
    if (!unlock) return undefined;
    let spool: IdleSpool | undefined;
    try {
      spool = await IdleSpool.open(directory);
      return await use(spool);
    } finally {
      await spool?.close();
      unlock();
    }
  });
  lastUse = result.catch(ignore);
  return result;
}

async function describeFolder(RED: NodeAPI, id: string): Promise<StrandedView | undefined> {
  const path = join(stateRoot(RED) ?? "", id, SPOOL_FILE);
  const { ino, size, mtimeMs } = await stat(path);
  const revision = `${ino} ${size} ${mtimeMs}`;
  const known = lastRead.get(path);
  if (known?.revision === revision) return known.view;
  const jobs = await withSpool(RED, id, (spool) => spool.jobs);
  if (!jobs) return undefined;
  const listed = jobs
    .slice(0, JOBS_LISTED)
    .map(({ jobId, alias, time, started }) => ({ jobId: jobId ?? alias, time, started }));
  const view = jobs.length > 0 ? { id, count: jobs.length, jobs: listed } : undefined;
  lastRead.set(path, { revision, view });
  return view;
}

export async function listStranded({ RED, registry }: Pick<AdminRequest, "RED" | "registry">): Promise<StrandedView[]> {
  const views: StrandedView[] = [];
  for (const id of await orphanedFolders(RED, registry)) {
    // Most folders have no spool.
    const view = await describeFolder(RED, id).catch(ignore);
    if (view) views.push(view);
  }
  return views;
}

/** Names each folder's jobs once. */
export async function logStrandedJobs(RED: NodeAPI, registry: Registry, reported: Set<string>): Promise<void> {
  try {
    for (const { id, count, jobs } of await listStranded({ RED, registry })) {
      if (reported.has(id)) continue;
      reported.add(id);
      const remedy = "Move them to another link, or discard them, in the Placard sidebar.";
      RED.log.warn(`The former printer link ${id} has left ${count} print jobs: ${nameJobs(jobs)}. ${remedy}`);
    }
  } catch (error) {
    RED.log.warn(`Placard could not look for stranded print jobs: ${toError(error).message}`);
  }
}

async function withStranded(request: AdminRequest, use: (spool: IdleSpool) => Promise<void>): Promise<object> {
  const { RED, registry, params } = request;
  const folder = (await orphanedFolders(RED, registry)).find((name) => name === params.id);
  const isDone = folder !== undefined && (await withSpool(RED, folder, (spool) => use(spool).then(() => true)));
  if (!isDone) throw new Error("Those jobs are no longer stranded.");
  return {};
}

/** A job that had begun may have printed, so it stays behind, to be looked at and discarded. */
export async function moveStranded(request: AdminRequest): Promise<object> {
  const running = request.registry.links.get(String(request.body.link))?.running;
  await running?.starting;
  const target = running && Spool.of(running.link);
  if (!target) throw new Error("Choose a deployed link to a receipt printer.");
  return withStranded(request, async (spool) => {
    for (const job of spool.jobs.filter(({ started }) => !started)) await spool.move(job, () => target.adopt(job));
  });
}

export const discardStranded = (request: AdminRequest): Promise<object> =>
  withStranded(request, async (spool) => {
    const { jobs } = spool;
    await Promise.all(jobs.map((job) => spool.discard(job)));
    if (jobs.length > 0) {
      request.RED.log.warn(`Stranded print jobs were discarded in the sidebar: ${nameJobs(jobs, Infinity)}.`);
    }
  });
