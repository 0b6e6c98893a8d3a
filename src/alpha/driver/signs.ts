/**
 * What is known of each sign on a line, and which wanted content is meant for it. "A sign" is a frame header, so signs
 * can overlap: `Z00` includes `Z01`.
 */
import { callsPicture } from "../codec/calls";
import { fileKey, type Allocation, type FileShape, type SignFile } from "../codec/files";
import { covers, isWider, overlaps } from "../codec/header";
import { ALWAYS } from "../codec/schedule";
import { CODES, PRIORITY_LABEL } from "../codec/tables/codes";
import { WRITE, writesAny } from "../codec/tables/commands";
import { findTextFile, isAlert, isRemoval, isSamePlace, type SignContent } from "../content/content";
import type { Model } from "../models";
import { findEntry, FIRST_FILE, holds, snugWidth } from "./memory-plan";

/** What a command sets: a file's key, the start of a run time or run day command, or the run sequence. */
export type StepKey = string;
export const ALERT_KEY = fileKey({ kind: "text", label: PRIORITY_LABEL });
export const SEQUENCE_KEY = "sequence";

export const MAX_SIGNS = 256;

export interface Sign {
  readonly header: string;
  /** Its memory table. Undefined if we have neither set nor read one; empty between a clear and its table. */
  layout: Allocation[] | undefined;
  /** The bytes of memory that it has reported. */
  pool?: number;
  /** It has been sent content, so whether it shows an alert is ours to say. */
  isUsed: boolean;
  /** It has been sent texts or pictures under managed memory, so its run sequence is ours to say too. */
  hasPlaylist: boolean;
  /** Nothing has ever been written to it, so there is nothing to put back. */
  isUntouched: boolean;
  /** The commands that it has been sent. */
  written: Map<StepKey, string>;
  /** The run times and days that may be anything but "always". */
  scheduled: Set<StepKey>;
  /** What the flow has set with commands of its own. A refresh leaves that alone. */
  overridden: Set<StepKey>;
  /** What it has been read back to hold, since that was last written. */
  verified: Set<StepKey>;
  /** How many repairs in a row have not helped. */
  repairs: Map<StepKey, number>;
}

/** A sign that was never configured has file A alone. */
export const hasRoom = ({ layout }: Sign, file: SignFile): boolean =>
  layout ? holds(layout, file) : fileKey(file) === fileKey(FIRST_FILE);

export class Signs {
  readonly all = new Map<string, Sign>();

  constructor(
    private readonly model: Model,
    private readonly wanted: () => SignContent[],
  ) {}

  get(header: string): Sign {
    const known = this.all.get(header);
    if (known) return known;
    // A sign that is first addressed on its own has what was sent to everybody.
    const wider = [...this.all.values()].filter((other) => covers(other.header, header));
    const sign: Sign = {
      header,
      layout: wider.findLast(({ layout }) => layout)?.layout,
      isUsed: false,
      hasPlaylist: false,
      isUntouched: true,
      written: new Map(),
      scheduled: new Set(wider.flatMap(({ scheduled }) => [...scheduled])),
      overridden: new Set(),
      verified: new Set(),
      repairs: new Map(),
    };
    this.all.set(header, sign);
    return sign;
  }

  overlapping(header: string): Sign[] {
    return [...this.all.values()].filter((sign) => overlaps(sign.header, header));
  }

  /** The signs that get every frame with this header. */
  coveredBy(header: string): Sign[] {
    return [...this.all.values()].filter((sign) => covers(header, sign.header));
  }

  /** The wanted content that may end up on some sign under this header, and the removals that are waiting. */
  contentsOn(header: string): SignContent[] {
    return this.wanted().filter((content) => overlaps(content.header, header));
  }

  /** What every sign under this header should hold, alerts apart: for each place, the most narrowly addressed content. */
  contentsFor(header: string): SignContent[] {
    const all = this.wanted().filter(
      (content) => !isRemoval(content) && !isAlert(content) && covers(content.header, header),
    );
    return all.filter(
      (content) => !all.some((other) => isSamePlace(other, content) && isWider(content.header, other.header)),
    );
  }

  alertsOn(header: string): SignContent[] {
    return this.contentsOn(header).filter((content) => isAlert(content) && !isRemoval(content));
  }

  /** The newest of the alerts that are for every sign under this header. */
  topAlert(header: string): SignContent | undefined {
    const alerts = this.alertsOn(header).filter((alert) => covers(alert.header, header));
    return alerts.sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0)).at(-1);
  }

  /** Whether a text under this header shows a picture. */
  isCalled(header: string, label: string): boolean {
    return this.contentsOn(header).some(
      (content) => content.kind === "text" && callsFile(content, { kind: "dots", label }),
    );
  }

  /** Whether managed memory must be configured before this content can be written. */
  needsLayout(content: SignContent): boolean {
    if (isAlert(content)) return false;
    return this.coveredBy(content.header).some(
      (sign) => !content.files.every((file) => hasRoom(sign, file)) || this.isPaddingInTheWay(sign, content),
    );
  }

  /** Notes that nothing is known to be written any more. */
  invalidate(header: string): void {
    for (const sign of this.overlapping(header)) {
      sign.written.clear();
      sign.verified.clear();
      sign.repairs.clear();
    }
  }

  /** Notes that the signs under a header hold this table and no content. */
  erased(header: string, layout: Allocation[] | undefined): void {
    this.invalidate(header);
    for (const sign of this.coveredBy(header)) {
      sign.layout = layout;
      sign.scheduled = new Set(timedFiles(layout ?? []));
      sign.overridden.clear();
    }
  }

  /** Notes a command that is about to go: until it has, no sign under its header is known to have the old one. */
  writing(header: string, key: StepKey): void {
    for (const sign of this.overlapping(header)) {
      // A sign's own sequence includes that of a wider header, which therefore still stands.
      if (key !== SEQUENCE_KEY || !isWider(sign.header, header)) sign.written.delete(key);
      for (const notes of [sign.overridden, sign.verified, sign.repairs]) notes.delete(key);
    }
    this.get(header).isUntouched = false;
    if (writesAny(key, "runTimes", "runDays")) this.get(header).scheduled.add(key);
  }

  override(header: string, key: StepKey): void {
    for (const sign of this.overlapping(header)) sign.overridden.add(key);
  }

  /** A picture that is padded to the whole sign would push the text that calls it out of sight. */
  private isPaddingInTheWay({ header, layout = [] }: Sign, content: SignContent): boolean {
    const canvases = layout.filter(
      (entry) =>
        entry.isCanvas && (content.kind === "picture" ? entry.label === content.label : callsFile(content, entry)),
    );
    return canvases.some((canvas) => {
      const picture = findEntry(
        this.contentsOn(header).flatMap(({ files }) => files),
        canvas,
      );
      return (
        picture && snugWidth(picture, this.model) < (canvas.width ?? 0) && this.isCalled(content.header, canvas.label)
      );
    });
  }
}

/** Whether the TEXT file of this content shows another file. */
export function callsFile(content: SignContent, { kind, label }: FileShape): boolean {
  const data = findTextFile(content)?.data ?? "";
  if (kind === "text") return false;
  return kind === "string" ? data.includes(CODES.string + label) : callsPicture(data, label);
}

/** The keys of the run times in a table that are not "always". */
export const timedFiles = (layout: readonly Allocation[]): StepKey[] =>
  layout.flatMap(({ label, times = ALWAYS }) => (times.startsWith(ALWAYS.slice(0, 2)) ? [] : WRITE.runTimes + label));
