// `npm run docs` rewrites the reference and draws every picture, from the last build.
// `npm run docs -- reference` draws none, and `npm run docs -- alpha designer` those whose names start so.
const { buildManual } = require("./html");
const { drawImages } = require("./images");
const { writeReference } = require("./reference");

async function main(names) {
  writeReference();
  if (String(names) !== "reference") await drawImages(names);
  await buildManual();
}

main(process.argv.slice(2));
