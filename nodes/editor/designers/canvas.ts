/** Frames over the picture of an LED screen, to drag and resize by mouse or keyboard. */
import { say } from "../base/texts";
import { bottomOf, dragSpan, rightOf, type Box, type Grip, type Size, type Span } from "./boxes";

/** The picture has a margin of one LED. */
const MARGIN = 1;
/** In the browser's pixels: how near an edge a press takes hold of it, and how far a guide pulls. */
const EDGE = 7;
const SNAP = 5;
/** In LEDs: how far an arrow key goes with Alt. */
const LONG_STEP = 8;
const ARROWS: Partial<Record<string, { x: number; y: number }>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export interface Frame {
  /** Stays the same for the same thing, so that its element keeps the focus. */
  key: object;
  kind: "area" | "widget" | "neighbour";
  label: string;
  box: Box;
  isSelected?: boolean;
  /** It overlaps another, or lies outside its limits. */
  isWrong: boolean;
  /** Without these it only shows. */
  editing?: { limits: Box; select(): void; move(box: Box): void; moved(): void };
}

interface Grips {
  x: Grip;
  y: Grip;
}

const across = (box: Box): Span => ({ start: box.left, end: rightOf(box) });
const down = (box: Box): Span => ({ start: box.top, end: bottomOf(box) });
const toBox = (x: Span, y: Span): Box => ({
  left: x.start,
  top: y.start,
  width: x.end - x.start,
  height: y.end - y.start,
});

function gripsAt(element: HTMLElement, { clientX, clientY, target }: PointerEvent): Grips {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const grip = (at: number, start: number, end: number): Grip => {
    const edge = Math.min(EDGE, (end - start) / 4);
    if (end - at <= edge) return "end";
    return at - start <= edge ? "start" : "none";
  };
  const grips = { x: grip(clientX, left, right), y: grip(clientY, top, bottom) };
  const isInside = target !== element || (grips.x === "none" && grips.y === "none");
  return isInside ? { x: "whole", y: "whole" } : grips;
}

function cursorFor({ x, y }: Grips): string {
  if (x === "whole") return "move";
  const name = { start: "n", end: "s", none: "", whole: "" }[y] + { start: "w", end: "e", none: "" }[x];
  return `${name}-resize`;
}

export class Canvas {
  private readonly shown = new Map<object, { element: JQuery; frame: Frame }>();
  private size: Size = { width: 1, height: 1 };

  constructor(private readonly overlay: JQuery) {
    overlay.closest(".placard-screen").addClass("placard-canvas");
  }

  show(size: Size, frames: Frame[]): void {
    this.size = size;
    for (const [key, { element }] of this.shown) {
      if (frames.some((frame) => frame.key === key)) continue;
      element.remove();
      this.shown.delete(key);
    }
    for (const frame of frames) {
      const entry = this.shown.get(frame.key) ?? this.create(frame);
      entry.frame = frame;
      this.shown.set(frame.key, entry);
      this.place(entry.element, frame);
    }
  }

  private place(element: JQuery, { kind, label, box, isSelected = false, isWrong, editing }: Frame): void {
    const percent = (pixels: number, of: number): string => `${(100 * pixels) / (of + 2 * MARGIN)}%`;
    const { width, height } = this.size;
    element
      .attr({
        "data-kind": kind,
        tabindex: editing ? 0 : null,
        role: editing ? "button" : "img",
        "aria-pressed": editing ? String(isSelected) : null,
        "aria-label": say("board.frame", { label, ...box }),
      })
      .toggleClass("placard-wrong", isWrong)
      .css({
        left: percent(box.left + MARGIN, width),
        top: percent(box.top + MARGIN, height),
        width: percent(box.width, width),
        height: percent(box.height, height),
      });
    element.children().text(kind === "widget" ? "" : label);
  }

  private create(frame: Frame): { element: JQuery; frame: Frame } {
    const element = $("<div class='placard-frame'><span></span></div>").appendTo(this.overlay);
    const entry = { element, frame };
    const [target] = element;
    target.addEventListener("pointerdown", (event) => {
      this.startDrag(target, entry.frame, event);
    });
    target.addEventListener("pointermove", (event) => {
      if (event.buttons === 0) element.css("cursor", cursorFor(gripsAt(target, event)));
    });
    target.addEventListener("focus", () => {
      if (!entry.frame.isSelected) entry.frame.editing?.select();
    });
    target.addEventListener("keydown", (event) => {
      nudge(entry.frame, event);
    });
    return entry;
  }

  private startDrag(target: HTMLElement, { key, box, editing }: Frame, start: PointerEvent): void {
    if (!editing || start.button !== 0) return;
    const grips = gripsAt(target, start);
    const scale = this.overlay[0].getBoundingClientRect().width / (this.size.width + 2 * MARGIN);
    const others = [...this.shown.values()].filter(({ frame }) => frame.key !== key).map(({ frame }) => frame.box);
    const dragAlong = (axis: (box: Box) => Span, grip: Grip, distance: number): Span => {
      const limits = axis(editing.limits);
      const edges = [limits, ...others.map(axis)].flatMap((span) => [span.start, span.end]);
      const guides = [...edges, Math.round((limits.start + limits.end) / 2)];
      return dragSpan(axis(box), grip, distance / scale, limits, guides, SNAP / scale);
    };
    let hasMoved = false;
    const drag = ({ clientX, clientY }: PointerEvent): void => {
      const x = clientX - start.clientX;
      const y = clientY - start.clientY;
      // A click only selects, even if the hand shakes.
      hasMoved ||= Math.hypot(x, y) > 3;
      if (hasMoved) editing.move(toBox(dragAlong(across, grips.x, x), dragAlong(down, grips.y, y)));
    };
    const finish = (): void => {
      target.removeEventListener("pointermove", drag);
      if (hasMoved) editing.moved();
    };
    target.setPointerCapture(start.pointerId);
    target.addEventListener("pointermove", drag);
    target.addEventListener("lostpointercapture", finish, { once: true });
  }
}

/** An arrow key moves a frame by an LED, or with Alt by several. With Shift it resizes the frame. */
function nudge({ box, editing }: Frame, event: KeyboardEvent): void {
  const step = ARROWS[event.key];
  if (!step || !editing) return;
  // Node-RED would move the selected nodes.
  event.stopPropagation();
  event.preventDefault();
  const length = event.altKey ? LONG_STEP : 1;
  const along = (axis: (box: Box) => Span, direction: number): Span =>
    dragSpan(axis(box), event.shiftKey ? "end" : "whole", direction * length, axis(editing.limits), [], 0);
  editing.move(toBox(along(across, step.x), along(down, step.y)));
  editing.moved();
}
