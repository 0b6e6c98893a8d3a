/**
 * What a link keeps on disk, so that a restart of Node-RED neither erases nor forgets its signs: the wanted content in
 * `signs.json`, and the memory tables in `tables.json`.
 */
import { createHash } from "node:crypto";
import { z } from "zod";
import { deployKey } from "../../link/deploy-state";
import type { DesiredContent } from "../../link/desired-state";
import type { Link } from "../../link/link";
import { describeTarget } from "../../link/settings";
import { StateFile } from "../../link/state-file";
import { poolCost } from "../codec/files";
import { isAlert, isRemoval, placeKey, type SignContent } from "../content/content";
import { isPoolGiven, resolveModel, type AlphaSettings } from "../settings";
import type { Signs } from "./signs";

const SHAPE = {
  kind: z.enum(["text", "string", "dots", "large"]),
  label: z.string(),
  width: z.number().optional(),
  height: z.number().optional(),
  colors: z.literal([1, 3, 8, "rgb"]).optional(),
};

const SIGN = z.object({
  header: z.string(),
  layout: z.array(z.object({ ...SHAPE, size: z.number().optional(), isCanvas: z.boolean().optional() })).optional(),
  scheduled: z.array(z.string()),
  isUsed: z.boolean(),
  hasPlaylist: z.boolean(),
});

const CONTENT = z.object({
  header: z.string(),
  kind: z.enum(["text", "string", "picture"]),
  label: z.string(),
  files: z.array(z.object({ ...SHAPE, data: z.string(), isExact: z.boolean().optional() })),
  times: z.string().optional(),
  days: z.string().optional(),
  call: z.string().optional(),
  show: z.boolean().optional(),
  expiresAt: z.number().optional(),
  ttl: z.number().optional(),
  blanks: z.string().optional(),
  holder: z.string().optional(),
  rank: z.number().optional(),
});

const TABLES = z.object({
  version: z.literal(1),
  /** The wire that the tables were sent on. On another one there is another sign. */
  target: z.string(),
  signs: z.array(SIGN),
});
type SavedTables = z.output<typeof TABLES>;

/** Version 1 of `signs.json` held the tables too, called a header `to`, and had one alert for each header. */
const VERSION_1 = z.object({
  version: z.literal(1),
  target: z.string(),
  signs: z.array(SIGN.pick({ layout: true, scheduled: true }).extend({ to: z.string() })),
  contents: z.array(
    z.object({ owner: z.string(), content: CONTENT.omit({ header: true }).extend({ to: z.string() }) }),
  ),
});

/** The tables pass to the next link in memory too, since there may be no folder to save them in. */
const TABLES_KEY = deployKey<SavedTables>("sign tables");

/** What the shared mechanism keeps of one place. */
export function describeContent(content: SignContent, owner: string): DesiredContent<SignContent> {
  const { header, kind, label, files, times, days, show } = content;
  const text = JSON.stringify([files, times, days, show]);
  return {
    content,
    owner,
    signature: text.length > 256 ? createHash("sha256").update(text).digest("base64") : text,
    size: text.length,
    label: isAlert(content) ? "Alert" : `${kind} ${label}`,
    priority: isAlert(content) ? "urgent" : "normal",
    // An alert does not wait for a silent sign's next try.
    address: isAlert(content) ? undefined : header,
  };
}

export class SavedSigns {
  /** The `saved` option of the wanted content. */
  readonly contentFile = {
    name: "signs.json",
    version: 2,
    content: CONTENT,
    migrate: (saved: unknown) => this.migrate(saved),
  };
  readonly tables: StateFile<SavedTables>;
  private readonly target: string;
  private migrated: SavedTables | undefined;

  constructor(
    private readonly link: Link,
    private readonly settings: AlphaSettings,
    private readonly signs: Signs,
  ) {
    this.target = `${settings.model} ${settings.transport} ${describeTarget(settings)}`;
    this.tables = new StateFile(link, {
      name: "tables.json",
      schema: TABLES,
      snapshot: () => this.snapshot(),
      isEmpty: (state) => state.signs.length === 0,
    });
  }

  /** Tells `signs` what was known before. Call it once the wanted content has been loaded. */
  load(): void {
    const { target, signs = [] } = this.link.deployState.get(TABLES_KEY) ?? this.tables.load() ?? this.migrated ?? {};
    // A virtual sign starts empty whenever its link does.
    const isSameSign = target === this.target && !this.link.virtual;
    const managed = this.settings.memory === "managed";
    for (const { header, layout, scheduled, isUsed, hasPlaylist } of signs) {
      const sign = Object.assign(this.signs.get(header), {
        isUsed,
        hasPlaylist: hasPlaylist && managed,
        isUntouched: false,
      });
      if (!isSameSign) continue;
      sign.scheduled = new Set(scheduled);
      // A sign ignores a table that is larger than its pool, which the user may have corrected since.
      const isTooLarge = layout && isPoolGiven(this.settings) && poolCost(layout) > resolveModel(this.settings).pool;
      if (managed) sign.layout = isTooLarge ? [] : layout;
    }
    // They must be on disk before the new `signs.json` replaces the old.
    if (this.migrated) void this.tables.save();
  }

  close(): Promise<void> {
    this.link.deployState.set(TABLES_KEY, this.snapshot());
    return this.tables.close();
  }

  private snapshot(): SavedTables {
    const signs = Array.from(this.signs.all.values(), ({ header, layout, scheduled, isUsed, hasPlaylist }) => ({
      header,
      layout,
      scheduled: [...scheduled],
      isUsed,
      hasPlaylist,
    }));
    return { version: 1, target: this.target, signs };
  }

  private migrate(saved: unknown): unknown {
    const { data } = VERSION_1.safeParse(saved);
    if (!data) return saved;
    const signs = data.signs.map(({ to, ...sign }) => ({ header: to, ...sign, isUsed: false, hasPlaylist: false }));
    this.migrated = { version: 1, target: data.target, signs };
    const places = data.contents.map(({ owner, content: { to, ...fields } }, at) => {
      const content: SignContent = { header: to, ...fields };
      if (isAlert(content)) Object.assign(content, { holder: owner, rank: at + 1 });
      return { place: placeKey(content), ...describeContent(content, owner), final: isRemoval(content) };
    });
    return { version: 2, places };
  }
}
