/** The fonts for what a grid of cells cannot show, and which of them draws each part of a text. */
import { readFileSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliDecompress, brotliDecompressSync } from "node:zlib";
import { invalid, quote, toError } from "../base/errors";
import { runInTurns } from "../base/event-loop";
import { UNICODE_TABLES } from "../text/dependencies";
import type { TextRange } from "../text/wrap";
import { OutlineFont, type Shaper } from "./outline-font";

/** The characters of each bundled font, which is `fonts/<name>.ttf.br`. */
export const SCRIPT_FONTS = {
  arabic: /[\u0600-\u06ff\u0750-\u077f\u0870-\u08ff\ufb50-\ufdff\ufe70-\ufefc]/,
  hebrew: /[\u0590-\u05ff\ufb1d-\ufb4f]/,
  devanagari: /[\u0900-\u097f]|[\ua8e0-\ua8ff]/,
  bengali: /[\u0980-\u09ff]/,
  gurmukhi: /[\u0a00-\u0a7f]/,
  gujarati: /[\u0a80-\u0aff]/,
  tamil: /[\u0b80-\u0bff]/,
  telugu: /[\u0c00-\u0c7f]/,
  kannada: /[\u0c80-\u0cff]/,
  malayalam: /[\u0d00-\u0d7f]/,
  sinhala: /[\u0d80-\u0dff]/,
  thai: /[\u0e00-\u0e7f]/,
  lao: /[\u0e80-\u0eff]/,
  myanmar: /[\u1000-\u109f]/,
  khmer: /[\u1780-\u17ff]/,
  emoji: /\p{Emoji_Presentation}|(?![\0-\uffff])\p{Extended_Pictographic}/u,
};

type Script = keyof typeof SCRIPT_FONTS;

const SCRIPTS = Object.keys(SCRIPT_FONTS) as Script[];
/** After a character, these ask for it as an emoji: the selector, the keycap and the skin tones. */
const MAKES_EMOJI = /^(\ufe0f|\u20e3|\p{Emoji_Modifier})/u;
const ANY_SCRIPT = new RegExp([...SCRIPTS.map((name) => SCRIPT_FONTS[name].source), "[\\ufe0f\\u20e3]"].join("|"), "u");
/** These belong to the character before them. */
const ATTACHED = /\p{M}|\u200c|\u200d|[\u{e0020}-\u{e007f}]/u;
/** Up to here, characters come from the device's own font even if the user's has them. */
const LAST_LATIN = 0x17f;
const MAX_FONT_BYTES = 64 * 1024 * 1024;
const KEPT_USER_FONTS = 4;
const WARM_UP_LETTERS = 16;

export interface FontRun extends TextRange {
  font: OutlineFont;
}

const bundledPath = (script: Script): string => join(__dirname, "fonts", `${script}.ttf.br`);
const bundled = new Map<Script, OutlineFont>();
/** By path, size and time of change. */
const userFonts = new Map<string, OutlineFont>();

export class OutlineFonts {
  /** @internal */
  constructor(
    private readonly shaper: Shaper,
    private readonly userFont: OutlineFont | undefined,
  ) {}

  /** Loads the fonts and tables that this text needs, one at a time. Otherwise its first line would load them all. */
  async prepare(text: string): Promise<this> {
    const missing = SCRIPTS.filter((script) => !bundled.has(script) && SCRIPT_FONTS[script].test(text));
    if (missing.length === 0) return this;
    await runInTurns(UNICODE_TABLES);
    for (const script of missing) {
      const file = await promisify(brotliDecompress)(await readFile(bundledPath(script)));
      if (!bundled.has(script)) bundled.set(script, new OutlineFont(this.shaper, file));
      await runInTurns(this.warmUp(script, text));
    }
    return this;
  }

  /** Whether one of the fonts draws this character. */
  has(character: string): boolean {
    return this.choose(character, "") !== undefined;
  }

