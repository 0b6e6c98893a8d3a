import type { PictureView } from "../../../src/protocol/views";
import { call, isShowing, linkPath } from "../base/api";

const FRAME = 100;
const OUT_OF_SIGHT = 400;

/** The live picture of a virtual device. It fetches one picture at a time, and none while nobody can see it. */
export class Screen {
  readonly element = $("<div class='placard-screen'>");
  readonly image = $("<img alt=''>");
  /** Lies exactly over the picture. */
  readonly overlay = $("<div class='placard-overlay'>");
  private id: string | undefined;
  private isStale = false;
  private isRunning = false;

  /** `drawn` is told of each picture that arrives, with the id of its device. */
  constructor(private readonly drawn?: (id: string) => void) {
    this.element.append($("<div class='placard-picture'>").append(this.image, this.overlay));
  }

  /** Shows the device with this id, as it is now. */
  show(id: string): void {
    this.id = id;
    this.isStale = true;
    if (!this.isRunning) void this.run();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while (this.isStale && this.id !== undefined && this.element[0].isConnected) {
      const isVisible = isShowing(this.element);
      const pause = new Promise((resolve) => setTimeout(resolve, isVisible ? FRAME : OUT_OF_SIGHT));
      if (isVisible) await this.fetch(this.id);
      await pause;
    }
    this.isRunning = false;
  }

  private async fetch(id: string): Promise<void> {
    this.isStale = false;
    const still = window.matchMedia("(prefers-reduced-motion: reduce)").matches;
    // While Node-RED restarts there is no answer. The next change brings a new picture.
    const view = await call<PictureView>("GET", linkPath(id, `picture?still=${String(still)}`)).catch(() => undefined);
    if (id !== this.id || view?.picture === undefined) return;
    this.image.attr({ src: view.picture, alt: view.text ?? "" });
    this.isStale ||= view.moving;
    this.drawn?.(id);
  }
}
