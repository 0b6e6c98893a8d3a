/** The controls that only a link has. */
import { call } from "../base/api";
import { say } from "../base/texts";
import type { Control } from "../controls/binding";
import { select, suggesting } from "../controls/simple";

/** A shorter list needs no search. */
const SEARCHED_FROM = 12;

/** A typed name always works; those that the runtime can list are offered under it. */
export const serialPorts = suggesting(async () => {
  const ports = await call<{ path: string }[]>("GET", "ports").catch(() => []);
  return ports.map(({ path }) => path);
});

export const printQueues = suggesting(() => call<string[]>("GET", "printers").catch(() => []));

const simplify = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, "");

export const modelList =
  (titles: Map<string, string>): Control =>
  (binding) => {
    const list = select(binding, titles);
    if (titles.size < SEARCHED_FROM) return list;
    const options = list.children().toArray() as HTMLOptionElement[];
    const search = $("<input type='search'>").attr({
      placeholder: say("link.search"),
      "aria-label": say("link.search"),
    });
    search.on("input", () => {
      const words = (search.val() as string).split(" ").map(simplify).filter(Boolean);
      const chosen = list.val() as string;
      const matches = options.filter(({ value, text }) =>
        words.every((word) => simplify(`${text} ${value}`).includes(word)),
      );
      // While searching, the list is open, so that the matches are seen and one click chooses.
      list.attr("size", words.length > 0 ? Math.max(2, Math.min(8, matches.length)) : null);
      list.empty().append(matches).val(chosen);
    });
    return $("<div class='placard-searchable'>").append(list, search);
  };

/** Splits a pasted `host:port` or URL. Gives undefined for anything else. */
export function splitAddress(text: string): { host: string; port?: number } | undefined {
  const match = /^\s*([a-z]+:\/\/)?(?:\[([\da-f:]+)\]|([^\s:/[\]]+))(?::(\d+))?(\/\S*)?\s*$/i.exec(text);
  const port = match?.at(4);
  if (!match || (match.at(1) ?? port ?? match.at(5)) === undefined) return undefined;
  return { host: match.at(2) ?? match[3], ...(port !== undefined && { port: Number(port) }) };
}
