/** Shows what the form, as it stands, would put on the device, with its errors and warnings. */
import type { PreviewView } from "../../../src/protocol/views";
import { call, messageOf } from "../base/api";
import { remark } from "../base/dom";
import type { Sample } from "../base/sample";
import { fieldLabel, say, type Place } from "../base/texts";
import { Screen } from "./screen";

const TYPING_PAUSE = 200;

interface Host {
  place: Place;
  sample: Sample;
  describe(): object;
  answered(view: PreviewView): void;
  /** Shows an error under its field, or takes the last away. Gives the error in the form's words. */
  showFault(error: string | undefined): string | undefined;
}

/** Its `data-state` is `loading`, `drawn`, `failed`, or `open` while the form has yet to get its content. */
export class Preview {
  readonly element = $("<div class='placard-preview' data-state='loading'>");
  readonly screen = new Screen((id) => {
    if (id === this.id && this.isGood) this.element.attr("data-state", "drawn");
  });
  private readonly remarks = $("<div class='placard-remarks' role='status'>");
  private timer: number | undefined;
  private turn = 0;
  private id: string | undefined;
  private isGood = false;

  constructor(private readonly host: Host) {
    this.element.append(this.screen.element, this.remarks);
  }

  refresh(): void {
    this.turn++;
    this.isGood = false;
    this.element.attr("data-state", "loading");
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.load(), TYPING_PAUSE);
  }

  private async load(): Promise<void> {
    if (!this.element[0].isConnected) return;
    const { turn, host } = this;
    const view = await call<PreviewView>("POST", "preview", { ...host.describe(), replaces: this.id }).catch(
      (error: unknown): PreviewView => ({ warnings: [], error: messageOf(error) }),
    );
    this.id = view.id;
    if (turn !== this.turn) return;
    // A field that the form leaves open is no fault: the message can fill it.
    const missing = /^(\w+)(\[0\])? is missing/.exec(view.error ?? "")?.[1];
    const isUnused = host.sample.isData && /^Unknown field "\w+"/.test(view.error ?? "");
    const error = host.showFault(missing || isUnused ? undefined : view.error);
    this.isGood = view.error === undefined;
    if (!this.isGood) this.element.attr("data-state", missing || isUnused ? "open" : "failed");
    this.screen.element.toggleClass("placard-stale", !this.isGood);
    // The last good picture stays, so that the layout does not jump at each slip of the keyboard.
    if (view.id !== undefined && (this.isGood || !this.screen.image.attr("src"))) this.screen.show(view.id);
    this.remarks.empty().append(
      remark("hint", missing && say("preview.needsPayload", { field: fieldLabel(host.place, missing) })),
      remark("warning", isUnused ? say("preview.unused") : undefined),
      remark("error", error),
      view.warnings.map((warning) => remark("warning", warning)),
      remark("hint", view.reply && say("preview.reply", { reply: view.reply })),
    );
    host.answered(view);
  }
}
