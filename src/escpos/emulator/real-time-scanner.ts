import { DC4, DLE, ENQ, GS, startsRealTime } from "../codec/real-time";
import type { Model } from "../models";

/** Finds real-time commands in the raw stream, as a printer does: even inside another command's data. */
export class RealTimeScanner {
  private seen: number[] = [];

  constructor(private readonly model: Model) {}

  /** Gives the command that this byte completes. */
  take(byte: number): number[] | undefined {
    const { seen } = this;
    if (seen.length === 0 || (seen.length === 1 && !startsRealTime(this.model.dialect, seen[0], byte))) {
      if (seen.length > 0 || byte === DLE || byte === GS) this.seen = byte === DLE || byte === GS ? [byte] : [];
      return undefined;
    }
    seen.push(byte);
    const [first, second, third] = seen;
    const isEnquiry = first === GS && second === ENQ;
    const isPulse = second === DC4 && third === 1;
    if (!isEnquiry && seen.length < (isPulse ? 5 : 3)) return undefined;
    this.seen = [];
    return seen;
  }
}
