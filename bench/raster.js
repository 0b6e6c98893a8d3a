// 576 by 1000 RGBA pixels to a Floyd-Steinberg print job, against @point-of-sale/receipt-printer-encoder.
const ReceiptPrinterEncoder = require("@point-of-sale/receipt-printer-encoder");
const { escpos } = require("..");
const { photo } = require("./inputs");
const { figure, race, report } = require("./measure");

const ROUNDS = 15;
const CALLS = 2;
const WARM_UP = 3;
/** Each has its own copies, since the peer dithers in place. */
const [ownPictures, peerPictures] = [0, 1].map(() =>
  Array.from({ length: (ROUNDS + WARM_UP) * CALLS }, (_, at) => photo(576, 1000, at)),
);

const ours = (at) => escpos.encodeReceipt({ image: ownPictures[at], dither: "floyd-steinberg" }, { model: "tm-t20" });
const theirs = (at) =>
  new ReceiptPrinterEncoder({ language: "esc-pos", columns: 48, imageMode: "raster" })
    .initialize()
    .image(peerPictures[at], 576, 1000, "floydsteinberg")
    .encode();

void race([ours, theirs], { rounds: ROUNDS, calls: CALLS, warmUp: WARM_UP }).then(([own, peer]) =>
  report(
    "576 x 1000 picture to a raster",
    `${figure(own)} ms; receipt-printer-encoder ${figure(peer)} ms: ${figure(peer / own)} times as fast`,
    peer / own >= 10,
  ),
);
