/**
 * The markers that tell when a job has ended. Newer Epsons echo an id once the job has printed. The others answer
 * `GS r` once they come to it, and all those answers look alike. They do come in order, so each is credited to the
 * oldest marker that is still owed.
 */
import { CommandDecoder } from "../codec/decode-commands";
import type { Reply } from "../codec/decode-replies";
import { encodeCode, encodeCounted } from "../codec/encode-commands";
import { CODES } from "../codec/tables/commands";
import { STATUS_REQUESTS } from "../codec/tables/operands";
import type { Model } from "../models";
import type { OwedMarker, PrinterProfile } from "./printer-profile";

/** A printer that never answers would make the list grow for ever. */
const MAX_OWED = 100;

export class EndMarkers {
  constructor(
    private readonly profile: PrinterProfile,
    private readonly model: Model,
  ) {}

  /** Oldest first. */
  get owed(): readonly OwedMarker[] {
    return this.profile.markersOwed;
  }

  /** Makes the next marker, which is owed from now on. `printingTime` is that of what goes before it. */
  next(printingTime = 0): { bytes: Buffer; marker: OwedMarker } {
    const { profile } = this;
    if (!this.model.extended) {
      return { bytes: encodeCode("status", [STATUS_REQUESTS.paper]), marker: this.owe({ printingTime }) };
    }
    profile.lastId = (profile.lastId + 1) % 10_000;
    const id = String(profile.lastId).padStart(4, "0");
    return {
      bytes: encodeCounted("process-id", [0x30, 0x30], Buffer.from(id)),
      marker: this.owe({ id, printingTime }),
    };
  }

  /** Raw bytes may hold markers of their own, as a job from other software often does. */
  oweThoseIn(bytes: Buffer): void {
    if (this.model.extended || !bytes.includes(CODES.status.prefix)) return;
    for (const { code, values } of new CommandDecoder(this.model.dialect).push(bytes)) {
      const isMarker = code === "status" && [1, 2, 49, 50].includes(values[0]);
      if (isMarker) this.owe({ printingTime: 0 });
    }
  }

  /** Credits a reply to the marker that it answers, if any. */
  receive({ kind, bytes }: Reply): void {
    const { markersOwed } = this.profile;
    const answers = ({ id }: OwedMarker): boolean =>
      id === undefined ? kind === "byte" : kind === "block" && bytes.toString("latin1") === `\x37\x22${id}\0`;
    const at = markersOwed.findIndex(answers);
    if (at < 0) return;
    markersOwed[at].isAnswered = true;
    // Of several ids, a printer may report only the newest.
    markersOwed.splice(0, at + 1);
  }

  /** Gives up on the answers that are still owed. */
  forget(): void {
    this.profile.markersOwed.length = 0;
  }

  private owe(details: Omit<OwedMarker, "isAnswered">): OwedMarker {
    const { markersOwed } = this.profile;
    const marker = { ...details, isAnswered: false };
    if (markersOwed.push(marker) > MAX_OWED) markersOwed.shift();
    return marker;
  }
}
