/** A card's buttons, and its box for sending a text. */
import { iconButton } from "../base/dom";
import { say } from "../base/texts";
import type { Screen } from "../preview/screen";
import { send } from "../preview/send-now";

export function editButton(linkId: string): JQuery {
  return iconButton("fa-pencil", say("sidebar.edit"), () => {
    // A link in a subflow runs under another id than it is edited by, and no form opens on top of another.
    const isEditable = RED.nodes.node(linkId) && RED.editor.getEditStack().length === 0;
    if (isEditable) RED.editor.editConfig("", "placard-link", linkId);
  });
}

export function saveButton({ image }: Screen, name: () => string): JQuery {
  return iconButton("fa-download", say("sidebar.save"), () => {
    $("<a>")
      .attr({ href: image.attr("src") ?? null, download: `${name()}.png` })[0]
      .click();
  });
}

export function textSender(linkId: string, isRealPrinter: () => boolean): JQuery {
  const outcome = $("<div class='placard-remarks' role='status'>");
  const box = $("<input type='text'>").attr({ placeholder: say("sidebar.text"), "aria-label": say("sidebar.text") });
  const sendText = (): void => {
    if (box.val()) send({ linkId, route: "text", body: { text: box.val() }, isRealPrinter: isRealPrinter() }, outcome);
  };
  box.on("keydown", ({ key }) => {
    if (key === "Enter") sendText();
  });
  const sendButton = iconButton("fa-paper-plane-o", say("sidebar.send"), sendText);
  return $("<div class='placard-sender'>").append($("<div class='placard-inline'>").append(box, sendButton), outcome);
}
