import type { PreviewView } from "../../src/protocol/views";
import { call, messageOf } from "./api";
import { Screen } from "./screen";
import { say } from "./texts";

const TYPING_PAUSE = 250;

/** Shows what the form, as it stands, would put on the device, with its errors and warnings. */
export class Preview {
  readonly element = $("<div class='form-row placard-preview'>");
  private readonly screen = new Screen();
  private readonly remarks = $("<div class='placard-remarks' role='status'>");
  private timer: number | undefined;
  private turn = 0;
  private id: string | undefined;

  constructor(private readonly describe: () => object) {
    this.element.append(this.screen.element, this.remarks);
  }

  refresh(): void {
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.load(), TYPING_PAUSE);
  }

  private async load(): Promise<void> {
    if (!this.element[0].isConnected) return;
    const turn = ++this.turn;
    const view = await call<PreviewView>("POST", "preview", { ...this.describe(), replaces: this.id }).catch(
      (error: unknown): PreviewView => ({ warnings: [], error: messageOf(error) }),
    );
    if (turn !== this.turn) return;
    this.id = view.id;
    // A field that the form leaves open is no fault: the message can fill it.
    const missing = /^(\w+)(\[0\])? is missing/.exec(view.error ?? "")?.[1];
    this.screen.element.toggle(!missing);
    if (view.id !== undefined && !missing) this.screen.show(view.id);
    const remark = (text: string | undefined, kind: string): JQuery =>
      text ? $("<div>").addClass(kind).text(text) : $();
    this.remarks.empty().append(
      missing ? remark(say("needsPayload", { field: missing }), "placard-hint") : remark(view.error, "placard-error"),
      view.warnings.map((warning) => remark(warning, "placard-warning")),
      remark(view.reply && say("reply", { reply: view.reply }), "placard-hint"),
    );
  }
}
