/** The "Placard" sidebar. It polls while it is showing, so the runtime does nothing for it at any other time. */
import type { LinkView } from "../../src/core/views";
import { call, isShowing } from "./api";
import { LinkCard } from "./link-card";
import { say } from "./texts";

const POLL = 300;
let content: JQuery | undefined;

export function addSidebar(): void {
  const empty = $("<p class='placard-empty'>").text(say("noLinks")).hide();
  content = $("<div class='placard-sidebar'>").append(empty);
  RED.sidebar.addTab({
    id: "placard",
    label: "Placard",
    name: "Placard",
    iconClass: "fa fa-television",
    content,
    enableOnEdit: true,
  });
  void watch(content, empty);
}

export function removeSidebar(): void {
  content = undefined;
  RED.sidebar.removeTab("placard");
}

async function watch(panel: JQuery, empty: JQuery): Promise<void> {
  const cards = new Map<string, LinkCard>();
  while (content === panel) {
    await new Promise((resolve) => setTimeout(resolve, POLL));
    const links = isShowing(panel) ? await call<LinkView[]>("GET", "links").catch(() => undefined) : undefined;
    if (!links) continue;
    empty.toggle(links.length === 0);
    for (const [id, card] of cards) {
      if (links.some((link) => link.id === id)) continue;
      card.element.remove();
      cards.delete(id);
    }
    for (const link of links) {
      const card = cards.get(link.id) ?? new LinkCard(link.id);
      if (!cards.has(link.id)) panel.append(card.element);
      cards.set(link.id, card);
      card.update(link);
    }
  }
}
