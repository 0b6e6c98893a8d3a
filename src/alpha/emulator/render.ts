/** What an emulated sign shows at a given moment. The timings are estimates: the manual gives none. */
import { createBitmap, crop, paste, type Bitmap } from "../../graphics/bitmap";
import { blend } from "../../graphics/transitions";
import { localTime } from "../../schema/time-fields";
import type { Part } from "../codec/decode-text";
import { decodeWindow, isWithin } from "../codec/schedule";
import { has, type Model } from "../models";
import { EFFECTS } from "./effects";
import { runCounters, runningFiles, signClock, type SignState } from "./state";
import { drawScene, lineWidth, resolveParts, rotates, typeset, type Scene } from "./typeset";

const HOLDS = { slowest: 17_000, slow: 9000, medium: 4500, fast: 2200, fastest: 1000, "no-hold": 100 };
/** Milliseconds for each column of a rotating message. */
const STEPS = { slowest: 60, slow: 45, medium: 35, fast: 28, fastest: 18, "no-hold": 28 };
const ENTRANCE = 700;
const BLINK = 500;

const columnTime = ({ style }: Scene): number => STEPS[style.speed ?? "fast"];
const isEmpty = ({ lines }: Scene): boolean => lines.every((line) => line.length === 0);
/** A top line does not wait before the bottom line joins it. */
const isJoinedBy = (scene: Scene, next: Scene | undefined): boolean =>
  next !== undefined && next.top >= scene.top + scene.height;

function sceneDuration(scene: Scene, next: Scene | undefined, model: Model): number {
  const { mode, style } = scene;
  if (rotates(mode)) return (model.width + lineWidth(scene.lines[0])) * columnTime(scene);
  const hold =
    isEmpty(scene) || isJoinedBy(scene, next)
      ? 1
      : Math.max(1, style.hold ?? style.stay ?? HOLDS[style.speed ?? "fast"]);
  return (EFFECTS[mode] ? ENTRANCE : 0) + hold;
}

function runningParts(state: SignState, model: Model, now: number): Part[][] {
  runCounters(state, now);
  return runningFiles(state, now).map(({ data }) => resolveParts(data, state, model, now));
}

/** A sign starts with the file that it was last sent. */
function currentScenes(state: SignState, model: Model, now: number): Scene[] {
  const first = Math.max(
    0,
    runningFiles(state, now).findIndex(({ label }) => label === state.first),
  );
  const files = runningParts(state, model, now);
  return typeset([...files.slice(first), ...files.slice(0, first)].flat(), state, model);
}

/** The characters of every message that is taking turns, one line for each part. */
export function shownText(state: SignState, model: Model, now: number): string {
  const lineOf = ({ spans }: Part): string => spans.map(({ text = "", page }) => text + (page ? "\n" : "")).join("");
  return runningParts(state, model, now)
    .flat()
    .map(lineOf)
    .filter((line) => line.trim() !== "")
    .join("\n");
}

export function isMoving(state: SignState, model: Model, now: number): boolean {
  const scenes = currentScenes(state, model, now);
  const isSteady = ({ mode, lines }: Scene): boolean =>
    mode === "hold" && !lines.flat().some(({ span }) => span.flash ?? span.time ?? span.counter);
  return (
    state.bulletin !== undefined ||
    !scenes.every((scene, at) => isSteady(scene) && (at === scenes.length - 1 || isJoinedBy(scene, scenes[at + 1])))
  );
}

/** The sign's matrix, with one pixel for each LED. */
export function renderSign(state: SignState, model: Model, now: number, { still = false } = {}): Bitmap {
  const { width } = model;
  const matrix = createBitmap(width, model.height);
  const scenes = currentScenes(state, model, now);
  const durations = scenes.map((scene, at) => sceneDuration(scene, scenes.at(at + 1), model));
  let elapsed = Math.max(0, now - state.startedAt) % (durations.reduce((sum, ms) => sum + ms, 0) || 1);
  let current = 0;
  while (current < scenes.length - 1 && elapsed >= durations[current]) elapsed -= durations[current++];
  const lit = still || Math.floor(now / BLINK) % 2 === 0;

  const settle = (scene: Scene | undefined): void => {
    if (!scene) return;
    const isGone = rotates(scene.mode) && !still;
    const start = rotates(scene.mode) && lineWidth(scene.lines[0]) > width ? 0 : undefined;
    const isDark = isGone || (scene.mode === "flash" && !lit);
    paste(
      matrix,
      isDark ? createBitmap(width, scene.height) : drawScene(scene, width, { lit, left: start }),
      0,
      scene.top,
    );
  };
  const scene = scenes.at(current);
  // What the scenes before left on the other line stays there.
  const before = [-2, -1].map((back) => scenes.at((current + back) % scenes.length)).filter((other) => other !== scene);
  before.forEach(settle);
  const effect = scene && EFFECTS[scene.mode];
  if (!scene || still || !(rotates(scene.mode) || (effect && elapsed < ENTRANCE))) {
    settle(still && scene && isEmpty(scene) ? undefined : scene);
    if (still && scene && isJoinedBy(scene, scenes.at(current + 1))) settle(scenes[current + 1]);
  } else {
    const old = crop(matrix, { left: 0, top: scene.top, width, height: scene.height });
    const left = effect ? undefined : width - Math.floor(elapsed / columnTime(scene));
    const next = drawScene(scene, width, { lit, left });
    if (left !== undefined) paste(next, old, left - width, 0);
    paste(matrix, effect ? blend(effect, old, next, elapsed / ENTRANCE) : next, 0, scene.top);
  }
  drawBulletin(matrix, state, model, now, still);
  dim(matrix, state, model, now);
  return matrix;
}

function drawBulletin(matrix: Bitmap, state: SignState, model: Model, now: number, still: boolean): void {
  const { bulletin } = state;
  if (!bulletin) return;
  const spans = resolveParts(bulletin.data, state, model, now).flatMap((part) => part.spans);
  const [scene] = typeset([{ style: { mode: "rotate", position: "top" }, spans }], state, model);
  const pass = model.width + lineWidth(scene.lines[0]);
  const travelled = Math.floor((now - bulletin.startedAt) / columnTime(scene));
  if (travelled >= pass * bulletin.times) state.bulletin = undefined;
  else {
    paste(
      matrix,
      drawScene(scene, model.width, { lit: true, left: still ? 0 : model.width - (travelled % pass) }),
      0,
      bulletin.top ? 0 : model.height - scene.height,
    );
  }
}

/** A Solar sign's register is a light level, and the emulator stands in daylight. */
function dim({ data }: Bitmap, state: SignState, model: Model, now: number): void {
  const times = state.registers.dimming;
  if (
    times === "0000" ||
    has(model, "lightSensor") ||
    !isWithin(decodeWindow(times), localTime(signClock(state, now)))
  ) {
    return;
  }
  for (let at = 0; at < data.length; at++) if (at % 4 !== 3) data[at] >>= 1;
}
