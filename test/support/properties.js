// Seeded property tests, and the properties that every decoder shares.
const assert = require("node:assert/strict");
const fc = require("fast-check");

/** `PLACARD_SEED` tries other inputs. */
const SEED = Number(process.env.PLACARD_SEED ?? 20_261_220);

const check = (property, numRuns = 200) => fc.assert(property, { seed: SEED, numRuns });

/** Cuts bytes into chunks at the given places, taken modulo the length. */
function chunksOf(bytes, cuts) {
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return places.slice(1).map((end, at) => bytes.subarray(places[at], end));
}

const cuts = fc.array(fc.nat(), { maxLength: 12 });

/** Random bytes, rich in the ones that mean something to a protocol, with pieces of good frames among them. */
function noise(frames) {
  const piece = fc
    .tuple(fc.constantFrom(...frames), fc.nat(), fc.nat(40))
    .map(([frame, from, length]) => frame.subarray(from % frame.length, (from % frame.length) + length));
  return fc
    .array(fc.oneof(fc.uint8Array({ maxLength: 12 }), piece, fc.constantFrom(...frames)), { maxLength: 12 })
    .map((parts) => Buffer.concat(parts));
}

/** Text made to break out of a field: control characters, markup, and Unicode of every kind. */
const hostileText = fc.string({
  maxLength: 30,
  unit: fc.oneof(
    fc.integer({ min: 0, max: 0xff }).map((code) => String.fromCharCode(code)),
    fc.constantFrom("{{", "}}", "[red]", "←", "►", "§", "€", "😀", "\ud800"),
    fc.string({ unit: "binary", minLength: 1, maxLength: 1 }),
  ),
});

/** Checks that `create().push(chunk)` gives the same events however the bytes are cut. */
function checkChunking(create, frames) {
  const decode = (chunks) => {
    const decoder = create();
    return chunks.flatMap((chunk) => decoder.push(chunk));
  };
  check(
    fc.property(noise(frames), cuts, (bytes, places) =>
      assert.deepEqual(decode(chunksOf(bytes, places)), decode([bytes])),
    ),
  );
}

module.exports = { check, checkChunking, chunksOf, cuts, hostileText, noise };
