/** The opening of a TN3270 connection (RFC 1576), from either end. */
import { nameOf } from "../../base/util";
import { VERBS, type TelnetSignal } from "./frame";
import { describeSize, SIZES_3270, type Model } from "../models";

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

const modelNumber = (model: Model): string => String(nameOf(SIZES_3270, describeSize(model)));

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
  private readonly options = new Options(VERBS.do);
  private hasAskedType = false;

  constructor(private readonly model: Model) {}

  /** Whether the client takes colours, highlights and queries. */
  get extended(): boolean {
    return /-E$|^IBM-DYNAMIC$/.test(this.type ?? "");
  }

  get done(): boolean {
    return this.type !== undefined && this.options.agreed;
  }

  /** Why this client cannot be served, in words for its user. */
  get refusal(): string | undefined {
    const { type, model } = this;
    if (this.options.refused || type?.startsWith("IBM-") === false) {
      return "This port is for 3270 clients, such as x3270.";
    }
    const number = modelNumber(model);
    if (type === undefined || number === "2" || type.split("-").at(2) === number) return undefined;
    return `The screens here are ${describeSize(model)}. Set your 3270 client to model ${number}.`;
  }

  start(): TelnetSignal[] {
    return this.options.ask([TERMINAL_TYPE]);
  }

  answer(signal: TelnetSignal): TelnetSignal[] {
    if ("command" in signal) return [];
    if ("verb" in signal) {
      const answers = this.options.answer(signal.verb, signal.option);
      if (this.hasAskedType || signal.verb !== VERBS.will || signal.option !== TERMINAL_TYPE) return answers;
      this.hasAskedType = true;
      return [...answers, { subnegotiation: Buffer.of(TERMINAL_TYPE, SEND) }];
    }
    const { subnegotiation } = signal;
    if (subnegotiation[0] !== TERMINAL_TYPE || subnegotiation[1] !== IS) return [];
    // A client may add the name of a logical unit, as in IBM-3278-2@LU1.
    this.type ??= /^[\w-]*/.exec(subnegotiation.toString("latin1", 2))?.[0].toUpperCase();
    return this.options.ask([END_OF_RECORD, BINARY]);
  }
}

/** Gives the function with which a colour terminal of the model's size answers its host. */
export function clientNegotiation(model: Model): (signal: TelnetSignal) => TelnetSignal[] {
  const options = new Options(VERBS.will);
  return (signal) => {
    if ("verb" in signal) return options.answer(signal.verb, signal.option);
    if ("command" in signal || !signal.subnegotiation.equals(Buffer.of(TERMINAL_TYPE, SEND))) return [];
    return [{ subnegotiation: Buffer.of(TERMINAL_TYPE, IS, ...Buffer.from(`IBM-3279-${modelNumber(model)}-E`)) }];
  };
}
