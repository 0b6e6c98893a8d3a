/** The bytes of each node's payload. Without a link there is no Ping, so the settings alone describe the screen. */
import { invalid } from "../../base/errors";
import { requirePermission, type Request } from "../../protocol/request";
import { readWallClock } from "../../text/locale";
import {
  encodeClock,
  encodeDelete,
  encodePower,
  encodeUpdate,
  needsHeader07,
  PING,
  READ_BRIGHTNESS,
  requestFrame,
} from "../codec/encode-requests";
import { assumedScreen, resolveDeviceType, type Screen } from "../codec/screen";
import { ANY } from "../codec/tables/codes";
import { findCard, type Colors } from "../models";
import { addressCode } from "../schema/address";
import type { CommandNamed, CommandPayload } from "../schema/command";
import type { AreaPayload } from "../schema/dynamic-area";
import type { OnbonSettings } from "../settings";
import { isRemoval, toAreaSpec } from "./area-spec";
import { brightnessData } from "./brightness";
import { compose } from "./compose";
import { drawUpdates } from "./pages";
import { testPattern } from "./test-pattern";

/** The areas that a `delete` names, or undefined for all. */
export const areasToDelete = ({ areas }: CommandNamed<"delete">): number[] | undefined =>
  !areas || areas.includes("all") ? undefined : [...new Set(areas.map(Number))];

/** Without a `time`, it is now. */
export const clockData = (time: number | undefined, { timeZone }: OnbonSettings): Buffer =>
  encodeClock(readWallClock(new Date(time ?? Date.now()), timeZone));

/** The data field of a command that is the same on every screen. */
export function commandData(
  payload: Exclude<CommandPayload, { command: "test-pattern" }>,
  settings: OnbonSettings,
  request: Request,
): Buffer {
  switch (payload.command) {
    case "ping":
    case "discover":
      return PING;
    case "read-brightness":
      return READ_BRIGHTNESS;
    case "set-brightness":
      return brightnessData(payload, request.warn);
    case "set-power":
      return encodePower(payload.on);
    case "set-clock":
      return clockData(payload.time, settings);
    case "delete":
      return encodeDelete(areasToDelete(payload));
    case "raw":
      requirePermission(request, "allowDangerous", "raw");
      if (payload.bytes.length < 3) {
        throw invalid("bytes is too short: a data field starts with 01, a group and a command.");
      }
      return payload.bytes;
  }
}

/** With `encodeOnly` there is no link to give the panel's colours, so the form may. */
const screenFor = (settings: OnbonSettings, { form }: Request): Screen =>
  assumedScreen({ ...settings, colors: settings.colors ?? (form.colors as Colors | undefined) });

export function commandFrame(payload: CommandPayload, settings: OnbonSettings, request: Request): Buffer {
  const screen = screenFor(settings, request);
  const data =
    payload.command === "test-pattern"
      ? encodeUpdate(testPattern(screen, payload.ttl), screen)
      : commandData(payload, settings, request);
  const sequence = findCard(screen.deviceType).takesHeader07 && needsHeader07(data) ? 0 : undefined;
  return requestFrame(addressCode(payload.address), data === PING ? ANY : screen.deviceType, data, sequence);
}

export async function areaFrame(payload: AreaPayload, settings: OnbonSettings, request: Request): Promise<Buffer> {
  const spec = toAreaSpec(payload, request);
  const frame = (data: Buffer): Buffer => requestFrame(addressCode(spec.address), resolveDeviceType(settings), data);
  if (isRemoval(spec)) return frame(encodeDelete([spec.area]));
  const screen = screenFor(settings, request);
  // A size that is only assumed is no reason to refuse an area that states its own.
  screen.width = settings.width ?? Math.max(screen.width, spec.left + (spec.width ?? 0));
  screen.height = settings.height ?? Math.max(screen.height, spec.top + (spec.height ?? 0));
  const composition = await compose(spec, screen, { ...settings, warn: request.warn });
  const { pages, fallback, tick } = composition;
  if (tick) request.warn("Without a link, a clock shows the time at which it was encoded.");
  const tiles = await drawUpdates(composition, fallback ? [...pages, fallback] : pages);
  return Buffer.concat(tiles.map((tile) => frame(encodeUpdate(tile, screen))));
}
