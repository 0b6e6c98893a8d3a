/** What a link does unasked: keeping the clock in step, and noticing a sign that has lost its memory. */
import type { BackgroundJob } from "../../link/background";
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
  private readonly memoryCheck: BackgroundJob;
  private readonly clockSync: BackgroundJob;
  private refusedAt = -Infinity;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly session: Session,
    private readonly reconciler: SignReconciler,
  ) {
    const interval = settings.refresh && Math.max(settings.refresh, SHORTEST_REFRESH);
    link.background("Checking the signs", (wire) => this.check(wire, [...reconciler.signs.all.values()]), { interval });
    this.memoryCheck = link.background("Checking the memory", (wire) => this.check(wire, this.configuredSigns()));
    this.clockSync = link.background("Setting the clock", async (wire) => {
      for (const command of clockCommands(new Date(), resolveModel(settings))) {
        await session.transmit(wire, BROADCAST, [command], { noSideEffects: true });
      }
    });
    reconciler.onRefusal = () => {
      if (performance.now() - this.refusedAt < REFUSAL_CHECKS) return;
      this.refusedAt = performance.now();
      this.memoryCheck.request();
    };
  }

  /** After an outage: the sign may have been without power. */
  restore(): void {
    if (this.configuredSigns().length > 0) this.memoryCheck.request();
    this.syncClock();
  }

  close(): void {
    clearTimeout(this.clockTimer);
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
    this.clockSync.request();
  }

  private configuredSigns(): Sign[] {
    return [...this.reconciler.signs.all.values()].filter(({ layout }) => layout?.length);
  }

  private async check(wire: Wire, signs: readonly Sign[]): Promise<void> {
    for (const sign of signs) {
      if (sign.configuring || !(await this.hasForgotten(wire, sign))) continue;
      this.link.warn(`The sign at ${sign.header} has lost its memory, and is being restored.`);
      if (sign.layout) this.reconciler.signs.erased(sign.header, []);
      this.reconciler.restore(sign.header);
      this.syncClock();
    }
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
}
