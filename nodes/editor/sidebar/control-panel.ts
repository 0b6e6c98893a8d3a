/** The switches, lamps and keys of a virtual device. */
import type { LinkView, DeviceControl } from "../../../src/protocol/views";
import { call, linkPath, mayWrite, messageOf } from "../base/api";
import { checkbox, hint, notify } from "../base/dom";
import { lookUp, say } from "../base/texts";
import type { Screen } from "../preview/screen";

export class ControlPanel {
  readonly element = $("<div class='placard-controls'>");
  private controls: DeviceControl[] = [];
  private readonly elements = new Map<string, JQuery>();
  /** Keys must arrive in the order they were pressed. */
  private lastAction: Promise<unknown> = Promise.resolve();
  private actionsUnderWay = 0;
  /** Paste and input methods need a real text box. This one is unseen, and is emptied into the device. */
  private readonly textBox = $("<textarea class='placard-typing' tabindex='-1'>")[0] as HTMLTextAreaElement;

  constructor(
    private readonly id: string,
    private readonly screen: Screen,
  ) {
    screen.element[0].addEventListener("keydown", this.keyDown);
    screen.element.on("focus", () => {
      if (this.textBox.isConnected) this.textBox.focus({ preventScroll: true });
    });
    this.textBox.addEventListener("compositionend", this.sendTyped);
    this.textBox.addEventListener("input", (event) => {
      if (!(event instanceof InputEvent && event.isComposing)) this.sendTyped();
    });
  }

  act(method: "POST" | "DELETE", path: string, body?: object): void {
    this.actionsUnderWay++;
    this.lastAction = this.lastAction
      .then(() => call(method, linkPath(this.id, path), body))
      .then(
        () => {
          this.screen.show(this.id);
        },
        (error: unknown) => {
          notify("error", messageOf(error));
        },
      )
      .finally(() => this.actionsUnderWay--);
  }

  update(link: LinkView): void {
    const controls = link.twin?.controls ?? [];
    const isSame =
      controls.length === this.controls.length && controls.every(({ name }, at) => name === this.controls[at].name);
    this.controls = controls;
    if (!isSame) this.build(link);
    if (this.actionsUnderWay > 0) return;
    for (const { name, on = false } of controls) {
      this.elements.get(name)?.toggleClass("placard-on", on).find("input").prop("checked", on);
    }
  }

  private build(link: LinkView): void {
    const mayAct = mayWrite();
    const groups = new Map<string | undefined, JQuery>();
    const fold = $("<details>").append($("<summary>").text(say(this.keyboard ? "sidebar.keys" : "sidebar.faults")));
    // Lamps and the way to type stay in view.
    const inView = $("<div>");
    this.element.empty().append(inView, this.controls.length > 0 ? fold : []);
    this.elements.clear();
    for (const control of this.controls) {
      const isInView = control.kind === "lamp" || control.kind === "keyboard";
      const group = isInView ? inView : (groups.get(control.group) ?? $("<div>").appendTo(fold));
      if (!isInView) groups.set(control.group, group);
      const element = this.create(control, lookUp(link, "controls", control.name) || control.name.toUpperCase());
      element.attr("data-control", control.name).find("input").addBack("button").prop("disabled", !mayAct);
      this.elements.set(control.name, element.appendTo(group));
    }
    this.screen.element.attr("tabindex", mayAct && this.keyboard ? 0 : null);
    this.textBox.ariaLabel = say("sidebar.clickToType");
    if (mayAct && this.keyboard) this.screen.element.append(this.textBox);
    else this.textBox.remove();
  }

  private create({ name, kind, shortcut }: DeviceControl, label: string): JQuery {
    switch (kind) {
      case "switch":
        return $("<label>").append(
          checkbox(false, (on) => {
            this.operate(name, on);
          }),
          document.createTextNode(label),
        );
      case "button":
        return $("<button type='button' class='red-ui-button red-ui-button-small'>")
          .text(label)
          .attr("title", shortcut ?? null)
          .on("mousedown", (event) => {
            if (this.keyboard) event.preventDefault();
          })
          .on("click", () => {
            this.operate(name, true);
          });
      case "lamp":
        return $("<span class='placard-lamp'>").text(label);
      case "keyboard":
        return hint(say("sidebar.clickToType"));
    }
  }

  private get keyboard(): DeviceControl | undefined {
    return this.controls.find(({ kind }) => kind === "keyboard");
  }

  private operate(name: string, value: boolean | string): void {
    this.act("POST", "controls", { name, value });
  }

  private readonly sendTyped = (): void => {
    if (this.keyboard && this.textBox.value !== "") this.operate(this.keyboard.name, this.textBox.value);
    this.textBox.value = "";
  };

  private readonly keyDown = (event: KeyboardEvent): void => {
    const { key, ctrlKey, altKey, shiftKey, isComposing } = event;
    const pressed = `${ctrlKey ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${shiftKey ? "Shift+" : ""}${key}`;
    const button = isComposing ? undefined : this.controls.find(({ shortcut }) => shortcut === pressed);
    // Node-RED's own shortcuts, such as Delete and Ctrl+V, must not act on the flow.
    if (button ?? event.target === this.textBox) event.stopPropagation();
    // Tab belongs to the terminal, so Escape is the way out. It also resets a locked keyboard, which harms nothing.
    if (pressed === "Escape" && !isComposing) this.element.find("summary").trigger("focus");
    if (!button) return;
    event.preventDefault();
    this.operate(button.name, true);
  };
}
