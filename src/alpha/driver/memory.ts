/**
 * Managed memory: asks a sign what table it has, and gives it a new one. Each call sends at most one frame.
 *
 *     inspecting:  pool -> table -> (large pictures) -> (run sequence)      a silent sign ends this at once
 *     erasing:     gathering needs -> clear -> (large pictures) -> table -> inspecting, to see that it took
 */
import { EventEmitter } from "node:events";
import { PlacardError } from "../../base/errors";
import type { Wire } from "../../link/wire";
import { decodeLargeTable, decodeTable, encodeTable, type Allocation, type SignFile } from "../codec/files";
import { overlaps } from "../codec/header";
import { CLEAR_MEMORY, READ, WRITE } from "../codec/tables/commands";
import { isAlert, type SignContent } from "../content/content";
import { SMALL_POOL, type Model } from "../models";
import { isPoolGiven, resolveModel, type AlphaSettings } from "../settings";
import { listExpected, type ExpectedFiles } from "./expected-files";
import { checkFit, findEntry, leastCost, planLayout } from "./memory-plan";
import type { Session } from "./session";
import { hasRoom, SEQUENCE_KEY, timedFiles, type Sign, type Signs } from "./signs";

/** An erase waits until no new need has come for this long, so that nodes which start together share it. */
const GATHER = 300;
const GATHER_LIMIT = 3000;
/** What a sign has said within this time need not be asked again before an erase. */
const RECENT = 5000;
/** Part of the pool is left alone, since what a file costs was measured on two signs only. */
const POOL_SHARE = 0.97;
/**
 * A table that is missing as soon as it has been sent was refused. One that is missing after a silence may just have been
 * missed, and counts for less. At `limit` the sign is not erased again.
 */
const FAILURES = { refused: 3, missed: 1, limit: 9 };

interface Inspection {
  /** The questions that are left. */
  questions: string[];
  table?: Allocation[];
  largeTable?: Allocation[];
  freeBytes?: number;
}

interface Progress {
  inspection?: Inspection;
  inspectedAt?: number;
  /** Set from the clear until the table. */
  erasing?: { old: Allocation[]; largeTable: string };
  /** Set until a table has been seen on the sign: what it will count as if it is not there. */
  unproven?: "refused" | "missed";
  failures: number;
}

interface MemoryHost {
  /** Resolves when the tables are on disk. */
  save(): Promise<void>;
  /** The table under this header has changed, so all its content must be written again. */
  rewrite(header: string): void;
}

export class SignMemory extends EventEmitter<{ lost: [header: string]; gaveUp: [header: string] }> {
  /** How many pictures are being decoded. They will need memory too. */
  preparing = 0;
  /** What the flow's forms say that it will need. */
  expected: ExpectedFiles[] = [];
  private readonly model: Model;
  private readonly progress = new WeakMap<Sign, Progress>();
  private gathering: { since: number; latest: number } | undefined;

  constructor(
    private readonly settings: AlphaSettings,
    private readonly signs: Signs,
    private readonly session: Session,
    private readonly host: MemoryHost,
  ) {
    super();
    this.model = resolveModel(settings);
  }

  /** The bytes that every sign under a header has. What a sign reports counts, unless the link's own figure is lower. */
  pool(header: string): number {
    const reported = this.signs.coveredBy(header).flatMap(({ pool }) => pool ?? []);
    const isGuessed = this.signs.all.get(header)?.pool === undefined;
    return Math.min(...reported, isGuessed || isPoolGiven(this.settings) ? this.model.pool : Infinity);
  }

  hasGivenUp(header: string): boolean {
    return this.failures(header) >= FAILURES.limit;
  }

  isErasing(sign: Sign): boolean {
    return this.progressFor(sign).erasing !== undefined;
  }

  /** Whether the sign's table is being replaced, under its own header or another. */
  isInFlux({ header }: Sign): boolean {
    return this.signs.overlapping(header).some((sign) => this.isErasing(sign));
  }

  /** Notes that new content will need a table. */
  expectErase(): void {
    const now = performance.now();
    const { since = now, latest = now } = this.gathering ?? {};
    this.gathering = { since: now - latest < GATHER_LIMIT ? since : now, latest: now };
  }

  /** Forgets where an erase had got to, and has the sign asked before it is trusted again. */
  distrust(sign: Sign): void {
    this.progressFor(sign).erasing = undefined;
    this.startInspection(sign);
  }

