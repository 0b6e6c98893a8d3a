const { link, node, startFlow } = require("../../support/flow");

/** Table 4's frame, with Appendix I's codes for é and °. */
const CAFE = '\0\0\0\0\0\x01Z00\x02AA\x1b b\x1c1Caf\x08" 21\x08I\x04';
/** What puts it back starts by ending any alert. */
const CAFE_AGAIN = `\0\0\0\0\0\x01Z00\x02A0\x04${CAFE}`;
const NODES = [node("text", "alpha-text"), node("special", "alpha-special")];
/** A link that sends nothing but what it is given, and that again after an outage. */
const signLink = (settings) => link("alpha", { gap: 0, memory: "manual", serialServer: false, ...settings });
const signFlow = (settings) => startFlow([signLink(settings), ...NODES]);
const status = (flow) => flow.statuses("text").at(-1).text;

module.exports = { CAFE, CAFE_AGAIN, NODES, signFlow, signLink, status };
