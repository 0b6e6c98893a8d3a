/** The opening of a TN3270 connection (RFC 1576), from either end. */
import { VERBS, type TelnetSignal } from "./frame";
import { lookUp } from "../../base/util";
import { DEFAULT_SIZE, describeSize, SIZES_3270, type Model, type Size } from "../models";

const BINARY = 0x00;
const TERMINAL_TYPE = 0x18;
const END_OF_RECORD = 0x19;
const IS = 0;
const SEND = 1;
const BOTH_WAYS = [END_OF_RECORD, BINARY].flatMap((option) => [VERBS.do, VERBS.will].map((verb) => ({ verb, option })));

/** For each verb from the other end, the one that goes with it on the same option and the one that turns it down. */
const ANSWERS = {
  [VERBS.will]: { yes: VERBS.do, no: VERBS.dont },
  [VERBS.wont]: { yes: VERBS.do, no: undefined },
  [VERBS.do]: { yes: VERBS.will, no: VERBS.wont },
  [VERBS.dont]: { yes: VERBS.will, no: undefined },
};

/** RFC 860. A client answers it, with a yes or a no, once it has dealt with everything that came before. */
export const TIMING_MARK = { verb: VERBS.do, option: 0x06 };

export const answersTimingMark = (signal: TelnetSignal): boolean =>
  "verb" in signal && signal.option === TIMING_MARK.option && [VERBS.will, VERBS.wont].includes(signal.verb);

function terminalType(model: Model): string {
  const number = Object.keys(SIZES_3270).find((each) => describeSize(SIZES_3270[each]) === describeSize(model));
  return number ? `IBM-3279-${number}-E` : "IBM-DYNAMIC";
}

/** The options that one end wants. Only changes are answered, so that two ends never echo each other for ever. */
class Options {
  private readonly entries: { verb: number; option: number; said?: boolean; agreed?: boolean; refused?: boolean }[];

  constructor(terminalTypeVerb: number) {
    this.entries = [{ verb: terminalTypeVerb, option: TERMINAL_TYPE }, ...BOTH_WAYS.map((entry) => ({ ...entry }))];
  }

  get agreed(): boolean {
    return this.entries.every(({ agreed }) => agreed);
  }

  get refused(): boolean {
    return this.entries.some(({ refused }) => refused);
  }

  hasAgreed(wanted: number): boolean {
    return this.entries.every(({ option, agreed }) => option !== wanted || agreed);
  }

  /** Asks for those of these options that have not been spoken of. */
  ask(options: readonly number[], only?: number): TelnetSignal[] {
    const unsaid = this.entries.filter(
      ({ verb, option, said }) => !said && options.includes(option) && verb === (only ?? verb),
    );
    for (const entry of unsaid) entry.said = true;
    return unsaid.map(({ verb, option }) => ({ verb, option }));
  }

  answer(verb: number, option: number): TelnetSignal[] {
    const { yes, no } = ANSWERS[verb];
    const entry = this.entries.find((candidate) => candidate.verb === yes && candidate.option === option);
    if (!entry) return no === undefined ? [] : [{ verb: no, option }];
    entry.agreed = no !== undefined;
    entry.refused = !entry.agreed;
    return entry.agreed ? this.ask([option], yes) : [];
  }
}

export class HostNegotiation {
  /** As the client names itself, such as `IBM-3279-2-E`. */
  type: string | undefined;
  /** The name that its user has given it, as in `IBM-3278-2@DOCK7`. */
  station: string | undefined;
  private readonly options = new Options(VERBS.do);
  private hasAskedType = false;

  /** The size that the type names. A query says it better. */
  get size(): Size {
    return lookUp(SIZES_3270, this.type?.split("-").at(2) ?? "") ?? DEFAULT_SIZE;
  }

  /** Whether the client takes colours, highlights and queries. */
  get extended(): boolean {
    return /-E$|^IBM-DYNAMIC$/.test(this.type ?? "");
  }

  get done(): boolean {
    return this.type !== undefined && this.options.agreed;
  }

  get isNo3270(): boolean {
    return this.options.refused || this.type?.startsWith("IBM-") === false;
  }

  start(): TelnetSignal[] {
    return this.options.ask([TERMINAL_TYPE]);
  }

  answer(signal: TelnetSignal): TelnetSignal[] {
    const answers = "verb" in signal ? this.answerOption(signal.verb, signal.option) : [];
    if ("subnegotiation" in signal) this.readType(signal.subnegotiation);
    if (this.type === undefined) return answers;
    // Some clients answer only one step for each read, so each waits for the answer to the one before.
    return [...answers, ...this.options.ask([this.options.hasAgreed(END_OF_RECORD) ? BINARY : END_OF_RECORD])];
  }

  private answerOption(verb: number, option: number): TelnetSignal[] {
    const answers = this.options.answer(verb, option);
    if (this.hasAskedType || verb !== VERBS.will || option !== TERMINAL_TYPE) return answers;
    this.hasAskedType = true;
    return [...answers, { subnegotiation: Buffer.of(TERMINAL_TYPE, SEND) }];
  }

  private readType(subnegotiation: Buffer): void {
    if (this.type !== undefined || subnegotiation[0] !== TERMINAL_TYPE || subnegotiation[1] !== IS) return;
    const named = /^([\w-]*)(?:@([!-~]{1,64}))?/.exec(subnegotiation.toString("latin1", 2));
    this.type = named?.[1].toUpperCase();
    this.station = named?.[2];
  }
}

/** Gives the function with which a colour terminal of the model's size answers its host. */
export function clientNegotiation(model: Model): (signal: TelnetSignal) => TelnetSignal[] {
  const options = new Options(VERBS.will);
  return (signal) => {
    if ("verb" in signal) return options.answer(signal.verb, signal.option);
    if ("command" in signal || !signal.subnegotiation.equals(Buffer.of(TERMINAL_TYPE, SEND))) return [];
    return [{ subnegotiation: Buffer.of(TERMINAL_TYPE, IS, ...Buffer.from(terminalType(model))) }];
  };
}
