/**
 * The kinds of content that a box is kept showing, and their places. Each ad is a place, and so are the listings of
 * each `select`, or of each node where they are merged.
 */
import { createHash } from "node:crypto";
import { yieldIfBusy } from "../../base/event-loop";
import type { DesiredContent } from "../../link/desired-state";
import { emptyAd, isEmptyAd } from "../codec/encode-lines";
import type { Frame } from "../codec/frame";
import type { Listings } from "../listings/schedule";
import { overlaps } from "./boxes";

export interface WantedListings {
  kind: "listings";
  select: string;
  listings: Listings;
}

export interface WantedAd {
  kind: "ad";
  select: string;
  number: number;
  /** The frame, with one character for each byte. */
  frame: string;
}

export type Content = WantedListings | WantedAd | { kind: "ad-reset"; select: string };

/** Content that has been removed stays as a blank of no node's, so that its removal is repeated too. */
export const NO_OWNER = "";
/** Roughly what a kept programme takes in memory. */
const PROGRAM_SIZE = 100;

/** Listings that are merged have a place for each `node`. */
export const listingsPlace = (select: string, node?: string): string =>
  node === undefined ? `listings ${select}` : `listings ${select} ${node}`;
export const adPlace = (select: string, number: number): string => `ad ${select} ${number}`;

export const adFrame = ({ frame, number }: WantedAd): Frame => ({
  bytes: Buffer.from(frame, "latin1"),
  meaning: `Local ad ${number}`,
});

export function isBlank(content: Content): boolean {
  if (content.kind === "listings") return content.listings.channels.length === 0;
  return content.kind === "ad" && isEmptyAd(adFrame(content));
}

export function describeAd(select: string, number: number, given: Frame, owner: string): DesiredContent<Content> {
  const { bytes } = given;
  const frame = bytes.toString("latin1");
  return {
    content: { kind: "ad", select, number, frame },
    signature: frame,
    owner,
    label: `Local ad ${number}`,
    size: bytes.length,
  };
}

export async function describeListings(
  select: string,
  listings: Listings,
  owner: string,
): Promise<DesiredContent<WantedListings>> {
  const hash = createHash("sha256").update(JSON.stringify({ ...listings, channels: [] }));
  let size = 0;
  for (const channel of listings.channels) {
    hash.update(JSON.stringify(channel));
    size +=
      channel.timetables.reduce((sum, { entries }) => sum + entries.length, channel.entries.length) * PROGRAM_SIZE;
    await yieldIfBusy();
  }
  const signature = hash.digest("base64");
  return {
    content: { kind: "listings", select, listings },
    signature,
    owner,
    label: "Listings",
    size,
    priority: "background",
  };
}

/** Whether showing one would undo the other. */
export function competes(a: Content, b: Content): boolean {
  if (a.kind === "ad" && b.kind === "ad") return a.number === b.number && overlaps(a.select, b.select);
  return a.kind === "listings" && b.kind === "listings" && overlaps(a.select, b.select);
}

/** What takes the place of content whose node has gone. */
export function describeBlank(content: WantedListings | WantedAd): DesiredContent<Content> {
  if (content.kind === "ad") return describeAd(content.select, content.number, emptyAd(content.number), NO_OWNER);
  const blank = { ...content, listings: { ...content.listings, channels: [] } };
  return { content: blank, signature: "", owner: NO_OWNER, label: "Listings", size: 0, priority: "background" };
}

/** The listings that make up one grid, in an order that does not depend on which came last. */
export function selectParts(entries: readonly [place: string, content: WantedListings][]): Listings[] {
  const parts = entries.toSorted(([a], [b]) => a.localeCompare(b)).map(([, { listings }]) => listings);
  const filled = parts.filter(({ channels }) => channels.length > 0);
  return filled.length > 0 ? filled : parts.slice(0, 1);
}
