import type { PictureView } from "../../src/protocol/views";
import { call, isShowing, linkPath } from "./api";

const FRAME = 100;
const OUT_OF_SIGHT = 400;

/** The live picture of a virtual device. It fetches one picture at a time, and none while nobody can see it. */
export class Screen {
  readonly element = $("<div class='placard-screen'>");
  private readonly image = $("<img>").appendTo(this.element);
  private id: string | undefined;
  private isStale = false;
  private isRunning = false;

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
    try {
      const { picture, text, moving } = await call<PictureView>("GET", linkPath(id, `picture?still=${String(still)}`));
      if (id === this.id) this.image.attr({ src: picture ?? null, alt: text ?? "" });
      this.isStale ||= moving;
    } catch {
      // The link is being deployed, or the preview was replaced. The next change brings a new picture.
    }
  }
}
