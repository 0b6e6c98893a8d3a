/** The "Placard" tab of the sidebar. It stays empty until it is first seen. */
import { withForms } from "./load-forms";

const INTRODUCED = "placard-sidebar-introduced";
const OCCASIONS = ["flows:loaded", "deploy"];
let stop: AbortController | undefined;

export function addSidebar(): void {
  const content = $("<div class='placard-sidebar'>");
  RED.sidebar.addTab({
    id: "placard",
    label: "Placard",
    name: "Placard",
    iconClass: "fa fa-television",
    content,
    enableOnEdit: true,
  });
  for (const event of OCCASIONS) RED.events.on(event, introduce);
  stop = new AbortController();
  const { signal } = stop;
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    withForms(({ watchLinks }) => void watchLinks(content, signal));
  });
  observer.observe(content[0]);
}

export function removeSidebar(): void {
  stop?.abort();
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
