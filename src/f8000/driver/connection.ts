/** What a terminal is reached by: a session on a wire, or a browser page. */
import type { Wire } from "../../link/wire";
import type { Key } from "../codec/tables/codes";
import type { Size } from "../models";
import type { Write } from "../screen/screen-state";
import type { ClientModels } from "../screen/source";

/** What the flow is told of a terminal when it connects. */
export interface ClientInfo extends Size {
  /** Such as `IBM-3279-2-E`, `rc811` or `browser`. */
  type: string;
  /** The name that its user has given it, which nothing vouches for. */
  station?: string;
}

export interface Connection {
  /** A page has none, and so no queue and no raw records. */
  readonly wire: Wire | undefined;
  readonly info: ClientInfo;
  readonly models: ClientModels;
  /** Each key comes with the serial number of the screen that it was pressed on. */
  readonly knowsSerials: boolean;
  send(unit: string, write: Write): Promise<void>;
  hangUp(): void;
}

/** An attention key. Places are addresses, since their rows and columns depend on the screen that it belongs to. */
export interface KeyPress {
  key: Key;
  serial?: number;
  cursor?: number;
  /** From a terminal: the modified fields, or all the text of a screen that has none. */
  fields?: ReadonlyMap<number, string>;
  text?: string;
  /** From a page: the input fields by name. */
  values?: ReadonlyMap<string, string>;
}
