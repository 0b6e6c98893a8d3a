/** Writes and deletes areas, and remembers where they lie: a controller cannot move one, or lay one over another. */
import { z } from "zod";
import { tooLarge } from "../../base/errors";
import { deployKey } from "../../link/deploy-state";
import type { Outcome } from "../../link/job";
import type { Link } from "../../link/link";
import { StateFile } from "../../link/state-file";
import type { Wire } from "../../link/wire";
import { describeBox, describePages, overlap, sameBox, type Update } from "../codec/area";
import { encodeDelete, encodeUpdate } from "../codec/encode-requests";
import type { Screen } from "../codec/screen";
import { spareAreas } from "../content/pages";
import { mayCoincide, type Address } from "../schema/address";
import { SAVED_ADDRESS, SAVED_BOX } from "./saved-areas";
import { toOutcome, type Answer, type Session } from "./session";

/** `partOf` is the area that the flow knows it by. It differs for the further tiles of one that had to be cut up. */
const PLACEMENT = SAVED_BOX.extend({ address: SAVED_ADDRESS, area: z.number(), partOf: z.number() });
type Placement = z.output<typeof PLACEMENT>;

const SAVED = z.object({ version: z.literal(1), placements: z.array(PLACEMENT) });
const PLACEMENTS = deployKey<Set<Placement>>("placements");

export class Placements {
  private readonly placed: Set<Placement>;
  /** A controller keeps its areas while Node-RED is stopped, and the layout may be changed meanwhile. */
  private readonly file: StateFile<z.output<typeof SAVED>>;

  constructor(
    link: Link,
    private readonly session: Session,
  ) {
    this.file = new StateFile(link, {
      name: "placements.json",
      schema: SAVED,
      snapshot: () => ({ version: 1 as const, placements: [...this.placed] }),
      isEmpty: ({ placements }) => placements.length === 0,
    });
    this.placed = link.deployState.getOrCreate(PLACEMENTS, () => new Set(this.file.load()?.placements));
  }

  /** Updates an area's tiles, after deleting any that has moved, and any other area that was left in their way. */
  async put(wire: Wire, address: Address, drawn: readonly Update[], screen: Screen): Promise<Outcome> {
    const partOf = drawn[0].area;
    const tiles = this.assignAreas(address, drawn, screen);
    const isInTheWay = (old: Placement): boolean => {
      const same = tiles.find(({ area }) => area === old.area);
      return same ? !sameBox(old, same) : old.partOf === partOf || tiles.some((tile) => overlap(old, tile));
    };
    const obstacles = new Set(this.on(address).flatMap((old) => (isInTheWay(old) ? old.area : [])));
    if (obstacles.size > 0) await this.remove(wire, address, [...obstacles]);
    let answer: Answer | undefined;
    for (const tile of tiles) {
      const { area, left, top, width, height, pages } = tile;
      // It is noted first, since an update whose ACK is lost may still have arrived.
      if (!this.on(address).some((old) => old.address === address && old.area === area)) {
        this.placed.add({ address, area, partOf, left, top, width, height });
        this.file.changed("placements");
      }
      const meaning = `Update area ${area}: ${describeBox(tile)}, ${describePages(pages.length)}`;
      answer = await this.session.ask(wire, address, encodeUpdate(tile, screen), meaning);
    }
    return toOutcome(answer);
  }

  /** Deletes these areas with all their tiles, or all areas. */
  async remove(wire: Wire, address: Address, given?: readonly number[]): Promise<Outcome> {
    const tiles = this.on(address).flatMap(({ area, partOf }) => (given?.includes(partOf) ? area : []));
    const areas = given && [...new Set([...given, ...tiles])];
    const meaning = areas ? `Delete area ${areas.join(", ")}` : "Delete all areas";
    const answer = await this.session.ask(wire, address, encodeDelete(areas), meaning);
    for (const old of this.on(address)) if (areas?.includes(old.area) ?? true) this.placed.delete(old);
    this.file.changed("placements");
    return toOutcome(answer);
  }

  close(): Promise<void> {
    return this.file.close();
  }

  /** Gives the tiles after the first the card's last areas that nothing else is using. */
  private assignAreas(address: Address, [first, ...others]: readonly Update[], screen: Screen): Update[] {
    if (others.length === 0) return [first];
    const taken = this.on(address).flatMap(({ area, partOf }) => (partOf === first.area ? [] : area));
    const free = spareAreas(screen, [first.area, ...taken]);
    if (free.length < others.length) {
      throw tooLarge(
        `Area ${first.area} is so large that it needs ${others.length + 1} of the card's areas, and too few are free. Make it smaller.`,
      );
    }
    return [first, ...others.map((tile, at) => ({ ...tile, area: free[at] }))];
  }

  private on(address: Address): Placement[] {
    return [...this.placed].filter((old) => mayCoincide(old.address, address));
  }
}
