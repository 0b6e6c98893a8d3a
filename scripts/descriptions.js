// What the built schemas say about every node type and protocol, for the build, the reference and the tests.
const { describeNode, describePreviewNode, describeProtocol } = require("../dist/nodes/runtime/node-info");
const { loadProtocol, PROTOCOLS } = require("../dist/src/protocols");

const protocols = Object.fromEntries(PROTOCOLS.map((name) => [name, describeProtocol(name)]));
const nodes = [
  ...PROTOCOLS.flatMap((name) => Object.keys(loadProtocol(name).nodes).map((type) => describeNode(name, type))),
  describePreviewNode(),
];

module.exports = { protocols, nodes };
