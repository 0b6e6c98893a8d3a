const assert = require("node:assert/strict");
const { nodes, protocols } = require("../../scripts/descriptions");
const pack = require("../../package.json");

/** What Node-RED's runtime or editor keeps on a node for itself, and the pack's own `link` and `command`. */
const RESERVED =
  /^(.|id|type|name|icon|info|status|inputs|outputs|wires|credentials|changed|dirty|valid|moved|selected|resize|users|links?|command|inputLabels|outputLabels)$/;

describe("schemas", () => {
  const formFields = [
    ...nodes.flatMap(({ fields, options, commands = {} }) => [
      ...fields,
      ...options,
      ...Object.values(commands).flatMap((command) => command.fields),
    ]),
    ...Object.values(protocols).flatMap(({ fields }) => fields),
  ];

  it("give every field a camelCase name that Node-RED does not keep for itself, and a description", () => {
    for (const { name, description, payloadOnly } of formFields) {
      if (!payloadOnly) assert.doesNotMatch(name, RESERVED);
      assert.match(name, /^[a-z][a-zA-Z\d]*$/);
      assert.ok(description, name);
    }
  });

  it("keep a node's fields apart from its options", () => {
    for (const { type, fields, options, commands = {} } of nodes) {
      const names = [...fields, ...Object.values(commands).flatMap((command) => command.fields)].map(
        ({ name }) => name,
      );
      assert.deepEqual(
        options.filter(({ name }) => names.includes(name)),
        [],
        type,
      );
    }
  });

  it("have a node file for each node type", () => {
    assert.deepEqual(
      Object.keys(pack["node-red"].nodes).sort(),
      ["placard-link", ...nodes.map(({ type }) => type)].sort(),
    );
  });
});
