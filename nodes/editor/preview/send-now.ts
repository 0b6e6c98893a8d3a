/** Sends from the editor to a deployed link, and says how that ended. */
import type { SentView } from "../../../src/protocol/views";
import { call, linkPath, messageOf } from "../base/api";
import { confirmFirst, remark } from "../base/dom";
import { say } from "../base/texts";

export interface Sending {
  linkId: string;
  route: "send" | "text";
  body: object;
  /** Paper cannot be taken back. */
  isRealPrinter: boolean;
}

export function send({ linkId, route, body, isRealPrinter }: Sending, outcome: JQuery): void {
  const run = async (): Promise<void> => {
    outcome.empty().append(remark("hint", say("send.sending")));
    const { delivery, warnings, error } = await call<SentView>("POST", linkPath(linkId, route), body).catch(
      (thrown: unknown): SentView => ({ warnings: [], error: messageOf(thrown) }),
    );
    outcome.empty().append(
      remark(delivery === "pending" ? "warning" : "success", delivery && say(`send.${delivery}`)),
      remark("error", error),
      warnings.map((warning) => remark("warning", warning)),
    );
  };
  if (isRealPrinter) confirmFirst(say("send.askFirst"), say("send.print"), () => void run());
  else void run();
}
