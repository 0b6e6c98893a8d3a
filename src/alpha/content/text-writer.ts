/** Builds the data of a TEXT file, and of the STRING files that hold what changes in it. */
import type { Warn } from "../../base/warnings";
import { tokenize } from "../codec/decode-text";
import { encodeModeField, encodeStyleChange, overlay, PLAIN } from "../codec/style";
import { CODES, SHORT_FILE, type Mode } from "../codec/tables/codes";
import { has, type Model } from "../models";
import type { Style } from "../schema/content";

/**
 * Where a span's characters go: into the TEXT file, into a STRING file that starts with them, or together with their
 * colour onto the end of the STRING file before them.
 */
export type Holding = "inline" | "value" | "joined";

/** Puts data in a STRING file and gives its label, or declines. */
export type HoldString = (data: string) => string | undefined;

export class TextWriter {
  private data = "";
  /** The data of the STRING file that is being filled. */
  private held: string | undefined;
  private style = PLAIN;
  private inPart = false;

  constructor(
    private readonly model: Model,
    private readonly warn: Warn,
    private readonly holdString?: HoldString,
  ) {}

  /** Writes characters and the inserts after them, starting a new part wherever the mode or the position changes. */
  write(characters: string, inserts: string, style: Style, holding: Holding = "inline"): void {
    const { mode = "hold", position = "middle" } = style;
    if (!this.inPart || mode !== this.style.mode || position !== this.style.position) {
      // Blanks between the parts of a template are layout, not a part.
      const isBlank = holding !== "value" && /^[ \r]+$/.test(characters + inserts);
      if (isBlank && (this.data !== "" || this.held !== undefined)) return;
      if (mode !== "none") this.append(encodeModeField(mode, position, this.model, this.warn));
      // Each part names its colour, in case the sign goes back to choosing one itself.
      this.style = overlay(this.style, { mode, position, color: "none" });
      this.inPart = true;
    }
    if (holding === "inline" && characters + inserts === "") return;
    // Rainbow colours do not work in a STRING file.
    const holdsColor = holding === "joined" && !style.color?.startsWith("rainbow");
    const inlineStyle = holdsColor ? { ...style, color: this.style.color } : style;
    this.append(encodeStyleChange(this.style, inlineStyle, this.model, this.warn));
    if (holding === "value") this.closeString();
    if (holding === "inline") this.append(characters);
    else this.hold(encodeStyleChange(inlineStyle, style, this.model, this.warn) + characters);
    this.append(inserts);
    this.style = style;
  }

  /** A mode field with no text after it: an animation, or the exit of the text before. */
  play(mode: Mode, { position = "middle" }: Style): void {
    this.append(encodeModeField(mode, position, this.model, this.warn));
    this.inPart = false;
  }

  turnPage(): void {
    if (has(this.model, "newPage")) this.append(CODES.page);
    else this.inPart = false;
  }

  /** The data of the TEXT file so far. */
  finish(): string {
    this.closeString();
    return this.data;
  }

  private append(codes: string): void {
    if (codes === "") return;
    this.closeString();
    this.data += codes;
  }

  /** What one STRING file cannot take runs on into the next, and never parts a code from its operand. */
  private hold(data: string): void {
    this.held ??= "";
    for (const token of this.held.length + data.length <= SHORT_FILE ? [data] : tokenize(data)) {
      if (this.held.length + token.length > SHORT_FILE) {
        this.closeString();
        this.held = "";
      }
      this.held += token;
    }
  }

  private closeString(): void {
    if (this.held === undefined) return;
    const label = this.holdString?.(this.held);
    this.data += label === undefined ? this.held : CODES.string + label;
    this.held = undefined;
  }
}
