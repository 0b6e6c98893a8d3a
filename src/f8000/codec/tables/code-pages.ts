/** The character sets of both dialects. */

/** The EBCDIC bytes 40 to FE, as iconv gives them for IBM037 and IBM277. */
const CP037 =
  " \xa0âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@'=\"" +
  "Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×" +
  "{ABCDEFGHI\xadôöòóõ}JKLMNOPQR¹ûüùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ";
const CP277 =
  " \xa0âäàáã}çñ#.<(+!&éêëèíîïìß¤Å*);^-/ÂÄÀÁÃ$ÇÑø,%_>?¦ÉÊËÈÍÎÏÌ`:ÆØ'=\"" +
  "@abcdefghi«»ðýþ±°jklmnopqrªº{¸[]µüstuvwxyz¡¿ÐÝÞ®¢£¥·©§¶¼½¾¬|¯¨´×" +
  "æABCDEFGHI\xadôöòóõåJKLMNOPQR¹û~ùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ";

const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, at) => 0x20 + at));

export interface CodePage {
  bytes: ReadonlyMap<string, number>;
  characters: ReadonlyMap<number, string>;
}

/** A page whose printable characters begin at the byte `first`. 00 is an empty cell in all of them. */
function page(first: number, printable: string, changes: Record<number, string> = {}): CodePage {
  const characters = new Map(Array.from(printable, (character, at) => [first + at, changes[first + at] ?? character]));
  characters.set(0, "\0");
  return { characters, bytes: new Map([...characters].map(([byte, character]) => [character, byte])) };
}

const BRACKETS = { 0xad: "[", 0xbd: "]", 0xba: "Ý", 0xbb: "¨" };

export const CODE_PAGES = {
  danish: page(0x20, ASCII, { 0x5b: "Æ", 0x5c: "Ø", 0x5d: "Å", 0x7b: "æ", 0x7c: "ø", 0x7d: "å" }),
  ascii: page(0x20, ASCII),
  "037": page(0x40, CP037),
  "277": page(0x40, CP277),
  "1047": page(0x40, CP037, { ...BRACKETS, 0x5f: "^", 0xb0: "¬" }),
  "1140": page(0x40, CP037, { 0x9f: "€" }),
  bracket: page(0x40, CP037, BRACKETS),
};
export type CodePageName = keyof typeof CODE_PAGES;
