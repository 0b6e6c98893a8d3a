/**
 * What is known of each sign on a line, and the next command that brings it closer to the wanted content. "A sign" is a
 * frame header, so signs can overlap: `Z00` includes `Z01`.
 */
import { callsPicture } from "../codec/calls";
import { encodeTable, fileKey, writeCommand, type Allocation, type SignFile } from "../codec/files";
import { covers, isWider, overlaps } from "../codec/header";
import { darkPicture } from "../codec/picture-data";
import { ALWAYS, DAILY } from "../codec/schedule";
import { ORDERS } from "../codec/tables/codes";
import { CLEAR_MEMORY, WRITE, writesAny } from "../codec/tables/commands";
import { BLANK, findTextFile, isAlert, isSamePlace, type SignContent } from "../content/content";
import { checkFit, holds, planLayout } from "./memory-plan";

export interface Sign {
  header: string;
  /** Undefined if we have never configured it; empty if it has lost its configuration. */
  layout: Allocation[] | undefined;
  /** The commands that it has taken, by what they set. */
  written: Map<string, string>;
  /** The times and days that we have set to anything but "always". */
  scheduled: Set<string>;
  /** Set during a configuration, once the bare clear has gone. */
  configuring?: { old: Allocation[]; pictures?: string };
}

export interface Step {
  command: string;
  /** What it sets: a key of `Sign.written`. */
  key: string;
}

export const SEQUENCE = "sequence";

/** A sign that was never configured has file A alone. */
const hasRoom = ({ layout }: Sign, file: SignFile): boolean =>
  layout ? holds(layout, file) : fileKey(file) === "text/A";

export class Signs {
  readonly all = new Map<string, Sign>();

  constructor(
    private readonly wanted: () => SignContent[],
    private readonly isQueued: (content: SignContent) => boolean,
  ) {}

  get(header: string): Sign {
    const sign = this.all.get(header) ?? { header, layout: undefined, written: new Map(), scheduled: new Set() };
    if (!this.all.has(header)) {
      // A sign that is first addressed on its own has what was sent to everybody.
      for (const other of this.all.values()) {
        if (covers(other.header, header)) sign.layout = other.layout ?? sign.layout;
      }
      this.all.set(header, sign);
    }
    return sign;
  }

  overlapping(header: string): Sign[] {
    return [...this.all.values()].filter((sign) => overlaps(sign.header, header));
  }

  /** The wanted content that may end up on this sign. */
  contentsOn(header: string): SignContent[] {
    return this.wanted().filter((content) => overlaps(content.header, header));
  }

  /** Whether managed memory must be configured before this content can be written. */
  needsLayout(content: SignContent): boolean {
    if (isAlert(content)) return false;
    const own = this.get(content.header);
    // Where a narrower header wants a picture in another size, that one counts, or neither would ever be satisfied.
    const isOverruled = (sign: Sign, file: SignFile): boolean =>
      sign !== own &&
      file.width !== undefined &&
      this.contentsOn(sign.header).some(
        ({ header, files }) => header !== own.header && files.some((other) => fileKey(other) === fileKey(file)),
      );
    return [...this.all.values()]
      .filter((sign) => covers(own.header, sign.header))
      .some((sign) => content.files.some((file) => !hasRoom(sign, file) && !isOverruled(sign, file)));
  }

  /** The next command of a configuration: the bare clear, then any large pictures, then the table. */
  configure(sign: Sign, pool: number): { command: string; layout?: Allocation[] } {
    // Where overlapping signs differ over a picture's size, this one's own counts, or it would never be satisfied.
    const contents = this.contentsOn(sign.header).sort(
      (a, b) => Number(a.header === sign.header) - Number(b.header === sign.header),
    );
    const files = contents.flatMap((content) => (isAlert(content) ? [] : content.files));
    if (!sign.configuring) {
      // The content may have been accepted for a larger model, before a deploy.
      checkFit(files, pool);
      return { command: CLEAR_MEMORY };
    }
    const layout = planLayout(files, sign.configuring.old, pool);
    const pictures = encodeTable(layout.filter(({ kind }) => kind === "large"));
    if (pictures !== (sign.configuring.pictures ?? "")) return { command: WRITE.pictureMemory + pictures };
    return { command: WRITE.memory + encodeTable(layout.filter(({ kind }) => kind !== "large")), layout };
  }

