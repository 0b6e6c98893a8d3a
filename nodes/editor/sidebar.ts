/** The "Placard" sidebar. It polls while it is showing, so the runtime does nothing for it at any other time. */
import type { LinkView } from "../../src/protocol/views";
import { call, isShowing } from "./api";
import { LinkCard } from "./link-card";
import { say } from "./texts";

const POLL = 300;
const INTRODUCED = "placard-sidebar-introduced";
const OCCASIONS = ["flows:loaded", "deploy"];
let content: JQuery | undefined;

export function addSidebar(): void {
  const empty = $("<p class='placard-empty'>").text(say("noLinks")).hide();
  content = $("<div class='placard-sidebar'>").append(empty, "<div class='placard-cards'>");
  RED.sidebar.addTab({
    id: "placard",
    label: "Placard",
    name: "Placard",
    iconClass: "fa fa-television",
    content,
    enableOnEdit: true,
  });
  for (const event of OCCASIONS) RED.events.on(event, introduce);
  void watch(content, empty);
}

export function removeSidebar(): void {
  content = undefined;
  for (const event of OCCASIONS) RED.events.off(event, introduce);
  RED.sidebar.removeTab("placard");
}

/** Opens the sidebar once in each browser, when there is first a device to see. Its tab is easy to overlook. */
function introduce(): void {
  RED.nodes.eachConfig(({ type }) => {
    if (type !== "placard-link" || localStorage.getItem(INTRODUCED)) return;
    localStorage.setItem(INTRODUCED, "true");
    // On loading, Node-RED goes on to show its own first tab.
    setTimeout(() => {
      RED.sidebar.show("placard");
    });
  });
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
      if (!cards.has(link.id)) panel.children(".placard-cards").append(card.element);
      cards.set(link.id, card);
      card.update(link);
    }
  }
}
