/** What a message wants on a sign, as plain data. The driver makes the sign converge on it, and saves it. */
import { checkClock } from "../../base/clock";
import { invalid, tooLarge } from "../../base/errors";
import type { Warn } from "../../base/warnings";
import { nodeIdOf, type Request } from "../../protocol/request";
import { callsClock } from "../codec/calls";
import { poolCost, writeCommand, type SignFile } from "../codec/files";
import { encodeHeader } from "../codec/header";
import { ALWAYS, DAILY, encodeDays, encodeWindow } from "../codec/schedule";
import { HOLD, PRIORITY_LABEL, SHORT_FILE } from "../codec/tables/codes";
import { WRITE } from "../codec/tables/commands";
import type { Model } from "../models";
import type { PicturePayload, StringPayload, TextPayload } from "../schema/content";
import { defaultPictureLabel, encodePicture } from "./encode-picture";
import { encodeStringData } from "./encode-string";
import { encodeTextData, type ManagedFiles } from "./encode-text";
import type { HoldString } from "./text-writer";

export interface SignContent {
  /** The frame header of its signs. */
  header: string;
  kind: "text" | "string" | "picture";
  label: string;
  /** In the order of writing: a TEXT file comes after the files that it calls. None if the content is being removed. */
  files: SignFile[];
  /** The start and stop codes, and the day codes, of its TEXT file. */
  times?: string;
  days?: string;
  /** A picture's call, and whether it takes its own turn in the playlist. */
  call?: string;
  show?: boolean;
  /** Epoch milliseconds. */
  expiresAt?: number;
  /** How long it had left when it came. */
  ttl?: number;
  /** The TEXT file to blank, when the content is being removed. */
  blanks?: string;
  /** The node that holds an alert. Alerts stack, so each node's has a place of its own. */
  holder?: string;
  /** Of the alerts on a sign, the one with the highest rank shows. */
  rank?: number;
}

export type Place = Pick<SignContent, "header" | "kind" | "label" | "holder">;

/** A file with nothing in it can leave the last message standing, so a blank one holds a space. */
export const BLANK = `${HOLD} `;

export const placeKey = ({ header, kind, label, holder }: Place): string =>
  holder === undefined ? `${header}/${kind}/${label}` : `${header}/alert/${holder}`;
/** Whether both are for one place on a sign that gets both. */
export const isSamePlace = (a: Place, b: Place): boolean => a.kind === b.kind && a.label === b.label;
export const isAlert = ({ kind, label }: Place): boolean => kind === "text" && label === PRIORITY_LABEL;
export const isRemoval = ({ files }: SignContent): boolean => files.length === 0;
export const findTextFile = ({ files }: SignContent): SignFile | undefined => files.find(({ kind }) => kind === "text");

export function toRemoval({
  header,
  kind,
  label,
  holder,
  files = [],
  blanks,
}: Place & Partial<SignContent>): SignContent {
  return {
    header,
    kind,
    label,
    holder,
    files: [],
    blanks: files.find((file) => file.kind === "text")?.label ?? blanks,
  };
}

export function textPlace(payload: TextPayload, request: Request): Place {
  const label = payload.priority ? PRIORITY_LABEL : payload.label;
  // A node keeps its alert through an edit of its form.
  const holder = label === PRIORITY_LABEL ? nodeIdOf(request.owner) : undefined;
  return { header: encodeHeader(payload, request), kind: "text", label, holder };
}

/** Whether it shows the sign's clock, or runs by it. */
export const needsClock = ({ times, days, files }: SignContent): boolean =>
  (times ?? days) !== undefined || files.some(({ width, data }) => width === undefined && callsClock(data));

function encodeSchedule(
  payload: TextPayload | PicturePayload,
  request: Request,
): Pick<SignContent, "times" | "days" | "expiresAt" | "ttl"> {
  const { start, stop, days, ttl } = payload;
  if (ttl !== undefined) checkClock();
  const times = encodeWindow({ start, stop, never: "onTarget" in payload && payload.onTarget }, request.warn);
  const dayCodes = days && encodeDays(days);
  return {
    times: times === ALWAYS ? undefined : times,
    days: dayCodes === DAILY ? undefined : dayCodes,
    expiresAt: ttl && Date.now() + ttl,
    ttl,
  };
}