  /** Notes that the signs under a header hold this layout and no content. */
  erased(header: string, layout: Allocation[] | undefined): void {
    for (const sign of this.overlapping(header)) {
      sign.written.clear();
      // A configuration that this one has interrupted must start again with its bare clear.
      sign.configuring = undefined;
      if (!covers(header, sign.header)) continue;
      sign.layout = layout;
      sign.scheduled = new Set(
        layout?.flatMap(({ label, times = ALWAYS }) => (times === ALWAYS ? [] : WRITE.runTimes + label)),
      );
    }
  }

  /** What is still to be sent for this content, in order. */
  steps(content: SignContent, managed: boolean): Step[] {
    const sign = this.get(content.header);
    const files = content.files.length > 0 ? content.files : this.blankFiles(sign, content, managed);
    const steps = files.map((file): Step => ({ key: fileKey(file), command: writeCommand(file) }));
    const label = isAlert(content) ? undefined : findTextFile(content)?.label;
    for (const [code, given, usual] of [
      [WRITE.runTimes, content.times, ALWAYS],
      [WRITE.runDays, content.days, DAILY],
    ] as const) {
      const key = `${code}${label ?? ""}`;
      if (
        label !== undefined &&
        (given !== undefined || this.overlapping(sign.header).some(({ scheduled }) => scheduled.has(key)))
      ) {
        steps.push({ key, command: key + (given ?? usual) });
      }
    }
    const sequence =
      managed && !isAlert(content) && content.kind !== "string" ? this.sequence(sign, content) : undefined;
    if (sequence) steps.push({ key: SEQUENCE, command: sequence });
    return steps.filter(({ key, command }) => sign.written.get(key) !== command);
  }

  /** Notes a command that is about to go: until it has, no sign under its header is known to have the old one. */
  writing(header: string, { key }: Step): void {
    for (const sign of this.overlapping(header)) {
      // A sign's own sequence includes that of a wider header, which therefore still stands.
      if (key !== SEQUENCE || !isWider(sign.header, header)) sign.written.delete(key);
    }
    if (writesAny(key, "runTimes", "runDays")) this.get(header).scheduled.add(key);
  }

  wrote(header: string, { key, command }: Step): void {
    this.get(header).written.set(key, command);
    if (command !== key + (writesAny(key, "runTimes") ? ALWAYS : DAILY)) return;
    for (const sign of this.all.values()) if (covers(header, sign.header)) sign.scheduled.delete(key);
  }

  /** What takes removed content off the display. */
  private blankFiles(sign: Sign, content: SignContent, managed: boolean): SignFile[] {
    const { kind, label, blanks } = content;
    if (kind !== "picture" && (!managed || isAlert(content))) return [{ kind, label, data: "" }];
    const files: SignFile[] = [];
    if (kind !== "picture") files.push({ kind, label, data: kind === "text" ? BLANK : "" });
    else {
      const entry = sign.layout?.find((file) => file.label === label && file.width !== undefined);
      if (blanks !== undefined) files.push({ kind: "text", label: blanks, data: BLANK });
      if (entry) files.push(darkPicture(entry));
    }
    return files.filter((file) => hasRoom(sign, file));
  }

  /** The run sequence, unless it can wait for a text that is still to be written for the first time. */
  private sequence(sign: Sign, current: SignContent): string | undefined {
    const { layout, header, written } = sign;
    if (!layout?.length) return undefined;
    const all = this.wanted().filter(
      (content) => findTextFile(content) && !isAlert(content) && covers(content.header, header),
    );
    const contents = all.filter(
      (content) => !all.some((other) => isSamePlace(other, content) && isWider(content.header, other.header)),
    );
    const isCalled = ({ label }: SignContent): boolean =>
      contents.some((other) => other.kind === "text" && callsPicture(findTextFile(other)?.data ?? "", label));
    const texts = contents.flatMap((content) => {
      const file = findTextFile(content);
      return file && holds(layout, file) && (content.kind === "text" || (content.show ?? !isCalled(content)))
        ? [{ content, file }]
        : [];
    });
    const isAwaited = ({ content, file }: (typeof texts)[number]): boolean =>
      content.header === header &&
      !isSamePlace(content, current) &&
      !written.has(fileKey(file)) &&
      this.isQueued(content);
    if (!written.has(SEQUENCE) && texts.some(isAwaited)) return undefined;
    // An empty sequence would freeze the last message.
    return `${WRITE.runSequence}${ORDERS.timed}U${[...new Set(texts.map(({ file }) => file.label))].sort().join("") || "A"}`;
  }
}