  /** The parts of a text that these fonts draw, each in one font and script. Spaces inside a part belong to it. */
  split(text: string): FontRun[] {
    const runs: (FontRun & { script?: Script })[] = [];
    let end = 0;
    let spaces = 0;
    for (const character of text) {
      const start = end;
      end += character.length;
      if (character === " ") {
        spaces++;
        continue;
      }
      const last = runs.at(-1);
      const open = last?.end === start - spaces ? last : undefined;
      const isJoined = open?.script === "emoji" && text[start - 1] === "\u200d";
      if (open && spaces === 0 && (isJoined || ATTACHED.test(character))) open.end = end;
      else {
        const chosen = this.choose(character, text.slice(end, end + 2));
        // The emoji font's space is as wide as an emoji.
        const continues = open?.font === chosen?.font && open?.script === chosen?.script;
        if (open && continues && (spaces === 0 || open.script !== "emoji")) open.end = end;
        else if (chosen) runs.push({ ...chosen, start, end });
      }
      spaces = 0;
    }
    return runs;
  }

  private choose(character: string, following: string): { font: OutlineFont; script?: Script } | undefined {
    const code = character.codePointAt(0) ?? 0;
    const isEmoji = MAKES_EMOJI.test(following) && /\p{Emoji}/u.test(character);
    if (code <= LAST_LATIN && !isEmoji) return undefined;
    const script = isEmoji ? "emoji" : SCRIPTS.find((name) => SCRIPT_FONTS[name].test(character));
    if (this.userFont?.has(code) && !isEmoji) return { font: this.userFont, script };
    const font = script && this.bundledFont(script);
    return font?.has(code) ? { font, script } : undefined;
  }

  /** Draws some of the text's letters one by one. A whole line in code that has never run takes long. */
  private *warmUp(script: Script, text: string): Generator<() => unknown> {
    const letters = new Set(text.match(new RegExp(SCRIPT_FONTS[script].source, "gu")));
    for (const letter of [...letters].slice(0, WARM_UP_LETTERS)) {
      yield () => this.bundledFont(script).shape({ text: letter, before: "", after: "" }, { size: 24 }).draw();
    }
  }

  private bundledFont(script: Script): OutlineFont {
    const font =
      bundled.get(script) ?? new OutlineFont(this.shaper, brotliDecompressSync(readFileSync(bundledPath(script))));
    bundled.set(script, font);
    return font;
  }
}

async function readUserFont(shaper: Shaper, path: string): Promise<OutlineFont> {
  const status = await stat(path);
  if (!status.isFile() || status.size > MAX_FONT_BYTES) throw new Error("it is not a file of up to 64 MB");
  const key = `${path} ${status.size} ${status.mtimeMs}`;
  const font = userFonts.get(key) ?? new OutlineFont(shaper, await readFile(path));
  if (userFonts.size >= KEPT_USER_FONTS && !userFonts.has(key)) userFonts.clear();
  userFonts.set(key, font);
  if (!font.hasOutlines) throw new Error("it has no outlines that can be read");
  return font;
}

/** Whether any of this text would be drawn from outlines. It is quick, and loads nothing. */
export const needsOutlines = (text: string, fontFile?: string): boolean =>
  fontFile ? /[^\0-\u017f]/.test(text) : /[^\0-\u058f]/.test(text) && ANY_SCRIPT.test(text);

/** `fontFile` is a link's own font, which goes before the bundled ones. Those load when a text first needs them. */
export async function loadOutlineFonts(fontFile?: string): Promise<OutlineFonts> {
  const shaper = await import("harfbuzzjs");
  if (!fontFile) return new OutlineFonts(shaper, undefined);
  try {
    return new OutlineFonts(shaper, await readUserFont(shaper, fontFile));
  } catch (error) {
    const remedy = "Give the link the whole path of a .ttf, .otf or .ttc file, not of a WOFF or colour font.";
    throw invalid(`fontFile is ${quote(fontFile)}, which cannot be used: ${toError(error).message}. ${remedy}`);
  }
}