/** `nextLabel` gives the label of the STRING file for a template's next value, if there is one to give. */
export function textContent(
  payload: TextPayload,
  model: Model,
  request: Request,
  {
    nextLabel,
    findPicture,
    holdsEverything,
  }: Omit<ManagedFiles, "holdString"> & { nextLabel?: () => string | undefined } = {},
): SignContent {
  const place = textPlace(payload, request);
  const { label } = place;
  if (payload.clear) return toRemoval(place);
  const files: SignFile[] = [];
  const holdString: HoldString = (data) => {
    const held = nextLabel?.();
    if (held !== undefined) files.push({ kind: "string", label: held, data });
    return held;
  };
  // An alert must not wait for memory to be configured.
  const canHold = nextLabel !== undefined && label !== PRIORITY_LABEL;
  const managed = { findPicture, holdsEverything, holdString: canHold ? holdString : undefined };
  const data = encodeTextData(payload, model, request, managed);
  const { times, days, expiresAt, ttl } = encodeSchedule(payload, request);
  if (label === PRIORITY_LABEL) {
    if (data === "") return toRemoval(place);
    if (times ?? days) {
      throw invalid("start, stop and days do not go with priority: an alert shows at once. Use ttl to end it.");
    }
    if (data.length > SHORT_FILE) {
      throw tooLarge(`text takes ${data.length} bytes with its codes, and an alert holds ${SHORT_FILE}. Shorten it.`);
    }
  } else if (poolCost([{ kind: "text", label, size: data.length }]) > model.pool) {
    throw tooLarge(
      `text takes ${data.length} bytes, and the sign has ${model.pool} in all. Shorten it, or correct pool on the link.`,
    );
  }
  files.push({ kind: "text", label, data: data || BLANK });
  return { header: place.header, kind: "text", label, holder: place.holder, files, times, days, expiresAt, ttl };
}

export function stringContent(payload: StringPayload, model: Model, request: Request): SignContent {
  const place = { header: encodeHeader(payload, request), kind: "string", label: payload.label } as const;
  if (payload.clear) return toRemoval(place);
  return {
    ...place,
    files: [{ kind: "string", label: payload.label, data: encodeStringData(payload, model, request) }],
  };
}

const picturePlace = (payload: PicturePayload, model: Model, request: Request): Place => ({
  header: encodeHeader(payload, request),
  kind: "picture",
  label: payload.label ?? defaultPictureLabel(model),
});

export async function pictureContent(payload: PicturePayload, model: Model, request: Request): Promise<SignContent> {
  const place = picturePlace(payload, model, request);
  if (payload.clear) return toRemoval(place);
  return {
    ...place,
    ...(await encodePicture(payload, model, request.warn)),
    show: payload.show,
    ...encodeSchedule(payload, request),
  };
}

/** Without managed memory a picture has no turn of its own, and cannot be removed. */
export function checkLonePicture({ files, show, times, days, expiresAt }: SignContent, warn: Warn): void {
  if (files.length === 0) {
    throw invalid("clear needs managed memory to remove a picture. Send a dark picture of the same size instead.");
  }
  if (show === true || (times ?? days ?? expiresAt) !== undefined) {
    warn("show, start, stop, days and ttl were ignored: a picture has them only on a link with managed memory.");
  }
}

/** The commands that write content to a sign whose memory somebody else looks after. */
export function plainCommands(content: SignContent): string[] {
  const { kind, label, files, times, days } = content;
  if (files.length > 0) {
    const schedule =
      kind === "text" ? [times && WRITE.runTimes + label + times, days && WRITE.runDays + label + days] : [];
    return [...files.map(writeCommand), ...schedule.filter((command) => command !== undefined)];
  }
  return kind === "picture" ? [] : [writeCommand({ kind, label, data: "" })];
}
