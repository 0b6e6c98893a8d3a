/** Gives a new node a free place on its display, and names any node that it shares its place with. */
import { isBlank } from "../../../src/base/util";
import { remark, smallButton } from "../base/dom";
import { labelOf } from "../base/flow";
import { freePlace, placeOf, sharersOf } from "../base/places";
import { say } from "../base/texts";
import type { Workspace } from "../designers/designer";

export class PlaceNote {
  readonly element = $("<div class='form-row placard-remarks placard-place'>");
  /** A node that has had a link keeps its place: sharing one may be meant. */
  private isChoosing: boolean;

  constructor(private readonly workspace: Workspace) {
    const { node, section } = workspace;
    const field = placeOf(node.type, section.values)?.field;
    this.isChoosing = isBlank(node.link) && (field === undefined || isBlank(section.values[field]));
  }

  changed(name: string): void {
    const { node, section } = this.workspace;
    const place = placeOf(node.type, section.values);
    if (name === place?.field) this.isChoosing = false;
    const sharers = (): string[] => sharersOf(node, section.values, this.workspace.linkId()).map(labelOf);
    if (this.isChoosing && sharers().length > 0) this.moveAside();
    const names = sharers().join(", ");
    this.element.empty();
    if (!place || !names) return;
    const move = smallButton("fa-share", say(`takeFree.${place.field}`), () => {
      this.moveAside();
      section.changed(place.field);
    });
    this.element.append(remark("warning", say(`shared.${place.field}`, { name: place.name, names })), move);
  }

  private moveAside(): void {
    const { node, section } = this.workspace;
    const field = placeOf(node.type, section.values)?.field;
    const free = freePlace(node, section.values, this.workspace.linkId());
    if (field === undefined || free === undefined) return;
    section.values[field] = free;
    this.workspace.redraw();
  }
}
