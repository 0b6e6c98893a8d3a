const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");

/** A payload for each command of a node type, by the command's name. commands/<node type>.json has their fields. */
function commandExamples(type) {
  const path = join(__dirname, "commands", `${type}.json`);
  const examples = { reconnect: {}, ...(existsSync(path) && JSON.parse(readFileSync(path, "utf8"))) };
  return Object.fromEntries(Object.entries(examples).map(([command, fields]) => [command, { command, ...fields }]));
}

module.exports = { commandExamples };
