/** What the admin routes answer, as the editor reads it. */
import type { LinkState } from "../link/link";
import type { JobSummary } from "../link/queue";
import type { DeviceControl } from "../link/simulation";

export type { LogEntry } from "../link/wire-log";
export type { DeviceControl };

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
  /** A data URL. */
  picture: string;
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
}

export interface TestView {
  ok: boolean;
  message: string;
}
