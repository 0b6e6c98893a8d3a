/** The picture of a virtual or mirrored device, for pages. Nothing is drawn or listened to while nobody asks. */
import type { ServerResponse } from "node:http";
import { yieldExclusive } from "../../../src/base/event-loop";
import { encodePng } from "../../../src/graphics/png";
import type { Link } from "../../../src/link/link";
import type { VirtualDevice } from "../../../src/link/virtual-device";
import { EventStream, HttpError, readQuery, respond, type WebRequest } from "./http";

export interface Watched {
  link: Link;
  virtual: VirtualDevice;
}

type Handler = (watched: Watched, request: WebRequest, response: ServerResponse) => void | Promise<void>;

interface Drawn {
  png: Promise<Buffer>;
  revision: number;
  time: number;
}

/** The shortest time between two pictures, and between two words of a change. */
const FRAME = 100;
const MAX_WATCHERS = 200;

const drawn = { still: new WeakMap<VirtualDevice, Drawn>(), live: new WeakMap<VirtualDevice, Drawn>() };
const watchers = new WeakMap<VirtualDevice, number>();

async function draw({ simulation }: VirtualDevice, kind: "still" | "live"): Promise<Buffer> {
  await yieldExclusive();
  return encodePng(await simulation.render({ still: kind === "still" }));
}

/** All who ask within one frame get the same picture, so a wall of displays costs what one does. */
const picture: Handler = async ({ virtual }, request, response) => {
  const kind = readQuery(request).has("live") ? "live" : "still";
  let last = drawn[kind].get(virtual);
  if (last?.revision !== virtual.revision || performance.now() - last.time >= FRAME) {
    last = { png: draw(virtual, kind), revision: virtual.revision, time: performance.now() };
    drawn[kind].set(virtual, last);
  }
  respond(response, 200, "image/png", await last.png);
};

const events: Handler = ({ link, virtual }, _request, response) => {
  const count = watchers.get(virtual) ?? 0;
  if (count >= MAX_WATCHERS) throw new HttpError(503, `${MAX_WATCHERS} pages are watching this device already.`);
  watchers.set(virtual, count + 1);
  const stream = new EventStream(response);
  let timer: NodeJS.Timeout | undefined;
  let told = "";
  const tell = (): void => {
    timer = undefined;
    if (link.closed) {
      stream.end();
      return;
    }
    const { simulation, revision } = virtual;
    const connected = link.state === "connected" || link.state === "idle";
    const state = { revision, text: simulation.text(), moving: simulation.moving(), connected };
    if (JSON.stringify(state) !== told) stream.send("changed", state);
    told = JSON.stringify(state);
    // Movement ends without an event.
    if (state.moving) timer = setTimeout(tell, 10 * FRAME);
  };
  const changed = (): void => {
    timer ??= setTimeout(tell, FRAME);
  };
  virtual.on("change", changed);
  link.on("status", changed);
  tell();
  stream.onClose(() => {
    clearTimeout(timer);
    virtual.off("change", changed);
    link.off("status", changed);
    watchers.set(virtual, (watchers.get(virtual) ?? 1) - 1);
  });
};

export const PICTURE_ROUTES = { "GET picture.png": picture, "GET events": events };