  /** The flow has erased these signs itself. */
  startAfresh(header: string): void {
    for (const sign of this.signs.coveredBy(header)) this.progress.delete(sign);
    for (const sign of this.signs.overlapping(header)) this.progressFor(sign).erasing = undefined;
  }

  startInspection(sign: Sign): void {
    this.progressFor(sign).inspection = { questions: [READ.pool] };
  }

  isInspectionDue(sign: Sign): boolean {
    const { inspection, inspectedAt } = this.progressFor(sign);
    return inspection !== undefined || inspectedAt === undefined;
  }

  /** Asks the next question of an inspection. */
  async inspect(wire: Wire, sign: Sign): Promise<void> {
    const progress = this.progressFor(sign);
    const inspection = progress.inspection ?? { questions: [READ.pool] };
    progress.inspection = inspection;
    const [question] = inspection.questions;
    if (question === READ.pool) await this.askPool(wire, sign, inspection);
    else {
      const reply = await this.session.ask(wire, sign.header, question);
      if (question === READ.memory && reply) inspection.table = decodeTable(reply.slice(question.length));
      if (question === READ.pictureMemory && reply) {
        inspection.largeTable = decodeLargeTable(reply.slice(question.length));
      }
      if (question === READ.runSequence && reply) sign.written.set(SEQUENCE_KEY, reply);
    }
    inspection.questions.shift();
    if (inspection.questions.length > 0 || progress.inspection !== inspection) return;
    progress.inspection = undefined;
    progress.inspectedAt = performance.now();
    if (inspection.table) this.compare(sign, inspection.table, inspection);
    else if (progress.unproven) progress.unproven = "missed";
  }

  /** Takes the next step towards a table that holds `content`. Gives the milliseconds until the next. */
  async erase(wire: Wire, content: SignContent): Promise<number> {
    const sign = this.signs.get(content.header);
    const progress = this.progressFor(sign);
    if (progress.erasing) {
      await this.sendTable(wire, sign, progress.erasing);
      return 0;
    }
    const now = performance.now();
    const { since = -Infinity, latest = -Infinity } = this.gathering ?? {};
    if (now - since < GATHER_LIMIT && (this.preparing > 0 || now - latest < GATHER)) return 50;
    if (now - (progress.inspectedAt ?? -Infinity) > RECENT) {
      this.startInspection(sign);
      return 0;
    }
    this.gathering = undefined;
    if (this.hasGivenUp(sign.header)) throw new PlacardError("REJECTED", describeRefusal(sign.header));
    const affordable = this.affordableFiles(sign);
    if (!content.files.every((file) => affordable.includes(file))) {
      checkFit([...affordable, ...content.files], this.pool(sign.header));
    }
    await this.sendClear(wire, sign);
    return 0;
  }

  private progressFor(sign: Sign): Progress {
    const progress = this.progress.get(sign) ?? { failures: 0 };
    this.progress.set(sign, progress);
    return progress;
  }

  private failures(header: string): number {
    return Math.max(0, ...this.signs.coveredBy(header).map((sign) => this.progressFor(sign).failures));
  }

  private async askPool(wire: Wire, sign: Sign, inspection: Inspection): Promise<void> {
    const reply = await this.session.askPool(wire, sign.header);
    if (!reply || this.isInFlux(sign) || this.settings.memory === "manual") return;
    sign.pool = reply.pool;
    inspection.freeBytes = reply.free;
    inspection.questions.push(READ.memory);
    if (sign.layout?.some(({ kind }) => kind === "large")) inspection.questions.push(READ.pictureMemory);
    if (!sign.written.has(SEQUENCE_KEY) && !this.progressFor(sign).unproven) {
      inspection.questions.push(READ.runSequence);
    }
  }

  /** Keeps our table if the sign has it, and otherwise goes by what the sign has. */
  private compare(sign: Sign, table: Allocation[], { largeTable, freeBytes = 0 }: Inspection): void {
    const progress = this.progressFor(sign);
    const { header, layout } = sign;
    const { unproven } = progress;
    progress.unproven = undefined;
    const isThere = (entry: Allocation): boolean => {
      const found = entry.kind === "large" ? largeTable && findEntry(largeTable, entry) : findEntry(table, entry);
      if (!found) return entry.kind === "large" && !largeTable;
      return (found.size ?? 0) >= (entry.size ?? 0) && found.width === entry.width && found.height === entry.height;
    };
    if (layout?.every(isThere) && (layout.length > 0 || table.length === 0)) {
      if (unproven) progress.failures = 0;
      return;
    }
    sign.layout = withoutSpareMemory(table, freeBytes);
    const foreignTexts = table.length > 1 ? table.filter(({ kind }) => kind === "text") : [];
    for (const key of [...timedFiles(table), ...foreignTexts.map(({ label }) => WRITE.runDays + label)]) {
      sign.scheduled.add(key);
    }
    if (unproven) progress.failures += FAILURES[unproven];
    if (unproven && this.hasGivenUp(header)) this.emit("gaveUp", header);
    else if (!unproven && layout?.length) this.emit("lost", header);
    // A sign that is asked for the first time has lost nothing.
    if (layout) this.host.rewrite(header);
  }

