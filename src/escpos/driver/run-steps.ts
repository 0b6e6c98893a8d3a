/** Sends the steps of a command, and collects their answers. */
import { PlacardError } from "../../base/errors";
import { Inbox } from "../../link/inbox";
import type { Delivery, Outcome } from "../../link/job";
import { Wire } from "../../link/wire";
import { ACK, ReplyDecoder, type Reply } from "../codec/decode-replies";
import type { Plan, Step } from "../commands/steps";

interface Channel {
  wire: Wire;
  inbox: Inbox<Reply>;
  decoder: ReplyDecoder;
  timeout: number;
  progress: (text: string | undefined) => void;
  extendDeadline: () => boolean;
}

/** The manual does not say whether an ACK comes before the number of the last sector. */
const LAST_SECTORS = [3, 7, 15, 31];

export async function runSteps({ steps, reads = false }: Plan, channel: Channel): Promise<Outcome> {
  const payload = {};
  const unanswered = new Set<Step["answer"]>();
  let delivery: Delivery = "sent";
  try {
    for (const step of steps) {
      // A printer that leaves one optional question unanswered answers no other of that kind.
      if (step.optional && unanswered.has(step.answer)) continue;
      if (step.progress) channel.progress(step.progress);
      const answer = await runStep(step, reads, channel);
      if (!answer) {
        unanswered.add(step.answer);
        continue;
      }
      delivery = "confirmed";
      Object.assign(payload, step.read?.(answer));
    }
  } finally {
    channel.progress(undefined);
  }
  return Object.keys(payload).length > 0 ? { delivery, payload } : { delivery };
}

async function runStep(step: Step, noSideEffects: boolean, channel: Channel): Promise<Buffer | undefined> {
  const { bytes, meaning, answer, optional, retries = 0 } = step;
  const { wire, inbox, decoder, extendDeadline } = channel;
  if (!answer) {
    await wire.send(bytes, meaning, { extendDeadline });
    return undefined;
  }
  const expectation = typeof answer === "object" ? answer : undefined;
  const match = (reply: Reply): Reply | undefined => {
    if (reply.kind === (expectation ? "expected" : answer)) return reply;
    if (expectation?.first !== ACK) return undefined;
    return reply.kind === "nak" || (expectation.length === 2 && LAST_SECTORS.includes(reply.bytes[0]))
      ? reply
      : undefined;
  };
  const options = { inbox, match, noSideEffects, timeout: Math.max(step.timeout ?? 0, channel.timeout) };
  for (let attempt = 0; attempt <= retries; attempt++) {
    decoder.expect(expectation);
    try {
      const reply = await wire[optional ? "tryRequest" : "request"](bytes, meaning, options);
      if (reply?.kind !== "nak") return reply?.bytes;
      if (optional) return undefined;
    } finally {
      decoder.expect(undefined);
    }
  }
  const remedy = "It stays in download mode: download the firmware again, or send reboot.";
  throw new PlacardError("REJECTED", `The printer refused "${meaning}" (tries: ${retries + 1}). ${remedy}`);
}
