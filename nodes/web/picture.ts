/** The live picture of a virtual or mirrored device. It fetches one picture at a time, and only after a change. */
import type { PictureState } from "../runtime/web/picture-state";
import { element, showLine, sleep } from "./dom";
import { Stream } from "./stream";
import { TEXTS } from "./texts";

const FRAME = 100;
const RETRY = 1000;

const image = element("img", "picture");
const status = element("p", "status");
status.role = "status";
status.hidden = true;
document.body.append(image, status);

const isStill = window.matchMedia("(prefers-reduced-motion: reduce)").matches;
let shownRevision: string | undefined;
let isMoving = false;
let isStale = false;
let isFetching = false;

async function fetchPicture(): Promise<void> {
  const response = await fetch(isStill ? "picture.png" : "picture.png?live", { signal: AbortSignal.timeout(30_000) });
  if (!response.ok) throw new Error(response.statusText);
  const previous = image.src;
  image.src = URL.createObjectURL(await response.blob());
  await image.decode().finally(() => {
    URL.revokeObjectURL(previous);
  });
  // Smoothing blurs LEDs that are scaled up, but keeps text that is scaled down legible.
  image.classList.toggle("enlarged", image.naturalWidth * 2 <= image.clientWidth);
  image.classList.toggle("tall", image.naturalHeight > image.naturalWidth);
}

async function catchUp(): Promise<void> {
  isFetching = true;
  while ((isStale || isMoving) && !document.hidden) {
    isStale = false;
    try {
      await Promise.all([fetchPicture(), sleep(FRAME)]);
    } catch {
      isStale = true;
      await sleep(RETRY);
    }
  }
  isFetching = false;
}

function changed(data: unknown): void {
  const { revision, text = "", moving, connected } = data as PictureState;
  image.alt = text;
  showLine(status, connected ? "" : TEXTS.deviceOffline);
  // After movement, the place where it has come to rest is still to be fetched.
  isStale ||= revision !== shownRevision || isMoving;
  shownRevision = revision;
  isMoving = moving && !isStill;
  if (!isFetching) void catchUp();
}

/** The server keeps no stream open for this page. */
function once(data: unknown): void {
  changed(data);
  stream.reopenSoon();
}

const stream = new Stream({ changed, once }, () => {
  shownRevision = undefined;
  isMoving = false;
  showLine(status, TEXTS.offline);
});
stream.open("events");
