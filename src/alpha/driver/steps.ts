/** The commands that put content on a sign, each under the key of what it sets. */
import { fileKey, writeCommand, type Allocation, type FileShape, type SignFile } from "../codec/files";
import { padPicture, pictureFile } from "../codec/picture-data";
import { ALWAYS, DAILY } from "../codec/schedule";
import { ORDERS, PRIORITY_LABEL } from "../codec/tables/codes";
import { WRITE, writesAny } from "../codec/tables/commands";
import { BLANK, findTextFile, isAlert, isRemoval, isSamePlace, type SignContent } from "../content/content";
import { has, type Model } from "../models";
import { findEntry, FIRST_FILE, holds } from "./memory-plan";
import { callsFile, hasRoom, SEQUENCE_KEY, type Sign, type Signs, type StepKey } from "./signs";

export interface Step {
  key: StepKey;
  command: string;
  /** The file that it writes, if it writes one. */
  file?: FileShape;
}

export const isPicture = ({ file }: Step): boolean => file?.width !== undefined;
export const isSchedule = ({ key }: Step): boolean => writesAny(key, "runTimes", "runDays");

const writeStep = (file: SignFile): Step => ({ key: fileKey(file), command: writeCommand(file), file });

/** An empty priority file ends the alert. */
export const RELEASE = writeStep({ kind: "text", label: PRIORITY_LABEL, data: "" });

export class Steps {
  /** Padding a picture takes long enough to be worth remembering. */
  private readonly padded = new WeakMap<SignFile, SignFile>();

  constructor(
    private readonly signs: Signs,
    private readonly model: Model,
    private readonly managed: boolean,
    private readonly isQueued: (content: SignContent) => boolean,
  ) {}

  /** What is still to be sent for this content, in order. */
  due(content: SignContent): Step[] {
    const sign = this.signs.get(content.header);
    const steps = isAlert(content) ? [this.alert(sign)] : this.contentSteps(content);
    if (this.managed && !isAlert(content) && content.kind !== "string") steps.push(...this.playlist(sign, content));
    return steps.filter(({ key, command }) => sign.written.get(key) !== command);
  }

  /** Whichever alert's job runs, it writes the alert that should show, or else the release. */
  alert({ header }: Sign): Step {
    const file = this.signs.topAlert(header)?.files.at(0);
    return file ? writeStep(file) : RELEASE;
  }

  /** The files and the schedule of content that is no alert, or what takes it off the display. */
  contentSteps(content: SignContent): Step[] {
    const sign = this.signs.get(content.header);
    if (isRemoval(content)) return this.blankFiles(sign, content).map(writeStep);
    const files = [...this.orphans(sign, content), ...content.files.map((file) => this.fitted(sign, file))];
    return [...files.map(writeStep), ...this.schedule(content)];
  }

  /** The run sequence, unless it can wait for a text other than `current` that is still to be written for the first time. */
  playlist(sign: Sign, current?: SignContent): Step[] {
    const { header, written } = sign;
    if (sign.layout?.length === 0) return [];
    const contents = this.signs.contentsFor(header);
    const isCalled = ({ label }: SignContent): boolean =>
      contents.some((other) => other.kind === "text" && callsFile(other, { kind: "dots", label }));
    const turns = contents.flatMap((content) => {
      const file = findTextFile(content);
      const takesTurn = content.kind === "text" || (content.show ?? !isCalled(content));
      return file && takesTurn && hasRoom(sign, file) ? [{ content, file }] : [];
    });
    const isAwaited = ({ content, file }: (typeof turns)[number]): boolean =>
      content.header === header &&
      !(current && isSamePlace(content, current)) &&
      !written.has(fileKey(file)) &&
      this.isQueued(content);
    if (!written.has(SEQUENCE_KEY) && turns.some(isAwaited)) return [];
    const labels = [...new Set(turns.map(({ file }) => file.label))].sort().join("");
    const sequence = {
      key: SEQUENCE_KEY,
      command: `${WRITE.runSequence}${ORDERS.timed}U${labels || FIRST_FILE.label}`,
    };
    if (labels !== "") return [sequence];
    // An empty sequence would freeze the last message, so it names file A, which must then be blank.
    const blank = { ...FIRST_FILE, data: BLANK };
    const isFree = !this.signs.contentsOn(header).some(({ files }) => findEntry(files, blank));
    return isFree && hasRoom(sign, blank) ? [writeStep(blank), sequence] : [sequence];
  }

  private schedule(content: SignContent): Step[] {
    const label = findTextFile(content)?.label;
    if (label === undefined) return [];
    const tables = [
      { key: WRITE.runTimes + label, given: content.times, usual: ALWAYS },
      { key: WRITE.runDays + label, given: content.days, usual: DAILY },
    ];
    const signs = this.signs.overlapping(content.header);
    return tables
      .filter(({ key, given }) => given !== undefined || signs.some(({ scheduled }) => scheduled.has(key)))
      .map(({ key, given, usual }) => ({ key, command: key + (given ?? usual) }));
  }

  /** Most signs take a picture only in the size of its file. */
  private fitted({ layout = [] }: Sign, file: SignFile): SignFile {
    if (file.width === undefined || !this.managed || has(this.model, "smallerPictures")) return file;
    const entry = findEntry(layout, file);
    if (!entry || !holds(layout, file)) return file;
    const hasSize = (picture: SignFile): boolean => picture.width === entry.width && picture.height === entry.height;
    const known = this.padded.get(file) ?? file;
    if (hasSize(known)) return known;
    const picture = hasSize(file) ? file : padPicture(file, entry);
    this.padded.set(file, picture);
    return picture;
  }

  /** Blanks for the files that a text calls and nobody fills. They may hold what was removed, or other software's. */
  private orphans({ header, layout = [] }: Sign, content: SignContent): SignFile[] {
    if (!this.managed || content.kind !== "text") return [];
    const called = layout.filter(
      (entry) => !entry.isCanvas && !findEntry(content.files, entry) && callsFile(content, entry),
    );
    return called
      .filter((entry) => !this.signs.contentsOn(header).some(({ files }) => findEntry(files, entry)))
      .map((entry) =>
        entry.kind === "string" ? { kind: entry.kind, label: entry.label, data: "" } : this.dark(entry),
      );
  }

  private blankFiles(sign: Sign, { kind, label, blanks }: SignContent): SignFile[] {
    if (kind !== "picture") {
      const file = { kind, label, data: kind === "text" && this.managed ? BLANK : "" };
      return !this.managed || hasRoom(sign, file) ? [file] : [];
    }
    const entry = sign.layout?.find((file) => file.label === label && file.width !== undefined);
    const turn: SignFile[] = blanks === undefined ? [] : [{ kind: "text", label: blanks, data: BLANK }];
    return [...turn.filter((file) => hasRoom(sign, file)), ...(entry ? [this.dark(entry)] : [])];
  }

  private dark(entry: Allocation): SignFile {
    return pictureFile(has(this.model, "smallerPictures") ? { ...entry, width: 1, height: 1 } : entry, []);
  }
}
