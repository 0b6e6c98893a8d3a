/** A browser page that is a terminal: what the host, the web server and the page's own code say to each other. */

export interface PageStyle {
  color?: string;
  highlight?: string;
  bright?: boolean;
}

export interface PageText extends PageStyle {
  row: number;
  col: number;
  text: string;
}

export interface PageInput extends PageStyle {
  row: number;
  col: number;
  name: string;
  length: number;
  /** Always empty for a hidden field. */
  value: string;
  numeric: boolean;
  hidden: boolean;
  /** The host holds a value for this hidden field, which stands unless the page posts another. */
  hasSecret: boolean;
}

/** All that a page shows. Each one is whole, so a page that has slept needs only the newest. */
export interface PageScreen {
  /** Names this screen in a post. */
  serial: number;
  /** Changes when the input fields are drawn afresh. Until then the page keeps them, and what has been typed. */
  form: number;
  /** How many keys the host has taken from this page. */
  keyCount: number;
  /** A key is waiting for its answer. */
  locked: boolean;
  columns: number;
  texts: PageText[];
  inputs: PageInput[];
  /** The input field that takes the focus when the form is drawn or an entry is refused. */
  cursor?: string;
  /** Why the last key was refused. */
  refusal?: string;
  notice?: string;
  /** How often the alarm has sounded. */
  alarms: number;
  /** The keys that do something here. */
  keys: string[];
}

/** One key, with the `serial` and `keyCount` of the screen that it was pressed on. */
export interface PagePost {
  serial: number;
  keyCount: number;
  key: string;
  values: Record<string, string>;
  /** The input field that had the focus. */
  cursor?: string;
}

export type PostResult = "taken" | "repeated" | "stale";

/** Why a page's stream ends: the flow has hung up, the link has stopped, or another stream has taken over. */
export type PageEnding = "hung-up" | "closed" | "replaced";

export interface PageViewer {
  show(screen: PageScreen): void;
  end(reason: PageEnding): void;
}

export interface OperatorPage {
  /** The secret by which its tab is known. */
  readonly token: string;
  /** Shows it the screen now and after each change. Returns the way to stop. */
  watch(viewer: PageViewer): () => void;
  /** Throws `INVALID_PAYLOAD` for a post that no page would make. */
  press(post: unknown): PostResult;
  /** Its tab is being closed or reloaded. */
  leave(): void;
}

export interface OperatorPages {
  /** Gives undefined if the link has all the clients that it may have. */
  open(client: { address: string; station: string | undefined }): OperatorPage | undefined;
  find(token: string): OperatorPage | undefined;
}
