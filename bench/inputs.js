// Made-up work for the benchmarks. Each input takes a number, so that no two are the same.
const HOUR = 3_600_000;

/** A picture with gradients and grain, which dithers as a photograph does. Rows from `blankFrom` on are white. */
function photo(width, height, variant, blankFrom = height) {
  const data = new Uint8ClampedArray(width * height * 4).fill(255);
  let grain = variant + 1;
  for (let at = 0; at < width * blankFrom; at++) {
    grain = (Math.imul(grain, 1_103_515_245) + 12_345) >>> 0;
    const level = 128 + 90 * Math.sin((at % width) / 40 + variant) * Math.cos(at / width / 55) + (grain >>> 27);
    data.set([level, level * 0.9, level * 0.8], at * 4);
  }
  return { width, height, data };
}

const stamp = (time) => `${new Date(time).toISOString().replace(/\D/g, "").slice(0, 14)} +0000`;

/** XMLTV with half-hour programmes from a day ago. Descriptions are as long as those of real feeds. */
function xmltv(channels, hours, variant) {
  const first = Math.floor(Date.now() / HOUR - 24) * HOUR;
  const ids = Array.from({ length: channels }, (_, at) => at + 1);
  const stamps = Array.from({ length: hours * 2 + 1 }, (_, slot) => stamp(first + (slot * HOUR) / 2));
  const description =
    "A made-up story of a café &amp; its guests, told at about the length that listings give. ".repeat(2);
  const programmes = (id) =>
    stamps
      .slice(1)
      .map(
        (stop, slot) =>
          `<programme start="${stamps[slot]}" stop="${stop}" channel="c${id}"><title lang="en">The ${variant + id} Show, part ${slot}</title>` +
          `<desc lang="en">${description}</desc><category>Drama</category><rating><value>TV-PG</value></rating></programme>\n`,
      );
  const head = ids.map((id) => `<channel id="c${id}"><display-name>CH${id}</display-name><lcn>${id}</lcn></channel>\n`);
  const parts = ['<?xml version="1.0" encoding="UTF-8"?>\n<tv>\n', head.join("")].map((text) => Buffer.from(text));
  return Buffer.concat([...parts, ...ids.map((id) => Buffer.from(programmes(id).join(""))), Buffer.from("</tv>\n")]);
}

/** 200 MB: two weeks of 750 channels, of which every twelfth or so is kept. */
const largeListings = (variant) => ({
  listings: xmltv(750, 336, variant),
  channels: Array.from({ length: 60 }, (_, at) => `c${1 + at * 12}`),
});

module.exports = { largeListings, photo, xmltv };
