/** The number that `ESC t` takes for each code page, by family of printers. `models.ts` credits the sources. */
import { PAGE_NAMES, type CodePages } from "./code-pages";

/** Reads a list such as `"0=437, 6=1252"`. Gives nothing if any entry is wrong. */
export function readPages(list: string): CodePages | undefined {
  const pages: CodePages[number][] = [];
  for (const entry of list.toLowerCase().split(",")) {
    const [, number, wanted] = /^\s*(\d{1,3})\s*=\s*(?:cp|windows-|iso-)?(\S+)\s*$/.exec(entry) ?? [];
    const name = PAGE_NAMES.find((candidate) => candidate === wanted);
    if (!name || Number(number) > 255) return undefined;
    pages.push([Number(number), name]);
  }
  return pages;
}

/** `rare` pages are known to the virtual printer, but no job selects them. */
function numbering(lists: string[], rare?: string): { pages: CodePages; rarePages: CodePages } {
  const pages = readPages(lists.join());
  const rarePages = rare === undefined ? [] : readPages(rare);
  if (!pages || !rarePages) throw new Error(`A list of code pages is misspelt: ${lists.join()}`);
  return { pages, rarePages };
}

const FIRST = "0=437, 1=katakana, 2=850, 3=860, 4=863, 5=865";
const BASIC = `${FIRST}, 16=1252, 17=866, 18=852, 19=858`;
const WINDOWS = "45=1250, 46=1251, 47=1253, 48=1254, 49=1255, 50=1256, 51=1257, 52=1258, 53=rk1048";
const MORE = `33=775, 34=855, 35=861, 36=862, 37=864, 38=869, 39=8859-2, 40=8859-15`;
const GREEK_AND_TURKISH = "13=857, 14=737, 15=8859-7";
/** Only some units have the Thai and Vietnamese pages. */
const SOUTH_ASIAN = "21=874, 30=tcvn-3-1, 31=tcvn-3-2";
const A794 = "0=437, 1=850, 2=852, 3=860, 4=863, 5=865, 6=858, 7=866";

/** On clones, numbers from 48 up have been seen to garble, so lines that need those pages are drawn. */
export const PAGES = {
  only437: numbering(["0=437"]),
  basic: numbering([BASIC]),
  full: numbering([BASIC, GREEK_AND_TURKISH, "32=720", MORE, WINDOWS], SOUTH_ASIAN),
  /** The sources disagree on whether these printers have 19 and 32. */
  almostFull: numbering([FIRST, "16=1252, 17=866, 18=852", GREEK_AND_TURKISH, MORE, WINDOWS], SOUTH_ASIAN),
  southAsian: numbering(["0=437"], SOUTH_ASIAN),
  a794: numbering([A794], "8=1252"),
  a793: numbering(["0=437, 1=850"]),
  pos5890: numbering([BASIC, "25=1257, 32=1255"], "60=855, 61=857, 72=1250, 91=1254, 92=1256, 95=775"),
  xprinter: numbering([BASIC, "23=1251, 24=737, 25=1257, 33=1256"]),
  bixolon: numbering([BASIC, MORE, "47=1253, 49=1255, 50=1256"], SOUTH_ASIAN),
  citizen: numbering([BASIC, "8=857, 40=864"], "6=852, 7=866, 9=1252, 30=tcvn-3-1, 31=tcvn-3-2"),
  kefar: numbering([FIRST, "11=1252, 12=866, 13=852, 14=858, 27=1255, 34=861, 38=855, 39=857, 40=862, 42=737, 44=869"]),
  metapace: numbering([FIRST, "19=858"]),
  munbyn: numbering([FIRST, "6=1252, 17=866, 18=852, 19=858"]),
  netum80: numbering(["0=437, 2=850, 3=860, 4=863, 5=865, 16=1252, 17=866, 18=852, 19=858, 25=1257, 32=1255"]),
  rongta: numbering([
    FIRST,
    "6=1251, 7=866, 15=862, 16=1252, 17=1253, 18=852, 19=858, 24=737, 25=1257, 28=855, 29=857, 30=1250, 31=775",
    "32=1254, 35=1258, 36=8859-2, 41=8859-7, 44=8859-15",
  ]),
  seiko: numbering([BASIC, "13=857, 14=737, 34=855, 45=1250, 46=1251, 47=1253, 48=1254"]),
  sunmi: numbering([
    "0=437, 2=850, 3=860, 4=863, 5=865, 16=1252, 17=866, 18=852, 19=858, 33=775, 34=855, 36=862",
    GREEK_AND_TURKISH,
  ]),
  wincor: numbering([A794, "8=1252, 9=862, 10=737, 12=857, 16=1254, 17=1250, 26=katakana, 27=775, 28=1257"], "11=874"),
  yhdaa: numbering([
    FIRST,
    "11=1252, 12=866, 13=852, 14=858, 18=1251, 20=1257, 24=857, 25=862, 27=869, 29=737, 32=1258",
  ]),
  zj5870: numbering([FIRST, "16=1252, 17=866, 18=852"]),
};
