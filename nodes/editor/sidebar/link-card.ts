/** One link in the sidebar. Everything that comes from a device or a payload is set as text, never as HTML. */
import type { LinkView, LogEntry } from "../../../src/protocol/views";
import { call, isShowing, linkPath, mayWrite } from "../base/api";
import { hint, smallButton } from "../base/dom";
import { labelOf } from "../base/flow";
import { lookUp, say } from "../base/texts";
import { enlargeButton } from "../preview/enlarge";
import { Screen } from "../preview/screen";
import { editButton, saveButton, textSender } from "./card-tools";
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

/** As the forms' lists call it. A link in a subflow runs under an id that the editor does not know. */
export function titleOfLink({ id, name, model }: LinkView): string {
  const node = RED.nodes.node(id);
  if (node) return labelOf(node);
  return name === id ? model : name;
}

export class LinkCard {
  readonly element = $("<details class='placard-card' open>");
  private readonly name = $("<strong>");
  private readonly state = $("<span class='placard-state'>");
  private readonly facts = $("<div class='placard-hint'>");
  private readonly remark = $("<div class='placard-warning'>");
  private readonly lastError = $("<div class='placard-remarks placard-error'>");
  private readonly screen = new Screen();
  private readonly panel: ControlPanel;
  private readonly queue = $("<div class='placard-queue'>");
  private readonly log = $("<details class='placard-log'>");
  private readonly logRows = $("<div class='placard-log-rows'>");
  private readonly pictureButtons: JQuery;
  private isRealPrinter = false;
  private shownRevision = "";
  private shownJobs = "";
  private lastEntry = 0;
  private run: string | undefined;

  constructor(private readonly id: string) {
    this.panel = new ControlPanel(id, this.screen);
    this.log.append($("<summary>").text(say("sidebar.wireLog")), this.logRows);
    this.pictureButtons = enlargeButton(this.screen).add(saveButton(this.screen, () => this.name.text()));
    this.element
      .attr("data-link", id)
      .append(
        $("<summary>").append(this.name, this.state),
        $("<div class='placard-heading'>").append(this.facts, this.pictureButtons, editButton(id)),
        this.remark,
        this.lastError,
        this.screen.element,
        this.panel.element,
        mayWrite() ? textSender(id, () => this.isRealPrinter) : [],
        this.queue,
        this.log,
      );
  }

  update(link: LinkView): void {
    if (link.run !== this.run) this.lastEntry = 0;
    this.run = link.run;
    this.name.text(titleOfLink(link));
    this.isRealPrinter = link.protocol === "escpos" && !link.isVirtual;
    this.state.attr("data-state", link.state).text(lookUp(link, "status", link.state));
    this.facts.text([link.model, link.target].filter(Boolean).join(" · "));
    this.remark.text(link.remark ?? "");
    const failure = link.lastError;
    const time = failure && new Date(failure.time).toLocaleString();
    this.lastError.text(failure ? say("sidebar.lastError", { time, message: failure.message }) : "");
    this.screen.element.add(this.pictureButtons).toggle(link.twin !== undefined);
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
      const cancel = smallButton("fa-times", say("form.cancel"), () => {
        this.panel.act("DELETE", `jobs/${id}`);
      });
      return $("<div class='placard-job'>").append($("<span>").text(label), cancellable && mayWrite() ? cancel : []);
    });
    this.queue.empty().append(hint(queued > 0 ? say("sidebar.queued", { jobs: queued }) : ""), rows);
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
