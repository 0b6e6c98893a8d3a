/**
 * The screens that a key may have been pressed on. A key and a new screen can cross on the wire, so the newest screen
 * is not always the one that the operator saw. Each gets a serial number, which a key gives away in one of two ways:
 * its connection knows it, or the key's fields include the screen's tag.
 */
import type { Form } from "./form";
import type { Screen } from "./layout";

/** All that reading a key needs. A blank screen, or one of the flow's own orders, has no `form`. */
export interface Version extends Pick<Screen, "name" | "model" | "named" | "inputs" | "paging"> {
  readonly serial: number;
  readonly form: Form | undefined;
  /** The flow's `msg.session`, serialized. */
  sessionData: Buffer | undefined;
  /** Where its tag has stood. An update that needs those cells moves it. */
  readonly tagAddresses: Set<number>;
  isBlank?: boolean;
  /** The flow's own orders have made a hidden field, so any text that comes back may be a secret. */
  hasHiddenOrders?: boolean;
}

/** In every code page. */
const TAGS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
/** Fewer than there are tags. */
const VERSIONS_KEPT = 32;

export const tagFor = ({ serial }: Version): string => TAGS[serial % TAGS.length];

export class Versions {
  private versions: Version[] = [];
  /** A terminal may still show a tag from before a restart, so the numbers do not always start in the same place. */
  private lastSerial = Math.floor(Math.random() * TAGS.length);

  get newest(): Version | undefined {
    return this.versions.at(-1);
  }

  add(version: Omit<Version, "serial" | "tagAddresses">): Version {
    const added = { ...version, serial: ++this.lastSerial, tagAddresses: new Set<number>() };
    this.versions = [...this.versions.slice(1 - VERSIONS_KEPT), added];
    return added;
  }

  clear(): void {
    this.versions = [];
  }

  /** Gives undefined for a screen that is too old to be known. Keys come in order, so older ones are forgotten. */
  find(serial: number | undefined, fields: ReadonlyMap<number, string> | undefined): Version | undefined {
    const found = serial === undefined ? this.findByTag(fields) : this.versions.find((each) => each.serial === serial);
    if (found) this.versions = this.versions.slice(this.versions.indexOf(found));
    return found;
  }

  private findByTag(fields: ReadonlyMap<number, string> | undefined): Version | undefined {
    const { versions, newest } = this;
    // PA keys and Clear send no fields.
    if (!fields) return newest;
    const tagsIn = ({ tagAddresses }: Version): (string | undefined)[] => [...tagAddresses].map((at) => fields.get(at));
    const tagged = versions.findLast((version) => tagsIn(version).includes(tagFor(version)));
    if (tagged) return tagged;
    const untagged = versions.findLast(({ tagAddresses, isBlank }) => tagAddresses.size === 0 && !isBlank);
    if (untagged) return untagged;
    return newest && tagsIn(newest).some((tag) => tag !== undefined) ? undefined : newest;
  }
}
