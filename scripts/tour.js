const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { PROTOCOLS } = require("../dist/src/protocols");

const folder = join(__dirname, "../examples/first steps");

/** The tour's flows: a tab for each protocol, in their usual order. */
const tour = () =>
  PROTOCOLS.flatMap((name) =>
    require(
      join(
        folder,
        readdirSync(folder).find((file) => file.startsWith(name)),
      ),
    ),
  );

module.exports = { tour };
