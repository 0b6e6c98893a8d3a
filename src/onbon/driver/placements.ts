/** Writes and deletes areas, and remembers where they lie: a controller cannot move one, or lay one over another. */
import type { Box } from "../../graphics/bitmap";
import { deployKey } from "../../link/deploy-state";
import type { Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import type { Wire } from "../../link/wire";
import { describeBox, describePages, overlap, sameBox, type Update } from "../codec/area";
import { encodeDelete, encodeUpdate } from "../codec/encode-requests";
import type { PixelFormat } from "../codec/pixels";
import { mayCoincide, type Address } from "../schema/address";
import { toOutcome, type Session } from "./session";

interface Placement extends Box {
  address: Address;
  area: number;
}

const PLACEMENTS = deployKey<Set<Placement>>("placements");

export class Placements {
  private readonly placed: Set<Placement>;

  constructor(
    link: Link,
    private readonly session: Session,
  ) {
    this.placed = link.deployState.getOrCreate(PLACEMENTS, () => new Set());
  }

  /** Updates an area, after deleting it if it has moved, and any other that was left in its way. */
  async put(wire: Wire, address: Address, content: Update, format: PixelFormat): Promise<Outcome> {
    const { area, left, top, width, height, pages } = content;
    const data = encodeUpdate(content, format);
    const isInTheWay = (old: Placement): boolean =>
      old.area === area ? !sameBox(old, content) : overlap(old, content);
    const obstacles = new Set(this.on(address).flatMap((old) => (isInTheWay(old) ? old.area : [])));
    if (obstacles.size > 0) await this.remove(wire, address, [...obstacles]);
    // It is noted first, since an update whose ACK is lost may still have arrived.
    if (!this.on(address).some((old) => old.address === address && old.area === area)) {
      this.placed.add({ address, area, left, top, width, height });
    }
    return toOutcome(
      await this.session.ask(
        wire,
        address,
        data,
        `Update area ${area}: ${describeBox(content)}, ${describePages(pages.length)}`,
      ),
    );
  }

  /** Deletes these areas, or all. */
  async remove(wire: Wire, address: Address, areas?: readonly number[]): Promise<Outcome> {
    const meaning = areas ? `Delete area ${areas.join(", ")}` : "Delete all areas";
    const answer = await this.session.ask(wire, address, encodeDelete(areas), meaning);
    for (const old of this.on(address)) if (areas?.includes(old.area) ?? true) this.placed.delete(old);
    return toOutcome(answer);
  }

  private on(address: Address): Placement[] {
    return [...this.placed].filter((old) => mayCoincide(old.address, address));
  }
}
