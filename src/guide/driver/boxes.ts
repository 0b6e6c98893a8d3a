/** The record of each `select` on a link. It outlasts a deploy, and the two configurations also a restart. */
import { z } from "zod";
import { deployKey } from "../../link/deploy-state";
import type { Link } from "../../link/link";
import { StateFile } from "../../link/state-file";
import { object } from "../../schema/fields";
import { matchesPattern } from "../codec/frame";
import { createRecord, invalidate, invalidateListings, type BoxRecord } from "../listings/feed/box-record";
import {
  CONFIGURATION_FIELDS,
  DEFAULT_CONFIGURATION,
  DEFAULT_NEW_LOOK,
  NEW_LOOK_FIELDS,
} from "../schema/configuration";

const MAX_RECORDS = 256;
const RECORDS = deployKey<Map<string, BoxRecord>>("boxes");

/** Only the settings that are not at their default. */
const SETTINGS = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
const SAVED = z.object({
  version: z.literal(1),
  boxes: z.array(z.object({ select: z.string(), configuration: SETTINGS, newLook: SETTINGS })),
});
type Saved = z.output<typeof SAVED>;
type Settings = z.output<typeof SETTINGS>;

const differences = (values: Settings, defaults: Settings): Settings =>
  Object.fromEntries(
    Object.keys(defaults).flatMap((name) => (values[name] === defaults[name] ? [] : [[name, values[name]]])),
  );

/** Whether one box may answer to both. */
export const overlaps = (a: string, b: string): boolean => matchesPattern(a, b) || matchesPattern(b, a);

export class Boxes {
  private readonly records: Map<string, BoxRecord>;
  private readonly file: StateFile<Saved>;

  constructor(link: Link) {
    this.records = link.deployState.getOrCreate(RECORDS, () => new Map<string, BoxRecord>());
    this.file = new StateFile(link, {
      name: "boxes.json",
      schema: SAVED,
      snapshot: () => this.snapshot(),
      isEmpty: ({ boxes }) => boxes.length === 0,
    });
    for (const { select, configuration, newLook } of this.file.load()?.boxes ?? []) {
      if (this.records.has(select)) continue;
      const record = this.recordFor(select);
      record.configuration = object(CONFIGURATION_FIELDS).safeParse(configuration).data ?? DEFAULT_CONFIGURATION;
      record.newLook = object(NEW_LOOK_FIELDS).safeParse(newLook).data ?? DEFAULT_NEW_LOOK;
    }
  }

  readonly recordFor = (select: string): BoxRecord => {
    const { records } = this;
    const record = records.get(select) ?? createRecord();
    // The one that was used longest ago makes room.
    records.delete(select);
    for (const old of records.keys()) if (records.size >= MAX_RECORDS) records.delete(old);
    records.set(select, record);
    return record;
  };

  invalidateAll(): void {
    this.records.forEach(invalidate);
  }

  /** Listings for one `select` also reach the boxes of another that overlaps it. */
  invalidateOverlapping(select: string): void {
    for (const [other, record] of this.records) {
      if (other !== select && overlaps(other, select)) invalidateListings(record);
    }
  }

  configurationChanged(select: string): void {
    this.file.changed(select);
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private snapshot(): Saved {
    const boxes = Array.from(this.records, ([select, record]) => ({
      select,
      configuration: differences(record.configuration, DEFAULT_CONFIGURATION),
      newLook: differences(record.newLook, DEFAULT_NEW_LOOK),
    }));
    const changed = boxes.filter(
      ({ configuration, newLook }) => Object.keys({ ...configuration, ...newLook }).length > 0,
    );
    return { version: 1, boxes: changed.sort((a, b) => a.select.localeCompare(b.select)) };
  }
}
