/** Controllers on one line: bytes in, areas and replies out. Where the manual names no error for a fault, it is 18. */
import { localTime } from "../../schema/time-fields";
import { describeBox, overlap, sameBox, type Area } from "../codec/area";
import { levelAt, type Brightness } from "../codec/brightness";
import { decodeAnyFormat, decodeRequest, type Command } from "../codec/decode-requests";
import { encodeFrame, FrameDecoder, type DecodedFrame, type Header } from "../codec/frame";
import { encodeAck, encodeBrightnessReading, encodeIdentity, encodeNack, isReply } from "../codec/replies";
import { assumedScreen, likelyFormat, type Screen } from "../codec/screen";
import { ALL, ANY, BRIGHTEST, hexCode, type ErrorName } from "../codec/tables/codes";
import { MAX_SIZE } from "../limits";
import { findCard, MODELS } from "../models";
import type { OnbonSettings } from "../settings";

export interface Controller {
  address: number;
  screen: Screen;
  /** Each area, with the time of its last update. */
  areas: Map<number, Area & { since: number }>;
  brightness: Brightness;
  on: boolean;
  /** How far its clock is ahead of the host's. */
  clockOffset: number;
}

const FACTORY_ADDRESS = 1;
const MAX_CONTROLLERS = 8;
/** The light sensor stands in an evenly lit hall. */
const SENSOR = 1100;

export const levelNow = ({ brightness, clockOffset }: Controller, now: number): number =>
  levelAt(brightness, localTime(new Date(now + clockOffset)), SENSOR);

export class Emulator {
  readonly controllers: Controller[];
  /** A mirror hears only one side of the conversation, so it learns the real screen from the updates. */
  private readonly learns: boolean;
  private isUntouched = true;

  /** Without an `address`, a controller appears for each one that is used. */
  constructor(
    private readonly settings: OnbonSettings,
    private readonly address: number | undefined,
    private readonly note: (text: string) => void,
  ) {
    this.learns = settings.transport !== "virtual";
    this.controllers = [this.createController(address ?? FACTORY_ADDRESS)];
  }

  /** Opens one connection: it takes the host's bytes and the time, and gives the replies. */
  connect(): (bytes: Uint8Array, now: number) => Buffer[] {
    const decoder = new FrameDecoder();
    return (bytes, now) => decoder.push(bytes).flatMap((decoded) => this.receive(decoded, now));
  }

  /** Areas are in RAM; the brightness is not. */
  losePower(): void {
    for (const controller of this.controllers) {
      controller.areas.clear();
      controller.on = true;
    }
  }

  private createController(address: number): Controller {
    const screen = assumedScreen(this.settings);
    if (screen.deviceType === ANY) screen.deviceType = MODELS[screen.colors === "rgb" ? "bx-5q1" : "bx-5e2"].deviceType;
    return {
      address,
      screen,
      areas: new Map(),
      brightness: { mode: "fixed", level: BRIGHTEST },
      on: true,
      clockOffset: 0,
    };
  }

  private reachedBy(to: number): Controller[] {
    if (to === ANY || to === ALL) return this.controllers;
    const found = this.controllers.filter(({ address }) => address === to);
    if (found.length > 0 || this.address !== undefined || this.controllers.length >= MAX_CONTROLLERS) return found;
    const controller = this.createController(to);
    if (this.isUntouched) this.controllers.pop();
    this.controllers.push(controller);
    this.controllers.sort((a, b) => a.address - b.address);
    return [controller];
  }

  private receive(decoded: DecodedFrame, now: number): Buffer[] {
    if (decoded.kind === "damaged") {
      this.note(`A frame was dropped: ${decoded.reason}.`);
      const { header } = decoded;
      // A damaged address must not bring a new controller into being.
      const controller = this.controllers.find(({ address }) => header?.to === address || header?.to === ANY);
      return header && controller ? [replyFrame(controller, header, encodeNack("bad-checksum"))] : [];
    }
    if (decoded.kind !== "frame") return [];
    const { to, data } = decoded;
    if (
      decoded.sequence !== undefined &&
      !this.learns &&
      !findCard(this.controllers[0].screen.deviceType).takesHeader07
    ) {
      this.note("A frame was dropped: it has the header 07, which is the sixth generation's.");
      return [];
    }
    if (decoded.encrypted || isReply(data)) {
      this.note("A frame was dropped: it is encrypted, or is itself a reply.");
      return [];
    }
    const reached = this.reachedBy(to);
    this.isUntouched = false;
    if (reached.length === 0) this.note(`A frame was dropped: no controller has the address ${to}.`);
    if (reached.length > 1 && to === ANY) {
      this.note("Several controllers took a frame for any. Real ones would collide.");
    }
    const replies = reached.map((controller) => replyFrame(controller, decoded, this.answer(controller, decoded, now)));
    return to === ALL || data[0] === 0 ? [] : replies.slice(0, 1);
  }

