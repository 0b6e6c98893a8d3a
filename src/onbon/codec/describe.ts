/** What a controller says, in words for the wire log. */
import { findCard } from "../models";
import { explainError, type Identity, type Reply } from "./replies";
import { ANY, hexCode } from "./tables/codes";

export function describeIdentity({ deviceType = ANY, width, height, colors }: Partial<Identity>): string {
  const { title } = findCard(deviceType);
  return width && height ? `${title}, ${width} by ${height}, ${colors ?? "unknown colours"}` : title;
}

export function describeReply(reply: Reply): string {
  if (reply.reply === "ack") return "ACK";
  if (reply.reply === "nack") return `NACK: ${explainError(reply.error)}`;
  if (reply.reply === "ping") return `Ping reply: ${describeIdentity(reply.identity ?? {})}`;
  if (reply.reply === "brightness") return `Brightness: level ${reply.level ?? "not given"}, sensor ${reply.sensor}`;
  if (reply.reply === "heartbeat") return `Heartbeat from "${reply.networkId || (reply.barcode ?? "a BX-6M")}"`;
  return reply.reply === "other" ? `Reply ${hexCode(reply.code)}` : "An encrypted reply";
}
