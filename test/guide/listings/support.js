const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { samples } = require("../../support/needs");
const { feedOf, programme, screenOf } = require("../support");

const tv = (inner, head = "") => `${head}<tv>${inner}</tv>`;
const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n`;
const channel = (id, ...names) =>
  `<channel id="${id}">${names.map((name) => `<display-name>${name}</display-name>`).join("")}</channel>`;
const news = (id) => programme("<title>News</title>", id);
/** Rows without a date are there on both days, and count once. */
const texts = async (...given) => [
  ...new Set((await feedOf(...given)).programs.map(({ start, text }) => `${start} ${text}`)),
];
const lineup = async (...given) =>
  (await feedOf(...given)).channels.map(({ number = "", callLetters }) => `${number} ${callLetters}`.trim());

/** The rows on the screen of a box that has taken the feed. */
const grid = async (...given) => screenOf((await feedOf(...given)).bytes).slice(1);

const source = (context, name) => readFileSync(join(samples(context, "guide-sources"), name));
/** The moment for which the files in guide-sources are written. */
const SOURCE_TIME = { now: "2027-05-18T23:05Z" };

module.exports = { channel, declared, grid, lineup, news, source, SOURCE_TIME, texts, tv };
