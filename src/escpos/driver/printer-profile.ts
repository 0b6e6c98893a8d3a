/** What has been learnt about a printer. All of it outlasts a deploy, and the questions that it answers a restart. */
import { randomInt } from "node:crypto";
import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { errorCode, toError } from "../../base/errors";
import { keysOf } from "../../base/util";
import type { Link } from "../../link/link";
import { describeTarget } from "../../link/settings";
import { writeDurably } from "../../link/storage";
import type { EscposSettings } from "../settings";
import { QUESTIONS } from "../codec/status";

const ASKED = [...keysOf(QUESTIONS), "end"] as const;
const FILE = z.object({ version: z.literal(1), printer: z.string(), answers: z.array(z.enum(ASKED)) });

export interface Knowledge {
  /** Whether it answers each question. One that it has never answered is not waited for twice. */
  answers: Partial<Record<(typeof ASKED)[number], boolean>>;
  /** How many bytes it may still be waiting for, after a job that was cut off. */
  debris: number;
  lastId: number;
}

export class KnowledgeStore {
  readonly known: Knowledge;
  /** Resolves once `known` has what the file had. Never rejects. */
  readonly ready: Promise<void>;
  /** Tells this printer from another that the link once led to. */
  private readonly printer: string;
  private readonly path: string | undefined;
  /** The answers that were last read or written. */
  private saved = "";
  private lastWrite: Promise<void>;

  constructor(
    private readonly link: Link,
    settings: EscposSettings,
  ) {
    const printer = `${settings.model} ${settings.confirm} ${describeTarget(settings)}`;
    const earlier = link.deployState.get("printer") as { printer: string; known: Knowledge } | undefined;
    this.printer = printer;
    this.known = earlier?.printer === printer ? earlier.known : { answers: {}, debris: 0, lastId: randomInt(10_000) };
    link.deployState.set("printer", { printer, known: this.known });
    this.path = link.virtual || link.directory === undefined ? undefined : join(link.directory, "printer.json");
    this.ready = this.load().catch((error: unknown) => {
      if (errorCode(error) === "ENOENT") return;
      link.warn(`${this.path ?? ""} cannot be read, so whether the printer answers will be learnt afresh.`);
    });
    this.lastWrite = this.ready;
  }

  /** Writes the file if the printer has answered something new. Silence is not kept: it may only have been off. */
  async save(): Promise<void> {
    await this.ready;
    const { path, printer } = this;
    const answers = ASKED.filter((name) => this.known.answers[name]);
    if (path !== undefined && answers.join() !== this.saved) {
      this.saved = answers.join();
      this.lastWrite = this.lastWrite
        .then(() => writeDurably(path, JSON.stringify({ version: 1, printer, answers })))
        .catch((error: unknown) => {
          this.link.warn(`That the printer answers will be forgotten at a restart: ${toError(error).message}`);
        });
    }
    await this.lastWrite;
  }

  private async load(): Promise<void> {
    if (this.path === undefined) return;
    const { printer, answers } = FILE.parse(JSON.parse(await readFile(this.path, "utf8")));
    if (printer !== this.printer) {
      await rm(this.path);
      return;
    }
    for (const name of answers) this.known.answers[name] = true;
    this.saved = answers.join();
  }
}
