/** What a link does unasked: keeping the clock in step, and noticing a sign that has lost its memory. */
import { toError } from "../../base/errors";
import type { Job, Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { decodeTable, fileKey, readCommand } from "../codec/files";
import { BROADCAST } from "../codec/tables/codes";
import { COMMAND_CODES, READ } from "../codec/tables/commands";
import { clockCommands } from "../commands/encode";
import { resolveModel, type AlphaSettings } from "../settings";
import type { SignReconciler } from "./reconciler";
import type { Session } from "./session";
import type { Sign } from "./signs";

/** A sign that refuses every write must not be erased again and again. */
const REFUSAL_CHECKS = 60_000;
const SHORTEST_REFRESH = 100;

export class Upkeep {
  private clockTimer: NodeJS.Timeout | undefined;
  private readonly refreshTimer: NodeJS.Timeout | undefined;
  private refusedAt = -Infinity;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly session: Session,
    private readonly reconciler: SignReconciler,
  ) {
    if (settings.refresh > 0)
      this.refreshTimer = setInterval(
        () => {
          this.check(true);
        },
        Math.max(settings.refresh, SHORTEST_REFRESH),
      );
    reconciler.onRefusal = () => {
      if (performance.now() - this.refusedAt < REFUSAL_CHECKS) return;
      this.refusedAt = performance.now();
      this.check(false);
    };
  }

  /** After an outage: the sign may have been without power. */
  restore(): void {
    this.check(false);
    this.syncClock();
  }

  close(): void {
    clearTimeout(this.clockTimer);
    clearInterval(this.refreshTimer);
  }

  private syncClock(): void {
    if (!this.settings.syncClock) return;
    clearTimeout(this.clockTimer);
    // Clocks go forward and back on the hour, and the sign takes no seconds.
    const now = new Date();
    this.clockTimer = setTimeout(
      () => {
        this.syncClock();
      },
      ((59 - now.getMinutes()) * 60 + 61 - now.getSeconds()) * 1000,
    );
    this.submit("Setting the clock", async (wire) => {
      for (const command of clockCommands(new Date(), resolveModel(this.settings)))
        await this.session.transmit(wire, BROADCAST, [command], { noSideEffects: true });
    });
  }

  /** With `everything`, signs that were never configured are checked too, by reading a file back. */
  private check(everything: boolean): void {
    const signs = (): Sign[] =>
      [...this.reconciler.signs.all.values()].filter(({ layout }) => everything || layout?.length);
    if (signs().length === 0) return;
    this.submit("Checking the memory", async (wire) => {
      for (const sign of signs()) {
        if (sign.configuring || !(await this.hasForgotten(wire, sign))) continue;
        this.link.warn(`The sign at ${sign.header} has lost its memory, and is being restored.`);
        if (sign.layout) this.reconciler.signs.erased(sign.header, []);
        this.reconciler.restore(sign.header);
        this.syncClock();
      }
    });
  }

  /** Silence tells nothing: the cable may be one-way. */
  private async hasForgotten(wire: Wire, { header, layout, written }: Sign): Promise<boolean> {
    // A sign that has lost its memory still has file A, so a table of that alone proves nothing.
    if (layout?.some((entry) => fileKey(entry) !== "text/A")) {
      const table = await this.session.tryRead(wire, header, READ.memory);
      const found = table && decodeTable(table[0].slice(2));
      const isThere = (wanted: (typeof layout)[number]): boolean =>
        wanted.kind === "large" ||
        Boolean(
          found?.some(
            ({ kind, label, size = 0 }) => kind === wanted.kind && label === wanted.label && size >= (wanted.size ?? 0),
          ),
        );
      return found !== undefined && !layout.every(isThere);
    }
    const text = [...written.values()].find(
      (command) => command.startsWith(COMMAND_CODES.writeText) && command.length > 2,
    );
    const reply = text && (await this.session.tryRead(wire, header, readCommand({ kind: "text", label: text[1] })));
    return Array.isArray(reply) && reply[0].replaceAll("\0", "") !== text;
  }

  /** The label is the job's place, so an outage holds one of each and not a backlog. */
  private submit(label: string, work: (wire: Wire) => Promise<void>): void {
    if (this.link.closed || this.link.queue.has(label)) return;
    const job: Job = {
      label,
      place: label,
      size: 0,
      internal: true,
      run: (wire) => work(wire).then((): Outcome => ({ delivery: "sent" })),
    };
    this.link.submit(job).catch((error: unknown) => {
      this.link.warn(`${label} failed: ${toError(error).message}`);
    });
  }
}
