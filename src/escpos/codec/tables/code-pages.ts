/** The upper halves of the code pages. The lower half is never looked up, so no character can become a control code. */
import { iconv } from "../../../base/dependencies";
import { codeAt, once } from "../../../base/util";

// prettier-ignore
export const PAGE_NAMES = [
  "437", "720", "737", "775", "850", "852", "855", "857", "858", "860", "861", "862", "863", "864", "865", "866", "869",
  "874", "1250", "1251", "1252", "1253", "1254", "1255", "1256", "1257", "1258", "8859-2", "8859-7", "8859-15",
  "katakana", "rk1048", "tcvn-3-1", "tcvn-3-2",
] as const;
export type PageName = (typeof PAGE_NAMES)[number];

/** The number that `ESC t` takes for each page, in order of preference. */
export type CodePages = readonly (readonly [number, PageName])[];

export const CJK_FONTS = ["none", "gbk", "big5", "euc-kr", "shift-jis"] as const;
export type CjkFont = (typeof CJK_FONTS)[number];

const HALF_WIDTH_KANA = String.fromCharCode(...Array.from({ length: 63 }, (_, at) => 0xff61 + at));
const KATAKANA = `▁▂▃▄▅▆▇█▏▎▍▌▋▊▉┼┴┬┤├▔─│▕┌┐└┘╭╮╰╯ ${HALF_WIDTH_KANA}═╞╪╡◢◣◥◤♠♥♦♣●○╱╲╳円年月日時分秒〒市区町村人▓ `;
/** TCVN-3 from 0xB5. Its second page has the capitals of these in the same places. */
const TONED = "àảãáạ ằẳẵắ       ặầẩẫấậè ẻẽéẹềểễếệìỉ   ĩíịò ỏõóọồổỗốộờởỡớợù ủũúụừửữứựỳỷỹýỵ ";

/** The pages that iconv-lite lacks. */
const OWN_PAGES: Partial<Record<PageName, string>> = {
  katakana: KATAKANA,
  "tcvn-3-1": `ăâêôơưđ      ${TONED}`.padStart(128),
  "tcvn-3-2": `ĂÂ    Đ  ÊÔƠƯ       ${TONED.toUpperCase()}`.padStart(128),
};

/** The others. The build copies them from iconv-lite, which takes longer to load than dozens of receipts to print. */
// eslint-disable-next-line @typescript-eslint/no-require-imports -- the file is not there until the build
const copiedPages = once(() => require("./upper-halves.json") as Record<PageName, string>);

interface Page {
  /** The characters of the bytes from 0x80. */
  characters: string;
  /** The byte for each UTF-16 code unit, or 0 where the page lacks it. */
  bytes: Uint8Array;
}

const loaded = new Map<PageName, Page>();

export function loadPage(name: PageName): Page {
  let page = loaded.get(name);
  if (page) return page;
  const decoded = OWN_PAGES[name] ?? copiedPages()[name];
  page = { characters: decoded.replace(/[\x80-\x9f\ufffd]/g, " "), bytes: new Uint8Array(0x10000) };
  for (let at = 0; at < 128; at++) page.bytes[page.characters.charCodeAt(at)] = 0x80 + at;
  loaded.set(name, page);
  return page;
}

const coverage = new WeakMap<CodePages, (code: number) => boolean>();

/** Gives a test of whether any of these pages has a character. Pages are loaded only until one has it. */
export function findCoverage(pages: CodePages): (code: number) => boolean {
  let isCovered = coverage.get(pages);
  if (isCovered) return isCovered;
  // For each code unit: 0 until it has been looked up, 1 if no page has it, and 2 if one has.
  const known = new Uint8Array(0x10000);
  const lookUp = (code: number): number => (pages.some(([, name]) => loadPage(name).bytes[code] > 0) ? 2 : 1);
  isCovered = (code) => {
    if (known[code] === 0) known[code] = lookUp(code);
    return known[code] === 2;
  };
  coverage.set(pages, isCovered);
  return isCovered;
}

/** The page that serves longest from this place in the text, so that pages change as seldom as they can. */
export function bestPage(pages: CodePages, text: string, from: number): CodePages[number] {
  const { length } = text;
  let best = pages[0];
  let bestEnd = from;
  for (const page of pages) {
    const { bytes } = loadPage(page[1]);
    let end = from;
    for (; end < length; end++) {
      const code = codeAt(text, end);
      if (code >= 0x7f && bytes[code] === 0) break;
    }
    if (end > bestEnd) {
      best = page;
      bestEnd = end;
    }
    if (end === length) break;
  }
  return best;
}

/** A character's two bytes in the printer's CJK font, if it has that font and the font has the character. */
export function doubleBytes(cjk: CjkFont, character: string): Buffer | undefined {
  const bytes = cjk === "none" ? undefined : iconv().encode(character, cjk);
  return bytes?.length === 2 ? bytes : undefined;
}
