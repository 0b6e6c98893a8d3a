import { realpath } from "node:fs/promises";
import type { Channel } from "./channel";

/** The link that holds each open device, by its real path: `/dev/serial/by-id` names are symbolic links. */
const holders = new Map<string, string>();

/** Opens a device for one link alone. A second link that asks for it is told which one has it. */
export async function claimPath(path: string, name: string, open: () => Promise<Channel>): Promise<Channel> {
  const device = await realpath(path).catch(() => path);
  const holder = holders.get(device);
  if (holder !== undefined) {
    throw new Error(`The links "${holder}" and "${name}" both use ${device}. Let their nodes share one link.`);
  }
  holders.set(device, name);
  try {
    const channel = await open();
    return { ...channel, close: (manner) => channel.close(manner).finally(() => holders.delete(device)) };
  } catch (error) {
    holders.delete(device);
    throw error;
  }
}