  /** The files of as much wanted content as the pool holds. What is on the sign already comes first. */
  private affordableFiles(sign: Sign): SignFile[] {
    const contents = this.signs.contentsOn(sign.header).filter((content) => !isAlert(content));
    const isNew = (content: SignContent): number => Number(!content.files.every((file) => hasRoom(sign, file)));
    const files: SignFile[] = [];
    for (const content of contents.sort((a, b) => isNew(a) - isNew(b))) {
      if (leastCost([...files, ...content.files]) <= this.pool(sign.header)) files.push(...content.files);
    }
    return files;
  }

  private async sendClear(wire: Wire, sign: Sign): Promise<void> {
    const { header } = sign;
    const overlapping = this.signs.overlapping(header);
    const old = overlapping.flatMap(({ layout = [] }) => layout);
    // Another erase that this one interrupts must start again with its clear.
    for (const other of overlapping) this.progressFor(other).erasing = undefined;
    // Should the power fail from here on, the next start must know that the sign is empty.
    this.signs.erased(header, []);
    await this.host.save();
    await this.session.transmit(wire, header, [CLEAR_MEMORY]);
    this.progressFor(sign).erasing = { old, largeTable: "" };
    this.host.rewrite(header);
  }

  /** The table is planned only now, so that it includes whatever has come since the clear. Large pictures go first. */
  private async sendTable(wire: Wire, sign: Sign, erasing: NonNullable<Progress["erasing"]>): Promise<void> {
    const { header } = sign;
    const layout = this.plan(sign, erasing.old);
    const largeTable = encodeTable(layout.filter(({ kind }) => kind === "large"));
    if (largeTable !== erasing.largeTable) {
      await this.session.transmit(wire, header, [WRITE.pictureMemory + largeTable]);
      erasing.largeTable = largeTable;
      return;
    }
    this.progressFor(sign).erasing = undefined;
    await this.session.transmit(wire, header, [
      WRITE.memory + encodeTable(layout.filter(({ kind }) => kind !== "large")),
    ]);
    this.signs.erased(header, layout);
    for (const covered of this.signs.coveredBy(header)) {
      const answers = this.session.contact(covered.header) === "answering";
      this.progressFor(covered).unproven = answers ? "refused" : "missed";
      if (answers) this.startInspection(covered);
    }
    this.host.rewrite(header);
    await this.host.save();
  }

  private plan(sign: Sign, old: Allocation[]): Allocation[] {
    const { header } = sign;
    const files = this.affordableFiles(sign);
    const expected = this.expected.filter((each) => overlaps(each.header, header));
    const isCalled = (label: string): boolean =>
      this.signs.isCalled(header, label) ||
      this.signs.contentsOn(header).some((content) => content.label === label && content.show === false) ||
      expected.some(({ calledPictures }) => calledPictures.includes(label));
    let budget = this.pool(header);
    // A sign ignores a table that is too large, so a guessed pool is used only as far as the content needs it.
    if (sign.pool === undefined && !isPoolGiven(this.settings)) {
      budget = Math.min(budget, Math.max(SMALL_POOL, 2 * leastCost(files)));
    }
    // Each refusal makes the next table a quarter smaller.
    budget *= POOL_SHARE - this.failures(header) / FAILURES.refused / 4;
    return planLayout({ files, expected: listExpected(expected), isCalled, old }, budget, this.model);
  }
}

export const describeRefusal = (header: string): string =>
  `The sign at ${header} does not take its memory table, and will not be erased again. Raise settle or lower pool on the link, and deploy.`;

/** A sign reports its spare memory as part of its first TEXT file. Only a lone file is sure to have the use of it. */
function withoutSpareMemory(table: readonly Allocation[], freeBytes: number): Allocation[] {
  const first = table.length > 1 ? table.find(({ kind }) => kind === "text") : undefined;
  const { size = 0 } = first ?? {};
  return table.map((entry) => (entry === first && size > freeBytes ? { ...entry, size: size - freeBytes } : entry));
}
