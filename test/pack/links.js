// Finds the links of a Markdown or HTML page that lead nowhere.
const { existsSync, readFileSync, statSync } = require("node:fs");
const { dirname, join } = require("node:path");

const pages = new Map();

async function htmlOf(path) {
  if (!pages.has(path)) {
    const { Marked } = await import("marked");
    const { gfmHeadingId } = await import("marked-gfm-heading-id");
    const text = readFileSync(path, "utf8");
    pages.set(path, path.endsWith(".md") ? new Marked(gfmHeadingId()).parse(text) : text);
  }
  return pages.get(path);
}

/** Whether a file is there, and has the heading if the address names one. A folder needs a README. */
async function exists(page, address) {
  const [file, anchor] = decodeURI(address).split("#");
  let path = file ? join(dirname(page), file) : page;
  if (existsSync(path) && statSync(path).isDirectory()) path = join(path, "README.md");
  return existsSync(path) && (!anchor || (await htmlOf(path)).includes(` id="${anchor}"`));
}

/** The addresses of a page's links and pictures, without those of other sites. */
async function localAddresses(page) {
  const found = (await htmlOf(page)).matchAll(/<\w+ [^>]*?\b(?:href|src)="(?![a-z]+:)([^"]*)"/g);
  return [...found].map(([, address]) => address);
}

async function deadLinks(page) {
  const dead = [];
  for (const address of await localAddresses(page))
    if (!(await exists(page, address))) dead.push(`${page}: ${address}`);
  return dead;
}

module.exports = { deadLinks, exists, localAddresses };
