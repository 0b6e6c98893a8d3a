const assert = require("node:assert/strict");
const { guide } = require("../..");

const HALF_HOUR = 1_800_000;
/** Day 138 of its year, with 20:00, 20:30 and 21:00 on screen. */
const EVENING = { now: "2027-05-18 20:05", timeZone: "UTC" };

/** A frame as the manual defines it, made without our encoder. */
function framed(code, body = "", terminator = "\0") {
  const bytes = Buffer.from(`\x55\xaa${code}${body}${terminator}`, "latin1");
  return Buffer.concat([bytes, Buffer.of(bytes.reduce((sum, byte) => sum ^ byte))]);
}

const decode = (bytes, model) => guide.createDecoder({ model }).push(bytes);
const only = (name, commands) => commands.filter(({ command }) => command === name);
const namesOf = (commands) => commands.map(({ command }) => command);

/** A feed, with what it means and its warnings. */
async function feedOf(listings, { model, ...fields } = {}) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const bytes = await guide.encodeListings({ listings, ...EVENING, ...fields }, { model, onWarning });
  const commands = decode(bytes, model);
  const programs = only("program", commands).filter(({ text }) => text !== "No listings");
  return { bytes, commands, warnings, programs, channels: only("lineup", commands).at(-1).channels };
}

/** An emulated box whose clock stands still, with the reasons that it gave. */
function boxOf(options = {}) {
  const box = { notes: [], time: Date.UTC(2020, 0, 15, 12) };
  return Object.assign(
    box,
    guide.createEmulator({ onNote: (note) => box.notes.push(note), now: () => box.time, ...options }),
  );
}

/** The lines on the screen of a box that has taken every frame of a feed. */
function screenOf(bytes, model) {
  const box = boxOf({ model });
  box.write(bytes);
  assert.deepEqual(box.notes, []);
  return box.text().split("\n");
}

/** A row on the day of `EVENING`. */
const row = (channel, title, start, stop) => ({ channel, title, start: `2027-05-18 ${start}`, ...(stop && { stop }) });

/** Half-hour programmes from 05:00 on the day of `EVENING`. */
function halfHours(channels, slots, titleOf = (channel, slot) => `Show ${channel}-${slot}`) {
  return Array.from({ length: channels * slots }, (_, at) => {
    const [channel, slot] = [Math.floor(at / slots) + 1, (at % slots) + 1];
    const start = Date.UTC(2027, 4, 18, 5) + (slot - 1) * HALF_HOUR;
    return {
      channel: `station.${channel}`,
      name: `WAB${channel}`,
      number: channel,
      title: titleOf(channel, slot),
      start,
      stop: start + HALF_HOUR,
    };
  });
}

/** A programme element on the day of `EVENING`, from 20:00 to 22:00. */
const programme = (inner, channel = "a", times = 'start="20270518200000 +0000" stop="20270518220000 +0000"') =>
  `<programme ${times} channel="${channel}">${inner}</programme>\n`;

const refusal = (code, message) => ({ code, message });

module.exports = {
  boxOf,
  decode,
  EVENING,
  feedOf,
  framed,
  halfHours,
  namesOf,
  only,
  programme,
  refusal,
  row,
  screenOf,
};
