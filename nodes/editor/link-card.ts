/** One link in the sidebar. Everything that comes from a device or a payload is set as text, never as HTML. */
import type { LinkView, LogEntry } from "../../src/protocol/views";
import { call, isShowing, linkPath } from "./api";
import { button } from "./controls";
import { Screen } from "./screen";
import { lookUp, say } from "./texts";
import { ControlPanel } from "./control-panel";

const LOG_ROWS = 100;
const ARROWS: Record<LogEntry["kind"], string> = { out: "→", in: "←", note: "!" };

function logRow({ time, kind, meaning, hex, length }: LogEntry): JQuery {
  const bytes = hex.toUpperCase().replace(/..(?=.)/g, "$& ") + (hex.length < length * 2 ? ` … (${length})` : "");
  return $("<div class='placard-log-row'>")
    .addClass(`placard-log-${kind}`)
    .append(
      $("<div>").append(
        $("<time>").text(new Date(time).toLocaleTimeString()),
        document.createTextNode(` ${ARROWS[kind]} ${meaning}`),
      ),
      $("<code>").text(bytes),
    );
}

export class LinkCard {
  readonly element = $("<details class='placard-card' open>");
  private readonly name = $("<strong>");
  private readonly state = $("<span class='placard-state'>");
  private readonly facts = $("<div class='placard-hint'>");
  private readonly remark = $("<div class='placard-warning'>");
  private readonly screen = new Screen();
  private readonly panel: ControlPanel;
  private readonly queue = $("<div class='placard-queue'>");
  private readonly log = $("<details class='placard-log'>");
  private readonly logRows = $("<div class='placard-log-rows'>");
  private shownRevision = "";
  private shownJobs = "";
  private lastEntry = 0;
  private run: string | undefined;

  constructor(private readonly id: string) {
    this.panel = new ControlPanel(id, this.screen);
    this.log.append($("<summary>").text(say("wireLog")), this.logRows);
    this.element
      .attr("data-link", id)
      .append(
        $("<summary>").append(this.name, this.state),
        this.facts,
        this.remark,
        this.screen.element,
        this.panel.element,
        this.queue,
        this.log,
      );
  }

  update(link: LinkView): void {
    if (link.run !== this.run) this.lastEntry = 0;
    this.run = link.run;
    this.name.text(link.name);
    this.state.attr("data-state", link.state).text(lookUp(link, "status", link.state));
    this.facts.text([link.protocol, link.model, link.target].filter(Boolean).join(" · "));
    this.remark.text(link.remark ?? "");
    this.screen.element.toggle(link.twin !== undefined);
    const revision = `${link.run} ${link.twin?.revision ?? ""}`;
    if (link.twin && (revision !== this.shownRevision || link.twin.moving)) this.screen.show(this.id);
    this.shownRevision = revision;
    this.panel.update(link);
    this.updateQueue(link);
    if (isShowing(this.log)) void this.updateLog();
  }

  private updateQueue({ queued, jobs }: LinkView): void {
    const shown = JSON.stringify([queued, jobs]);
    if (shown === this.shownJobs) return;
    this.shownJobs = shown;
    const rows = jobs.map(({ id, label, cancellable }) => {
      const cancel = button("fa-times", say("cancel")).addClass("red-ui-button-small");
      cancel.on("click", () => {
        this.panel.act("DELETE", `jobs/${id}`);
      });
      return $("<div class='placard-job'>").append(
        $("<span>").text(label),
        cancellable && RED.user.hasPermission("placard.write") ? cancel : [],
      );
    });
    this.queue.empty().append($("<div class='placard-hint'>").text(say("queued", { jobs: queued })), rows);
  }

  private async updateLog(): Promise<void> {
    const entries = await call<LogEntry[]>("GET", linkPath(this.id, `log?after=${this.lastEntry}`)).catch(() => []);
    for (const entry of entries.filter(({ id }) => id > this.lastEntry)) {
      this.logRows.prepend(logRow(entry));
      this.lastEntry = entry.id;
    }
    this.logRows.children().slice(LOG_ROWS).remove();
  }
}
