/** Spreads content over files whose labels managed memory makes up: STRING files for values, and a TEXT file for a picture. */
import { keysOf } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Request } from "../../protocol/request";
import type { FileKind, FileShape } from "../codec/files";
import { COLORS, HOLD } from "../codec/tables/codes";
import { textContent, textPlace, type Place, type SignContent } from "../content/content";
import type { PictureCall } from "../content/encode-text";
import { has, type Model } from "../models";
import type { TextPayload } from "../schema/content";
import { findEntry, holds, OWN_LABELS, snugWidth } from "./memory-plan";
import type { SignReconciler } from "./reconciler";

export class FileArranger {
  constructor(
    private readonly reconciler: SignReconciler,
    private readonly model: Model,
  ) {}

  /**
   * A template's values get a STRING file each, so that they change without a blink. A colour that changes takes the
   * whole text into STRING files. So does a template that would otherwise outgrow the sign's table, to spare an erase.
   */
  arrangeText(payload: TextPayload, request: Request): SignContent {
    const { signs, managed } = this.reconciler;
    const place = textPlace(payload, request);
    const findPicture = (label: string): PictureCall | undefined => this.findPicture(place, label);
    if (!managed) return textContent(payload, this.model, request, { findPicture });
    const arrange = ({ holdsEverything }: { holdsEverything: boolean }): SignContent => {
      const labels = this.freeLabels(place, "string");
      const nextLabel = (): string | undefined => {
        const label = labels.next().value;
        if (label === undefined) {
          request.warn(
            `The sign has ${OWN_LABELS.length} live values already, so it will blink when this one changes.`,
          );
        }
        return label;
      };
      return textContent(payload, this.model, request, { findPicture, nextLabel, holdsEverything });
    };
    const content = arrange({ holdsEverything: this.model.colors !== 1 && hasLiveColor(payload, request) });
    const hasValues = payload.template !== undefined || request.varying.has("text");
    if (!hasValues || !signs.all.get(place.header)?.layout || !signs.needsLayout(content)) return content;
    const packed = arrange({ holdsEverything: true });
    return signs.needsLayout(packed) ? content : packed;
  }

  /** A picture takes its own turn in the playlist through a TEXT file that calls it. */
  addPictureTurn(content: SignContent, warn: Warn): void {
    if (content.call === undefined || content.show === false) return;
    const label = this.freeLabels(content, "text").next().value;
    if (label !== undefined) content.files.push({ kind: "text", label, data: HOLD + content.call });
    else warn(`The sign has ${OWN_LABELS.length} pictures already, so this one shows only in a text.`);
  }

  private findPicture({ header }: Place, label: string): PictureCall | undefined {
    const { call, files = [] } = this.reconciler.find({ header, kind: "picture", label }) ?? {};
    if (call === undefined) return undefined;
    const [picture] = files;
    const { width = 0, height = 0 } = picture;
    if (!this.reconciler.managed || has(this.model, "smallerPictures")) return { call, width, height };
    // It will be padded to its file.
    const entry = findEntry(this.reconciler.signs.all.get(header)?.layout ?? [], picture);
    const keepsEntry = entry && !entry.isCanvas && holds([entry], picture);
    return { call, width: keepsEntry ? (entry.width ?? 0) : snugWidth(picture, this.model), height };
  }

  /** The made-up labels that a place may use: those that it has, then the free ones, with the allocated first. */
  private *freeLabels(place: Place, kind: FileKind): Generator<string, undefined> {
    const { signs } = this.reconciler;
    const listLabels = (files: readonly FileShape[] = []): string[] =>
      files.filter((file) => file.kind === kind).map(({ label }) => label);
    yield* listLabels(this.reconciler.find(place)?.files);
    // A file that is waiting to be blanked is not free yet.
    const used = signs
      .contentsOn(place.header)
      .flatMap(({ files, blanks }) => (kind === "text" && blanks !== undefined ? [blanks] : listLabels(files)));
    const allocated = listLabels(signs.all.get(place.header)?.layout).filter((label) => OWN_LABELS.includes(label));
    yield* [...new Set([...allocated, ...OWN_LABELS])].filter((label) => !used.includes(label));
  }
}

/** A colour tag at the start of a section, as in `{{#payload > 25}}[red]`. */
const COLOR_IN_SECTION = new RegExp(
  `\\{\\{\\s*[#^][^{}]{0,200}\\}\\}[^{]{0,200}\\[(color|#|${keysOf(COLORS).join("|")})`,
  "i",
);

/** Whether the colours may differ from one message to the next. */
const hasLiveColor = ({ template = "" }: TextPayload, { varying }: Request): boolean =>
  varying.has("color") || COLOR_IN_SECTION.test(template);
