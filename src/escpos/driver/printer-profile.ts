/** What has been learnt about a printer. All of it outlasts a deploy, and the questions that it answers a restart. */
import { randomInt } from "node:crypto";
import { z } from "zod";
import { keysOf } from "../../base/util";
import { deployKey } from "../../link/deploy-state";
import { Link } from "../../link/link";
import { describeTarget } from "../../link/settings";
import { StateFile } from "../../link/state-file";
import { QUESTIONS } from "../codec/status";
import type { EscposSettings } from "../settings";

const QUESTION_NAMES = [...keysOf(QUESTIONS), "end"] as const;
const FILE = z.object({ version: z.literal(1), printer: z.string(), answers: z.array(z.enum(QUESTION_NAMES)) });

export type SavedProfile = z.output<typeof FILE>;

/** An end marker that has been sent. */
export interface OwedMarker {
  /** Its process id, if it has one. */
  id?: string;
  /** A guess at the milliseconds that the printer needs for what went just before it. */
  printingTime: number;
  isAnswered: boolean;
}

export interface PrinterProfile {
  /**
   * Whether it answers each status question, and the marker at the `end` of a job. Unset until it has been asked.
   * A question that it has never answered is not waited for a second time.
   */
  answers: Partial<Record<(typeof QUESTION_NAMES)[number], boolean>>;
  /** How many bytes it may still be waiting for, after a job that was cut off inside a command. */
  bytesOwed: number;
  /** The end markers that it has not answered yet, oldest first. */
  markersOwed: OwedMarker[];
  /** The marker of a job that left whole but ended `UNCERTAIN`. If it is answered after all, nothing is left to cut off. */
  uncertainMarker?: OwedMarker;
  /** The process id that ended the last job. */
  lastId: number;
}

const PROFILE = deployKey<{ printer: string; profile: PrinterProfile }>("printer");

/** Gives the link's profile, and the file that keeps its answers. Silence is not kept: the printer may have been off. */
export function openProfile(
  link: Link,
  settings: EscposSettings,
): { profile: PrinterProfile; file: StateFile<SavedProfile> } {
  // Tells this printer from another that the link once led to.
  const printer = `${settings.model} ${settings.confirm} ${describeTarget(settings)}`;
  const earlier = link.deployState.get(PROFILE);
  const profile: PrinterProfile =
    earlier?.printer === printer
      ? earlier.profile
      : { answers: {}, bytesOwed: 0, markersOwed: [], lastId: randomInt(10_000) };
  link.deployState.set(PROFILE, { printer, profile });

  const host = { directory: link.virtual ? undefined : link.directory, warn: link.warn.bind(link) };
  const file = new StateFile(host, {
    name: "printer.json",
    schema: FILE,
    snapshot: () => ({ version: 1 as const, printer, answers: QUESTION_NAMES.filter((name) => profile.answers[name]) }),
    isEmpty: ({ answers }) => answers.length === 0,
  });
  const saved = file.load();
  if (saved?.printer === printer) for (const name of saved.answers) profile.answers[name] = true;
  return { profile, file };
}
