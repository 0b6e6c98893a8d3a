/** The sign's designer: a text with a toolbar, colour by value, a schedule, and the link's playlist. */
import type { Model } from "../../../src/alpha/models";
import type { PreviewView } from "../../../src/protocol/views";
import { labelOf, nodesOnLink } from "../base/flow";
import { pickFields } from "../base/node-fields";
import { placeOf } from "../base/places";
import { choiceLabel, fieldLabel, say } from "../base/texts";
import type { Values } from "../base/validate";
import type { TextTarget } from "../controls/text-target";
import { colorTag, tagMenu, type Tag } from "../controls/toolbar";
import { fold, rows } from "../form/rows";
import type { Designer, Workspace } from "./designer";
import { Playlist } from "./playlist";
import { fieldsInTextRow, textRow } from "./text-row";

const SHOWN = ["mode", "color", "rules"];
const SCHEDULE = ["start", "stop", "days", "ttl", "priority", "label"];
const PLAIN_COLORS = ["red", "green", "amber"];
/** The sign's own inserts, each with the ability that it needs. */
const INSERTS = [
  { field: "time", tag: "time" },
  { field: "date", tag: "date", needs: "date" },
  { field: "temperature", tag: "temperature", needs: "temperature" },
  { field: "page", tag: "page", needs: "newPage" },
] as const;

export class SignDesigner implements Designer {
  readonly side: JQuery;
  private readonly playlist: Playlist;
  /** Known once there has been a preview. */
  private model: Model | undefined;

  constructor(private readonly workspace: Workspace) {
    this.playlist = new Playlist(workspace);
    this.side = this.playlist.element;
  }

  draw(): { rows: JQuery[]; fields: string[] } {
    const { section } = this.workspace;
    const menus = (target: TextTarget): JQuery[] => [
      tagMenu(target, "fa-paint-brush", say("toolbar.style"), () => this.styleTags()),
      tagMenu(target, "fa-bolt", say("toolbar.effect"), () => this.effectTags()),
      tagMenu(target, "fa-plus", say("toolbar.insert"), () => this.insertTags()),
    ];
    return {
      rows: [
        textRow(section, { code: { lines: { least: 3, most: 10 } }, menus, crib: "alpha" }),
        ...rows(pickFields(section.fields, SHOWN), section),
        fold(say("sign.schedule"), pickFields(section.fields, SCHEDULE), section),
      ],
      fields: [...fieldsInTextRow(section.values), ...SHOWN, ...SCHEDULE],
    };
  }

  /** The message is drawn as if it were due. The playlist says when it is. */
  previewRequest(form: Values): { form: Values } {
    return { form: { ...form, start: undefined, stop: undefined, days: undefined, ttl: undefined } };
  }

  previewed({ device }: PreviewView): void {
    this.model = (device as Model | undefined) ?? this.model;
  }

  changed(name: string): void {
    if (["start", "stop", "link"].includes(name)) this.playlist.showWhenDue();
    else this.playlist.draw();
  }

  private styleTags(): Tag[] {
    const { fields, place } = this.workspace.section;
    const all = pickFields(fields, ["color"])[0].choices?.filter((color) => color !== "none") ?? [];
    const colors = { 1: [], 3: PLAIN_COLORS, 8: all, rgb: all }[this.model?.colors ?? 8];
    return [
      ...colors.map((color) => colorTag(color, choiceLabel(place, "color", color))),
      ...pickFields(fields, this.model?.attributes ?? []).map(({ name }) => ({
        label: fieldLabel(place, name),
        tag: name.replace(/[A-Z]/g, "-$&").toLowerCase(),
      })),
    ];
  }

  private effectTags(): Tag[] {
    const { place } = this.workspace.section;
    return (this.model?.modes ?? []).map((mode) => ({ label: choiceLabel(place, "mode", mode), tag: `mode=${mode}` }));
  }

  private insertTags(): Tag[] {
    const { place } = this.workspace.section;
    const features = this.model?.features ?? [];
    const fromNodes = (type: string, field: string): Tag[] =>
      nodesOnLink(type, this.workspace.linkId()).map((node) => ({
        label: `${say(`sign.${field}`)}: ${labelOf(node)}`,
        tag: `${field}=${placeOf(type, node)?.name ?? ""}`,
      }));
    const own = INSERTS.filter((insert) => !("needs" in insert) || features.includes(insert.needs));
    return [
      ...own.map(({ field, tag }) => ({ label: fieldLabel(place, field), tag })),
      ...(features.includes("pictures") ? fromNodes("alpha-picture", "picture") : []),
      ...fromNodes("alpha-string", "string"),
    ].map((tag) => ({ ...tag, standsAlone: true }));
  }
}
