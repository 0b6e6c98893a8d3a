const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { basename, join } = require("node:path");
const { deadLinks, exists, localAddresses } = require("./links");

const root = join(__dirname, "../..");
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(root, folder, name));
const fromEach = async (pages, find) => (await Promise.all(pages.map(find))).flat();

describe("the manual", () => {
  const sources = [join(root, "README.md"), join(root, "CONTRIBUTING.md"), ...filesIn("docs", ".md")];

  it("has no dead link or missing picture (npm run docs draws them)", async () => {
    assert.deepEqual(await fromEach(sources, deadLinks), []);
  });

  it("lists every page in its contents", async () => {
    const listed = await localAddresses(join(root, "docs/README.md"));
    const pages = readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md") && name !== "README.md");
    assert.deepEqual(
      pages.filter((name) => !listed.includes(name)),
      [],
    );
  });

  it("keeps no picture that no page shows", async () => {
    const shown = (await fromEach(sources, localAddresses)).map((address) => basename(address));
    assert.deepEqual(
      readdirSync(join(root, "docs/images")).filter((name) => !shown.includes(name)),
      [],
    );
  });

  it("is built as HTML pages with no dead link, which load nothing from outside", async () => {
    const pages = filesIn("resources/manual", ".html");
    assert.equal(pages.length, filesIn("docs", ".md").length);
    assert.deepEqual(await fromEach(pages, deadLinks), []);
    for (const page of pages) assert.doesNotMatch(readFileSync(page, "utf8"), /<script|<(img|link)[^>]*="(\w+:)?\/\//);
  });

  it("has every page and heading that the nodes' help links to", async () => {
    const dead = [];
    for (const help of filesIn("locales", ".html")) {
      const found = readFileSync(help, "utf8").matchAll(/href="resources\/@placard\/node-red-placard\/(.*?)"/g);
      for (const [, address] of found) {
        if (!(await exists(join(root, "resources/editor.js"), address))) dead.push(`${help}: ${address}`);
      }
    }
    assert.deepEqual(dead, []);
  });
});
