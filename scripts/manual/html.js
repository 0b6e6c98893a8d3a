// Turns docs/ into plain pages under resources/manual/, which Node-RED's editor serves. They load nothing from outside.
const { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { dirname, join, posix, sep } = require("node:path");

const DOCS = join(__dirname, "../../docs");
const MANUAL = join(__dirname, "../../resources/manual");

/** `alpha.md#wiring` becomes `alpha.html#wiring`. A folder, and its README, become the folder's `index.html`. */
function htmlAddress(address) {
  return address.replace(/(?<=^|\/)README\.md(?=#|$)|(?<=\/)$/, "index.md").replace(/\.md(?=#|$)/, ".html");
}

/** Points a link at the page's HTML, and copies a picture to the manual. */
function relocate(token, page) {
  if (!["link", "image"].includes(token.type) || /^([a-z]+:|#)/.test(token.href)) return;
  const target = posix.join(posix.dirname(page), decodeURI(token.href));
  if (target.startsWith("../")) {
    // The editor serves nothing outside the manual, so a link to the source is left as its words.
    token.type = "text";
  } else if (token.type === "link") {
    token.href = htmlAddress(token.href);
  } else if (existsSync(join(DOCS, target))) {
    // `npm run docs` needs a build to draw a new picture, so a missing one is left for the tests to report.
    cpSync(join(DOCS, target), join(MANUAL, target));
  }
}

/** What an example's block holds. In Markdown its fence says so, but a fence is not shown. */
function captionOf(block, next) {
  const label = /^json (\S+)/.exec(block.lang ?? "")?.[1];
  if (!label) return undefined;
  if (label === "link") return "On the link";
  const startsRecipe = /^(```json (payload|link)\n|!\[)/.test(next?.raw ?? "");
  return label !== "payload" && startsRecipe ? "On the form" : "msg.payload";
}

function addCaptions(tokens) {
  const blocks = tokens.filter(({ type }) => type !== "space");
  return blocks.flatMap((block, at) => {
    const caption = captionOf(block, blocks[at + 1]);
    return caption ? [{ type: "html", text: `<p class="caption">${caption}</p>\n` }, block] : [block];
  });
}

function wrap(body, page) {
  const top = "../".repeat(page.split("/").length - 1);
  const title = /<h1.*?>(.*)<\/h1>/.exec(body)?.[1].replace(/<.*?>/g, "") ?? page;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} - Placard</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${top}style.css">
<nav><a href="${top}index.html">Placard manual</a> <a href="${top}reference/index.html">Reference</a></nav>
<main>
${body}</main>
</html>
`;
}

async function buildManual() {
  const { Marked } = await import("marked");
  const { gfmHeadingId } = await import("marked-gfm-heading-id");
  rmSync(MANUAL, { recursive: true, force: true });
  cpSync(join(__dirname, "style.css"), join(MANUAL, "style.css"));
  const files = readdirSync(DOCS, { recursive: true }).map((name) => name.replaceAll(sep, "/"));
  for (const page of files.filter((name) => name.endsWith(".md"))) {
    const marked = new Marked(gfmHeadingId(), {
      hooks: { processAllTokens: addCaptions },
      walkTokens: (token) => relocate(token, page),
    });
    const path = join(MANUAL, htmlAddress(page));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, wrap(marked.parse(readFileSync(join(DOCS, page), "utf8")), page));
  }
}

module.exports = { buildManual };
