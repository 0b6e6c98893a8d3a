/** The "Placard" sidebar. It polls while it is showing, so the runtime does nothing for it at any other time. */
import type { LinkView } from "../../../src/protocol/views";
import { call, isShowing } from "../base/api";
import { say } from "../base/texts";
import { asText } from "../base/validate";
import { LinkCard } from "./link-card";
import { StrandedJobs } from "./stranded-jobs";

const POLL = 300;
const SETTLING = 3000;

/** Brings the card of the selected node's link into view, and marks it. */
function follow(cards: Map<string, LinkCard>): void {
  const linkId = asText(RED.view.selection().nodes?.at(0)?.link);
  for (const [id, { element }] of cards) {
    element.toggleClass("placard-followed", id === linkId);
    if (id === linkId) element.prop("open", true)[0].scrollIntoView({ block: "nearest" });
  }
}

export async function watchLinks(panel: JQuery, stop: AbortSignal): Promise<void> {
  const cards = new Map<string, LinkCard>();
  const stranded = new StrandedJobs();
  const empty = $("<p class='placard-empty'>").text(say("sidebar.noLinks")).hide();
  const holder = $("<div class='placard-cards'>");
  let selectedAt = -Infinity;
  const followSelection = (): void => {
    selectedAt = performance.now();
    follow(cards);
  };
  // A card's first picture is fetched only when it comes into view, and then makes it taller.
  const keepFollowing = (): void => {
    if (performance.now() - selectedAt < SETTLING) follow(cards);
  };
  holder[0].addEventListener("load", keepFollowing, { capture: true });
  panel.append(stranded.element, empty, holder);
  RED.events.on("view:selection-changed", followSelection);
  while (!stop.aborted) {
    const links = isShowing(panel) ? await call<LinkView[]>("GET", "links").catch(() => undefined) : undefined;
    if (links) {
      empty.toggle(links.length === 0);
      updateCards(cards, holder, links);
      await stranded.update(links);
    }
    await new Promise((resolve) => setTimeout(resolve, POLL));
  }
  RED.events.off("view:selection-changed", followSelection);
}

function updateCards(cards: Map<string, LinkCard>, holder: JQuery, links: LinkView[]): void {
  for (const [id, card] of cards) {
    if (links.some((link) => link.id === id)) continue;
    card.element.remove();
    cards.delete(id);
  }
  for (const link of links) {
    const card = cards.get(link.id) ?? new LinkCard(link.id);
    if (!cards.has(link.id)) holder.append(card.element);
    cards.set(link.id, card);
    card.update(link);
  }
}
