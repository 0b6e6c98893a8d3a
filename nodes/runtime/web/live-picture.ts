/** The picture of a virtual or mirrored device, for pages. Nothing is drawn or listened to while nobody asks. */
import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import { isDeepStrictEqual } from "node:util";
import { yieldExclusive } from "../../../src/base/event-loop";
import { encodePng } from "../../../src/graphics/png";
import type { Link } from "../../../src/link/link";
import type { VirtualDevice } from "../../../src/link/virtual-device";
import type { PictureState } from "./picture-state";
import { EventStream, readQuery, respond, type WebRequest } from "./http";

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
/**
 * Over HTTP/1.1 a browser has six connections to a host, and a dashboard may have more frames than that. So only the
 * first few pages from one address keep a stream open. The others get the state once, and ask again each second.
 */
const MAX_STREAMS_PER_ADDRESS = 3;
const MAX_STREAMS = 200;

const drawn = { still: new WeakMap<VirtualDevice, Drawn>(), live: new WeakMap<VirtualDevice, Drawn>() };
/** The address of each open stream. */
const streams = new Map<EventStream, string | undefined>();
/** Revisions start again with each device, so a page tells two devices apart by these. */
const deviceIds = new WeakMap<VirtualDevice, string>();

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

function describe({ link, virtual }: Watched): PictureState {
  const { simulation, revision } = virtual;
  const id = deviceIds.get(virtual) ?? randomUUID();
  deviceIds.set(virtual, id);
  const connected = link.state === "connected" || link.state === "idle";
  return { revision: `${id} ${revision}`, text: simulation.text(), moving: simulation.moving(), connected };
}

function mayKeepStream(address: string | undefined): boolean {
  const own = [...streams.values()].filter((each) => each === address);
  return streams.size < MAX_STREAMS && own.length < MAX_STREAMS_PER_ADDRESS;
}

const events: Handler = (watched, request, response) => {
  const { link, virtual } = watched;
  const stream = new EventStream(response);
  if (!mayKeepStream(request.ip)) {
    stream.send("once", describe(watched));
    stream.end();
    return;
  }
  streams.set(stream, request.ip);
  let timer: NodeJS.Timeout | undefined;
  let told: PictureState | undefined;
  const tell = (): void => {
    timer = undefined;
    if (link.closed) {
      stream.end();
      return;
    }
    const state = describe(watched);
    if (!isDeepStrictEqual(state, told)) stream.send("changed", state);
    told = state;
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
    streams.delete(stream);
  });
};

export const PICTURE_ROUTES = { "GET picture.png": picture, "GET events": events };
