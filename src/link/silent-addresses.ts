/** On a line that several devices share, one that is switched off must not cost the others a timeout in every round. */

const FIRST_DELAY = 1000;
const LONGEST_DELAY = 30_000;

interface Silence {
  delay: number;
  /** Set until the address is due for its next try. */
  timer: NodeJS.Timeout | undefined;
}

export class SilentAddresses {
  private readonly silences = new Map<string, Silence>();

  /** `due` is called when an address may be tried again, and `recovered` when one that was silent has answered. */
  constructor(
    private readonly due: () => void,
    private readonly recovered: (address: string) => void,
  ) {}

  /** Whether its last job timed out. A driver may then ask briefly whether it is there, before it sends much. */
  has(address: string): boolean {
    return this.silences.has(address);
  }

  isResting(address: string): boolean {
    return this.silences.get(address)?.timer !== undefined;
  }

  timedOut(address: string): void {
    const before = this.silences.get(address);
    clearTimeout(before?.timer);
    const silence: Silence = {
      delay: Math.min(LONGEST_DELAY, before ? before.delay * 2 : FIRST_DELAY),
      timer: undefined,
    };
    silence.timer = setTimeout(() => {
      silence.timer = undefined;
      this.due();
    }, silence.delay).unref();
    this.silences.set(address, silence);
  }

  answered(address: string): void {
    clearTimeout(this.silences.get(address)?.timer);
    if (this.silences.delete(address)) this.recovered(address);
  }

  /** Makes every address due at once, as when the line has come back. */
  endRests(): void {
    for (const silence of this.silences.values()) {
      clearTimeout(silence.timer);
      silence.timer = undefined;
    }
  }
}
