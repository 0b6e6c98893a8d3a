/** What the admin routes answer, as the editor reads it. */
import type { ProbeAnswer } from "../link/driver";
import type { Outcome } from "../link/job";
import type { LinkState } from "../link/link";
import type { JobSummary } from "../link/queue";
import type { DeviceControl } from "../link/simulation";
import type { FoundChannels } from "./protocol";

export type { LogEntry } from "../link/wire-log";
export type { DeviceControl, FoundChannels };

export interface LinkView {
  id: string;
  /** Differs after each deploy of the link, when its log and its revisions start again. */
  run: string;
  name: string;
  protocol: string;
  model: string;
  target: string;
  state: LinkState;
  /** Why it is down, or else what the device reports. */
  remark?: string;
  /** Why the last message that failed did. */
  lastError?: { message: string; time: number };
  isVirtual?: boolean;
  queued: number;
  /** The first few of the queued jobs. */
  jobs: JobSummary[];
  /** Only for a virtual or mirrored device. */
  twin?: { revision: number; moving: boolean; controls: DeviceControl[] };
}

/** The print jobs of a link that is in none of the flows. */
export interface StrandedView {
  /** The link's folder. */
  id: string;
  count: number;
  /** The first few. One that has `started` may have printed. */
  jobs: { jobId: string | undefined; time: number; started: boolean }[];
}

export interface PictureView {
  /** A data URL. A device that has gone, or is neither virtual nor mirrored, has none. */
  picture?: string;
  text?: string;
  moving: boolean;
}

export interface PreviewView {
  /** Stands in for a link's id in the picture route. */
  id?: string;
  warnings: string[];
  error?: string;
  /** What a read command answered. */
  reply?: string;
  /** What the driver tells of the device: a screen's size, or what a sign can do. */
  device?: object;
  /** What the deployed node has found in its last listings, or else what the sample holds. */
  channels?: FoundChannels;
  paper?: PaperView;
}

/** Where a receipt's blocks lie in its picture: the row at which printing starts, and each block's end from there. */
export interface PaperView {
  top: number;
  ends: number[];
}

/** A node's last message, if it has had one. */
export interface SampleView {
  message?: Record<string, unknown>;
  age?: number;
  /** Parts of it were too large to keep. */
  isCut?: boolean;
}

export interface SentView {
  delivery?: Outcome["delivery"];
  warnings: string[];
  error?: string;
}

export interface TestView extends ProbeAnswer {
  /** A `silent` device was reached but said nothing, which is normal for many. */
  result: "answered" | "silent" | "failed";
  /** Whether the result is other than `failed`. */
  ok: boolean;
}
