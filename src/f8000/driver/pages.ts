/** The browser pages of a link. They count against its `maxClients` together with the clients that dial in. */
import type { OperatorPage, OperatorPages } from "../../link/operator-page";
import { Page } from "./page";
import type { Host } from "./terminal";
import type { Terminals } from "./terminals";

interface PagesHost extends Pick<Host, "link" | "clients" | "events"> {
  readonly terminals: Terminals;
  /** Whether one more client may connect. */
  readonly hasRoom: boolean;
}

export class Pages implements OperatorPages {
  private readonly pages = new Map<string, Page>();

  constructor(private readonly host: PagesHost) {}

  get count(): number {
    return this.pages.size;
  }

  open({ address, station }: { address: string; station: string | undefined }): OperatorPage | undefined {
    const { link, clients, events, terminals, hasRoom } = this.host;
    if (!hasRoom || link.closed) return undefined;
    const group = terminals.addInbound(address, { hasUnits: false });
    const page: Page = new Page({
      terminal: group.first,
      events,
      models: clients.browser,
      info: { type: "browser", ...clients.link.area, ...(station && { station }) },
      ended: () => {
        if (this.pages.delete(page.token)) terminals.disconnect(group);
      },
    });
    this.pages.set(page.token, page);
    group.connect(page);
    return page;
  }

  find(token: string): OperatorPage | undefined {
    return this.pages.get(token);
  }

  /** After a deploy, other keys may be in use. */
  refresh(): void {
    for (const page of this.pages.values()) page.refresh();
  }

  close(): void {
    for (const page of [...this.pages.values()]) page.end("closed");
  }
}
