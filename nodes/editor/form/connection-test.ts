/** The link form's two test buttons, and their result. */
import type { TestView } from "../../../src/protocol/views";
import { call, messageOf } from "../base/api";
import { button, remark, smallButton } from "../base/dom";
import { say } from "../base/texts";

const LOOKS = { answered: "success", silent: "hint", failed: "error" } as const;

interface Host {
  describe(): object;
  /** The name of a model, as the form's list has it. */
  titleOf(model: string): string;
  useModel(model: string): void;
}

export class ConnectionTest {
  readonly element = $("<div class='form-row placard-row placard-test'>");
  private readonly remarks = $("<div class='placard-remarks' role='status'>");
  private readonly showButton = button("fa-eye", "", () => void this.run("test/show"));

  constructor(private readonly host: Host) {
    const ask = button("fa-plug", say("test.connection"), () => void this.run("test"));
    const buttons = $("<div class='placard-buttons'>").append(ask, this.showButton);
    this.element.append($("<label>"), $("<div class='placard-control'>").append(buttons, this.remarks));
  }

  /** A result says nothing of settings that have changed since. */
  reset(protocol: string): void {
    this.remarks.empty().removeAttr("data-result");
    this.showButton.children("span").text(say(protocol === "escpos" ? "test.print" : "test.show"));
  }

  private async run(route: string): Promise<void> {
    const buttons = this.element.find("button").prop("disabled", true);
    this.remarks.removeAttr("data-result").text(say("test.running"));
    const { result, message, needsAttention, model } = await call<TestView>("POST", route, this.host.describe()).catch(
      (error: unknown): TestView => ({ ok: false, result: "failed", message: messageOf(error) }),
    );
    const offer = (suggested: string): JQuery =>
      smallButton("fa-check", say("test.useModel", { model: this.host.titleOf(suggested) }), () => {
        this.host.useModel(suggested);
      });
    const verdict = remark(needsAttention ? "warning" : LOOKS[result], message).prepend(
      $("<strong>").text(`${say(`test.${result}`)} `),
    );
    this.remarks
      .empty()
      .attr("data-result", result)
      .append(verdict, model ? offer(model) : []);
    buttons.prop("disabled", false);
    this.remarks[0].scrollIntoView({ block: "nearest" });
  }
}
