/**
 * One terminal's wait for the answer to a key, and the rule that tells an answer from a refresh, such as a clock's tick.
 * An answer draws the form afresh and unlocks the keyboard. A refresh changes texts, and leaves the wait as it is.
 *
 * A message that descends from the key's own is the answer: it has the same `_msgid` or `placard.turn`. A flow may also
 * answer with a new message, as after a round trip over MQTT. One that arrives during the wait is judged in this order:
 *
 *     it changes an input field's value                      answer, unless it is a home screen that ticks
 *     it is for the home screen, for many, or has `ifScreen`  refresh
 *     its node has answered with a key's own message before   refresh
 *     its node has refreshed this form unasked                refresh
 *     it changes nothing, or its node is known to answer so   answer
 *     otherwise                                               refresh, and the answer if no other follows in a second
 */
import { randomBytes } from "node:crypto";
import { isRecord } from "../../base/util";

/** What marks the message of one key. */
export interface Turn {
  turn: number;
  messageId: string;
}

/** A message for a terminal, as far as this rule goes. */
export interface Sender {
  /** The node. */
  owner: string;
  message: Readonly<Record<string, unknown>>;
  /** It names this terminal alone, and sets no condition. */
  isPersonal: boolean;
}

/** How each node of the link has been seen to answer. */
export type AnswerStyles = Map<string, "with-the-key's-message" | "with-a-new-message">;

interface TurnsHost {
  unlockAfter(): number;
  readonly answerStyles: AnswerStyles;
  timedOut(): void;
  /** The refresh that came during the wait was the answer after all. */
  answeredByRefresh(): void;
}

/** A keyboard locks at each key, so more than a few without an answer come from no operator. */
const MAX_UNANSWERED = 16;
/** How long a message that may be either counts as a refresh, while a clearer answer may still come. */
const ANSWER_GRACE = 1000;

let lastTurn = 0;

export class Turns {
  /** The last key, until it has had its answer. That may come after the wait has ended. */
  private open: Turn | undefined;
  private unanswered = 0;
  private unlockTimer: NodeJS.Timeout | undefined;
  private graceTimer: NodeJS.Timeout | undefined;
  /** The nodes that have sent the form that is showing again when no key asked for it. */
  private readonly refreshers = new Set<string>();

  constructor(private readonly host: TurnsHost) {}

  /** Counts a key. False if there have been too many. */
  admit(): boolean {
    return ++this.unanswered <= MAX_UNANSWERED;
  }

  /** A key goes to the flow. */
  begin(): Turn {
    this.unlockTimer ??= setTimeout(() => {
      clearTimeout(this.graceTimer);
      this.host.timedOut();
    }, this.host.unlockAfter());
    this.open = { turn: ++lastTurn, messageId: randomBytes(8).toString("hex") };
    return this.open;
  }

  /** The keyboard is free, or the terminal has gone. */
  end(): void {
    clearTimeout(this.unlockTimer);
    clearTimeout(this.graceTimer);
    this.unlockTimer = undefined;
    this.graceTimer = undefined;
    this.unanswered = 0;
  }

  /** Whether the message descends from the key that is still to be answered. */
  descendsFromKey({ message }: Sender): boolean {
    const { open } = this;
    const turn = isRecord(message.placard) ? message.placard.turn : undefined;
    return open !== undefined && (message._msgid === open.messageId || turn === open.turn);
  }

  /** Takes a message that descends from the key for its answer. A key has only one. */
  claim(sender: Sender): boolean {
    if (!this.descendsFromKey(sender)) return false;
    this.host.answerStyles.set(sender.owner, "with-the-key's-message");
    this.open = undefined;
    return true;
  }

  /** Whether a screen is the answer. `change` is the most in which it differs from the one that is showing. */
  isAnswer(sender: Sender, change: "form" | "values" | "texts" | "nothing"): boolean {
    const { owner, isPersonal } = sender;
    if (change === "form") this.refreshers.clear();
    if (this.claim(sender)) return true;
    if (change === "form") return false;
    if (!this.unlockTimer) {
      // While a key is open, this may as well be its late answer.
      if (!this.open) this.refreshers.add(owner);
      return false;
    }
    const answerStyle = this.host.answerStyles.get(owner);
    const isRefresher = this.refreshers.has(owner);
    if (change === "values") return isPersonal || !isRefresher;
    if (!isPersonal || isRefresher || answerStyle === "with-the-key's-message") return false;
    if (change === "nothing" || answerStyle === "with-a-new-message") return true;
    this.graceTimer ??= setTimeout(
      () => {
        this.host.answerStyles.set(owner, "with-a-new-message");
        this.host.answeredByRefresh();
      },
      Math.min(ANSWER_GRACE, this.host.unlockAfter() / 2),
    );
    return false;
  }
}
