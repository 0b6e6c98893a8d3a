/**
 * What is known of each sign on a line, and the next command that brings it closer to the wanted content. "A sign" is a
 * frame header, so signs can overlap: `Z00` includes `Z01`.
 */
import { covers, isWider, overlaps } from "../codec/header";
import { BLANK, isAlert, isSamePlace, textFileOf, type Content } from "../content/content";
import { CLEAR_MEMORY } from "../commands/encode";
import { callsPicture } from "../content/encode-text";
import { encodeTable, keyOfFile, writeCommand, type Allocation, type SignFile } from "../codec/files";
import { checkFit, holds, planLayout } from "./memory-plan";
import { darkPicture } from "../content/encode-picture";
import { ALWAYS, DAILY } from "../codec/schedule";

export interface Sign {
  to: string;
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
  layout ? holds(layout, file) : keyOfFile(file) === "text/A";

export class Signs {
  readonly all = new Map<string, Sign>();

  constructor(
    private readonly wanted: () => Content[],
    private readonly isQueued: (content: Content) => boolean,
  ) {}

  get(to: string): Sign {
    const sign = this.all.get(to) ?? { to, layout: undefined, written: new Map(), scheduled: new Set() };
    if (!this.all.has(to)) {
      // A sign that is first addressed on its own has what was sent to everybody.
      for (const other of this.all.values()) if (covers(other.to, to)) sign.layout = other.layout ?? sign.layout;
      this.all.set(to, sign);
    }
    return sign;
  }

  overlapping(to: string): Sign[] {
    return [...this.all.values()].filter((sign) => overlaps(sign.to, to));
  }

  /** The wanted content that may end up on this sign. */
  contentsOn(to: string): Content[] {
    return this.wanted().filter((content) => overlaps(content.to, to));
  }

  /** Whether managed memory must be configured before this content can be written. */
  needsLayout(content: Content): boolean {
    if (isAlert(content)) return false;
    const own = this.get(content.to);
    // Where a narrower header wants a picture in another size, that one counts, or neither would ever be satisfied.
    const isOverruled = (sign: Sign, file: SignFile): boolean =>
      sign !== own &&
      file.width !== undefined &&
      this.contentsOn(sign.to).some(
        ({ to, files }) => to !== own.to && files.some((other) => keyOfFile(other) === keyOfFile(file)),
      );
    return [...this.all.values()]
      .filter((sign) => covers(own.to, sign.to))
      .some((sign) => content.files.some((file) => !hasRoom(sign, file) && !isOverruled(sign, file)));
  }

  /** The next command of a configuration: the bare clear, then any large pictures, then the table. */
  configure(sign: Sign, pool: number): { command: string; layout?: Allocation[] } {
    // Where overlapping signs differ over a picture's size, this one's own counts, or it would never be satisfied.
    const contents = this.contentsOn(sign.to).sort((a, b) => Number(a.to === sign.to) - Number(b.to === sign.to));
    const files = contents.flatMap((content) => (isAlert(content) ? [] : content.files));
    if (!sign.configuring) {
      // The content may have been accepted for a larger model, before a deploy.
      checkFit(files, pool);
      return { command: CLEAR_MEMORY };
    }
    const layout = planLayout(files, sign.configuring.old, pool);
    const pictures = encodeTable(layout.filter(({ kind }) => kind === "large"));
    if (pictures !== (sign.configuring.pictures ?? "")) return { command: `E8${pictures}` };
    return { command: CLEAR_MEMORY + encodeTable(layout.filter(({ kind }) => kind !== "large")), layout };
  }

  /** Notes that the signs under a header hold this layout and no content. */
  erased(to: string, layout: Allocation[] | undefined): void {
    for (const sign of this.overlapping(to)) {
      sign.written.clear();
      // A configuration that this one has interrupted must start again with its bare clear.
      sign.configuring = undefined;
      if (!covers(to, sign.to)) continue;
      sign.layout = layout;
      sign.scheduled = new Set(layout?.flatMap(({ label, times = ALWAYS }) => (times === ALWAYS ? [] : `E)${label}`)));
    }
  }

  /** What is still to be sent for this content, in order. */
  steps(content: Content, managed: boolean): Step[] {
    const sign = this.get(content.to);
    const files = content.files.length > 0 ? content.files : this.blankFiles(sign, content, managed);
    const steps = files.map((file): Step => ({ key: keyOfFile(file), command: writeCommand(file) }));
    const label = isAlert(content) ? undefined : textFileOf(content)?.label;
    for (const [code, given, usual] of [
      ["E)", content.times, ALWAYS],
      ["E2", content.days, DAILY],
    ] as const) {
      const key = `${code}${label ?? ""}`;
      if (
        label !== undefined &&
        (given !== undefined || this.overlapping(sign.to).some(({ scheduled }) => scheduled.has(key)))
      )
        steps.push({ key, command: key + (given ?? usual) });
    }
    const sequence =
      managed && !isAlert(content) && content.kind !== "string" ? this.sequence(sign, content) : undefined;
    if (sequence) steps.push({ key: SEQUENCE, command: sequence });
    return steps.filter(({ key, command }) => sign.written.get(key) !== command);
  }

  /** Notes a command that is about to go: until it has, no sign under its header is known to have the old one. */
  writing(to: string, { key }: Step): void {
    for (const sign of this.overlapping(to)) {
      // A sign's own sequence includes that of a wider header, which therefore still stands.
      if (key !== SEQUENCE || !isWider(sign.to, to)) sign.written.delete(key);
    }
    if (key.startsWith("E")) this.get(to).scheduled.add(key);
  }

  wrote(to: string, { key, command }: Step): void {
    this.get(to).written.set(key, command);
    if (command !== key + (key.startsWith("E)") ? ALWAYS : DAILY)) return;
    for (const sign of this.all.values()) if (covers(to, sign.to)) sign.scheduled.delete(key);
  }

  /** What takes removed content off the display. */
  private blankFiles(sign: Sign, content: Content, managed: boolean): SignFile[] {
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
  private sequence(sign: Sign, current: Content): string | undefined {
    const { layout, to, written } = sign;
    if (!layout?.length) return undefined;
    const all = this.wanted().filter((content) => textFileOf(content) && !isAlert(content) && covers(content.to, to));
    const contents = all.filter(
      (content) => !all.some((other) => isSamePlace(other, content) && isWider(content.to, other.to)),
    );
    const isCalled = ({ label }: Content): boolean =>
      contents.some((other) => other.kind === "text" && callsPicture(textFileOf(other)?.data ?? "", label));
    const texts = contents.flatMap((content) => {
      const file = textFileOf(content);
      return file && holds(layout, file) && (content.kind === "text" || (content.show ?? !isCalled(content)))
        ? [{ content, file }]
        : [];
    });
    const isAwaited = ({ content, file }: (typeof texts)[number]): boolean =>
      content.to === to && !isSamePlace(content, current) && !written.has(keyOfFile(file)) && this.isQueued(content);
    if (!written.has(SEQUENCE) && texts.some(isAwaited)) return undefined;
    // An empty sequence would freeze the last message.
    return `E.TU${[...new Set(texts.map(({ file }) => file.label))].sort().join("") || "A"}`;
  }
}
