import { iconButton, smallButton } from "../base/dom";
import { say } from "../base/texts";
import type { Screen } from "./screen";

/** The live picture moves into a dialog, and back when that closes. */
export function enlargeButton({ element }: Screen): JQuery {
  return iconButton("fa-search-plus", say("sidebar.enlarge"), () => {
    const home = $("<div>").insertBefore(element);
    const dialog = $<HTMLDialogElement>("<dialog class='placard-dialog placard-enlarged'>").insertAfter(home);
    const close = smallButton("fa-times", say("sidebar.close"), () => {
      dialog[0].close();
    });
    dialog.append($("<div class='placard-buttons'>").append(close), element).on("close", () => {
      home.replaceWith(element);
      dialog.remove();
    });
    dialog.on("keydown", (event) => {
      event.stopPropagation();
    });
    dialog[0].showModal();
  });
}
