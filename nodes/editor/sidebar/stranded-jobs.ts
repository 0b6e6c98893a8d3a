/** The print jobs of links that are in no flow any more, to be moved to another link or discarded. */
import type { LinkView, StrandedView } from "../../../src/protocol/views";
import { call, mayWrite, messageOf } from "../base/api";
import { confirmFirst, hint, menuButton, notify, smallButton } from "../base/dom";
import { say } from "../base/texts";
import { titleOfLink } from "./link-card";

/** Finding them reads the disk, so it is done after a deploy and otherwise only this often. */
const INTERVAL = 10_000;

export class StrandedJobs {
  readonly element = $("<div>");
  private printers: LinkView[] = [];
  private runs = "";
  private askedAt = -Infinity;
  private shown = "";

  async update(links: LinkView[]): Promise<void> {
    const runs = links.map(({ run }) => run).join();
    this.printers = links.filter(({ protocol }) => protocol === "escpos");
    if (runs === this.runs && performance.now() - this.askedAt < INTERVAL) return;
    this.runs = runs;
    this.askedAt = performance.now();
    const folders = await call<StrandedView[]>("GET", "stranded").catch(() => []);
    if (JSON.stringify(folders) === this.shown) return;
    this.shown = JSON.stringify(folders);
    this.element.empty().append(folders.map((folder) => this.draw(folder)));
  }

  private draw({ id, count, jobs }: StrandedView): JQuery {
    const act = (method: "POST" | "DELETE", rest: string, body?: object): void => {
      call(method, `stranded/${encodeURIComponent(id)}${rest}`, body)
        .catch((error: unknown) => {
          notify("error", messageOf(error));
        })
        .finally(() => {
          this.askedAt = -Infinity;
        });
    };
    const move = menuButton("fa-share", say("stranded.move"), () =>
      this.printers.map((printer) => ({
        label: titleOfLink(printer),
        choose() {
          act("POST", "/move", { link: printer.id });
        },
      })),
    );
    const discard = smallButton("fa-trash", say("stranded.discard"), () => {
      confirmFirst(say("stranded.askFirst", { jobs: count }), say("stranded.discard"), () => {
        act("DELETE", "");
      });
    });
    const lines = jobs.map(({ jobId, time, started }) =>
      hint([jobId, new Date(time).toLocaleString(), started && say("stranded.started")].filter(Boolean).join(" · ")),
    );
    return $("<div class='placard-card placard-stranded'>").append(
      $("<div class='placard-warning'>").text(say("stranded.title", { jobs: count })),
      lines,
      mayWrite() ? $("<div class='placard-buttons'>").append(move, discard) : [],
    );
  }
}
