// 200 MB of XMLTV to a feed of 60 channels, against sax alone on the same bytes.
const assert = require("node:assert/strict");
const { StringDecoder } = require("node:string_decoder");
const { setTimeout: sleep } = require("node:timers/promises");
const sax = require("sax");
const { guide } = require("..");
const { largeListings } = require("./inputs");
const { figure, race, report } = require("./measure");

function saxAlone(bytes) {
  const [parser, decoder] = [sax.parser(false, { lowercase: true }), new StringDecoder()];
  for (let at = 0; at < bytes.length; at += 65_536) parser.write(decoder.write(bytes.subarray(at, at + 65_536)));
  parser.close();
}

async function main() {
  const payload = largeListings(0);
  global.gc();
  await sleep(500);
  const before = process.memoryUsage.rss();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 10);
  assert.ok((await guide.encodeListings(payload)).length > 100_000);
  clearInterval(sampler);
  const megabytes = (peak - before) / 1e6;
  const ours = (round) =>
    guide.encodeListings({ ...payload, channels: payload.channels.map((id) => `c${Number(id.slice(1)) + round}`) });
  const [own, peer] = await race([ours, () => saxAlone(payload.listings)], { rounds: 5, warmUp: 0 });
  report(
    `${figure(payload.listings.length / 1e6)} MB of XMLTV, 60 channels kept`,
    `${figure(own / 1000)} s; sax alone ${figure(peer / 1000)} s: ${figure(own / peer)} of its time, with ${figure(megabytes)} MB beyond the input`,
    own / peer <= 1.3 && megabytes <= 150,
  );
}

void main();