  private answer(controller: Controller, { deviceType, data }: Header & { data: Buffer }, now: number): Buffer {
    const { screen } = controller;
    if (!this.learns && deviceType !== ANY && deviceType !== screen.deviceType) {
      return this.refuse(
        "wrong-controller-type",
        `it is for type ${hexCode(deviceType)}, not ${hexCode(screen.deviceType)}`,
      );
    }
    const commands = this.learns
      ? decodeAnyFormat(data, likelyFormat(this.settings, deviceType))
      : decodeRequest(data, screen);
    const replies = commands.map((command) => this.applyCommand(controller, command, now));
    return replies.find((reply) => !reply.equals(encodeAck())) ?? replies[0];
  }

  private applyCommand(controller: Controller, command: Command, now: number): Buffer {
    const { screen, areas } = controller;
    switch (command.command) {
      case "invalid":
        return this.refuse(command.error, command.reason);
      case "update":
        return this.update(controller, command, now);
      case "ping": {
        const own = { firmware: "VIRTUAL", configured: true, baudCode: 1, brightness: levelNow(controller, now) };
        const { pixelFormat } = this.settings;
        const width = screen.width + screen.hiddenColumns;
        return encodeIdentity({
          ...screen,
          ...own,
          width,
          pixelFormat: screen.colors === "rgb" ? pixelFormat : undefined,
          address: controller.address,
          on: controller.on,
        });
      }
      case "read-brightness":
        return encodeBrightnessReading({
          sensor: SENSOR,
          mode: controller.brightness.mode,
          level: levelNow(controller, now),
        });
      case "delete":
        for (const area of command.areas === "all" ? [...areas.keys()] : command.areas) areas.delete(area);
        return encodeAck();
      case "set-brightness":
        controller.brightness = command;
        return encodeAck();
      case "set-clock":
        controller.clockOffset = new Date(command.time.replace(" ", "T")).getTime() - now;
        this.note(`The clock was set to ${command.time}.`);
        return encodeAck();
      case "set-power":
        controller.on = command.on;
        return encodeAck();
    }
  }

  private update({ screen, areas }: Controller, update: Extract<Command, { command: "update" }>, now: number): Buffer {
    const area = { ...update, left: update.left - screen.hiddenColumns };
    const right = area.left + area.width;
    const bottom = area.top + area.height;
    if (this.learns) {
      screen.colors = area.colors;
      screen.width = this.settings.width ?? Math.min(MAX_SIZE.width, Math.max(screen.width, right));
      screen.height = this.settings.height ?? Math.min(MAX_SIZE.height, Math.max(screen.height, bottom));
    }
    if (right > screen.width || bottom > screen.height) {
      const reason = `area ${area.area} is ${describeBox(area)}, off a screen of ${screen.width} by ${screen.height}`;
      return this.refuse("bad-screen-parameter", reason);
    }
    for (const [id, old] of areas) {
      if (id === area.area ? sameBox(old, area) : !overlap(old, area)) continue;
      const fault = id === area.area ? "moved without being deleted first" : `overlaps area ${id}`;
      this.note(`Area ${area.area} ${fault}. A real screen may show garbage.`);
    }
    if (area.playMode !== "exclusive") {
      this.note(
        `Area ${area.area} is shown as if a stored program were playing. Without one, a real screen stays dark.`,
      );
    }
    areas.set(area.area, { ...area, since: now });
    return encodeAck();
  }

  private refuse(error: ErrorName, reason: string): Buffer {
    this.note(`A request was refused: ${reason}.`);
    return encodeNack(error);
  }
}

const replyFrame = ({ address, screen }: Controller, request: Header, data: Buffer): Buffer =>
  encodeFrame({ to: request.from, from: address, deviceType: screen.deviceType, sequence: request.sequence }, data);
