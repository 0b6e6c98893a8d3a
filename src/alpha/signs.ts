/**
 * What is known of each sign on a line, and the next command that brings it closer to the wanted content. "A sign" is a
 * frame header, so signs can overlap: `Z00` includes `Z01`.
 */
import { covers, overlaps } from "./addressing";
import { HOLD, isAlert, textFileOf, type Content } from "./content";
import { CLEAR_MEMORY } from "./encode-special";
import { encodeTable, keyOfFile, writeCommand, type Allocation, type SignFile } from "./files";
import { checkFit, holds, planLayout } from "./layout";
import { ALWAYS, DAILY } from "./schedule";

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

export class Signs {
  readonly all = new Map<string, Sign>();

  constructor(private readonly wanted: () => Content[]) {}

  get(to: string): Sign {
    const sign = this.all.get(to) ?? { to, layout: undefined, written: new Map(), scheduled: new Set() };
    if (!this.all.has(to)) {
      // A sign that is first addressed on its own has what was sent to everybody.
      sign.layout = [...this.all.values()].find((other) => covers(other.to, to))?.layout;
      this.all.set(to, sign);
    }
    return sign;
  }

  overlapping(to: string): Sign[] {
    return [...this.all.values()].filter((sign) => sign.to === to || overlaps(sign.to, to));
  }

  /** The wanted content that may end up on this sign. */
  contentsOn(to: string): Content[] {
    return this.wanted().filter((content) => content.to === to || overlaps(content.to, to));
  }

  /** Whether managed memory must be configured before this content can be written. */
  needsLayout(content: Content): boolean {
    if (isAlert(content)) return false;
    const { layout } = this.get(content.to);
    return content.files.some((file) => (layout ? !holds(layout, file) : keyOfFile(file) !== "text/A"));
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
      if (!covers(to, sign.to)) continue;
      sign.layout = layout;
      sign.scheduled.clear();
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
      if (label !== undefined && (given !== undefined || sign.scheduled.has(key)))
        steps.push({ key, command: key + (given ?? usual) });
    }
    const sequence =
      managed && !isAlert(content) && content.kind !== "string" ? this.sequence(sign, content) : undefined;
    if (sequence) steps.push({ key: SEQUENCE, command: sequence });
    return steps.filter(({ key, command }) => sign.written.get(key) !== command);
  }

  /** Notes a command that is about to go: until it has, no sign under its header is known to have the old one. */
  writing(to: string, { key }: Step): void {
    for (const sign of this.overlapping(to)) sign.written.delete(key);
    if (key.startsWith("E")) this.get(to).scheduled.add(key);
  }

  wrote(to: string, { key, command }: Step): void {
    const sign = this.get(to);
    sign.written.set(key, command);
    if (command === key + (key.startsWith("E)") ? ALWAYS : DAILY)) sign.scheduled.delete(key);
  }

  private blankFiles({ layout }: Sign, content: Content, managed: boolean): SignFile[] {
    const { kind, label, blanks } = content;
    if (kind !== "picture" && (!managed || isAlert(content))) return [{ kind, label, data: "" }];
    const files: SignFile[] =
      kind === "string" ? [{ kind, label, data: "" }] : [{ kind: "text", label: blanks ?? label, data: `${HOLD} ` }];
    if (kind === "picture") {
      const entry = layout?.find((file) => file.kind === "dots" && file.label === label);
      if (blanks === undefined) files.pop();
      // A picture with no rows is dark.
      if (entry) files.push({ ...entry, data: encodeTable([entry]).slice(3, 7) });
    }
    return files.filter((file) => (layout ? holds(layout, file) : keyOfFile(file) === "text/A"));
  }

  /** The run sequence, unless it can wait for a text that is still to be written for the first time. */
  private sequence(sign: Sign, current: Content): string | undefined {
    const { layout, to, written } = sign;
    if (!layout?.length) return undefined;
    const contents = this.wanted().filter((content) => !isAlert(content) && covers(content.to, to));
    const isCalled = ({ call = "" }: Content): boolean =>
      contents.some((other) => other.kind === "text" && textFileOf(other)?.data.includes(call.slice(0, 11)));
    const texts = contents.flatMap((content) => {
      const file = textFileOf(content);
      return file && holds(layout, file) && (content.kind === "text" || (content.show ?? !isCalled(content)))
        ? [{ content, file }]
        : [];
    });
    const isAwaited = ({ content, file }: (typeof texts)[number]): boolean =>
      content.to === to && file.label !== textFileOf(current)?.label && !written.has(keyOfFile(file));
    if (!written.has(SEQUENCE) && texts.some(isAwaited)) return undefined;
    // An empty sequence would freeze the last message.
    return `E.TU${[...new Set(texts.map(({ file }) => file.label))].sort().join("") || "A"}`;
  }
}
