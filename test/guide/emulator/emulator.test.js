const assert = require("node:assert/strict");
const { guide } = require("../../..");
const { boxOf, feedOf, framed, halfHours, row } = require("../support");
const { bytesOf } = require("../vectors");

const [ON, OFF] = [bytesOf("address-all"), bytesOf("box-off")];
/** 05:10 on day 138 is still day 137 for the box, so day 138 is its tomorrow. */
const CLOCK = framed("K", "\x02\x04\x11\x79\x05\x0a\0\0");
const CONFIGURATION = framed("F", "BE3366N\x01\x016YYNNNYANN\0");
const READY = [ON, CONFIGURATION, bytesOf("newlook-clock-on"), CLOCK];
const LISTED = [...READY, bytesOf("lineup-two-channels"), bytesOf("programme")];

function after(frames, options) {
  const box = boxOf(options);
  for (const frame of frames) box.write(frame);
  return box;
}

describe("the virtual guide", () => {
  it("shows outside software's lineup and programme", () => {
    const box = after(LISTED);
    assert.deepEqual(box.notes, []);
    assert.equal(box.text(), "5:10:00 | 5:00 AM | 5:30 AM | 6:00 AM\n6 6ABC | Action News\n7 7SOUP | No Data.");
  });

  const record = (number) => framed("H", `${String.fromCharCode(number)}\x01A`, "");
  for (const [reason, frames, model] of [
    [/no address has turned the box on/, [bytesOf("save")]],
    [/"B:\*" does not match/, [framed("A", "B:*")]],
    [/"PLAC\?" does not match/, [framed("A", "PLAC?")]],
    [/"\*.GRT" does not match/, [framed("A", "*.GRT")]],
    [/on already/, [ON, ON]],
    [/checksum is wrong/, [ON, Buffer.from("55AA2500DB", "hex")]],
    [/checksum is wrong/, [ON, bytesOf("programme").subarray(0, 15), bytesOf("save")]],
    [/lineup: no configuration/, [ON, bytesOf("lineup-two-channels")]],
    [/ad-reset: no configuration/, [ON, bytesOf("ads-reset")]],
    [/does not accept the clock/, [ON, bytesOf("newlook-clock-off"), CLOCK]],
    [/ad source/, [ON, bytesOf("ad-hello")]],
    [/45 ads have come/, [...READY, ...Array(46).fill(bytesOf("ad-hello"))]],
    [/not from 1 to 45/, [...READY, framed("L", "\0A")]],
    [/for day 15, and the box takes only 137 and 138/, [...READY, bytesOf("lineup-forum")]],
    [/no lineup for day 138/, [...READY, bytesOf("programme")]],
    [/has no source "XYZ"/, [...LISTED, framed("P", "\x01\x8aXYZ\x12\x01A")]],
    [/512 bytes, and the box reads 511/, [...LISTED, framed("P", `\x01\x8aWPVI\x12\x01${"A".repeat(504)}`)]],
    [/length and checksum/, [...LISTED, framed("C", "\x8a\x12\x01SOUP\x117\x017SOUP\x12\x02WPVI\x116\x016ABC")]],
    [/Kept only 1 channels/, [...READY, framed("C", "\x8a\x12\x01A\x12\x01B\x01EIGHTLONG\x12\x01C")]],
    [/blacked out/, [...LISTED, framed("P", "\x41\x8aW*\x12\x01Off"), bytesOf("programme")]],
    [/year after 2027/, [...READY, framed("K", "\x06\0\0\x80\0\0\0\0")]],
    [/more than a year/, [...READY, bytesOf("dst-base")]],
    [/a window is not valid/, [ON, framed("F", "CE3366N\x01\x016YYNNNYANN\0")]],
    [/not the first command/, [ON, bytesOf("save"), bytesOf("reset")]],
    [/topline: this software ignores it/, [ON, bytesOf("topline-wiki")]],
    [/new-look: this software ignores it/, [ON, bytesOf("newlook-clock-on")], "epg-jr"],
    [/station is not "TUL"/, [bytesOf("weather-data")]],
    [/record 1 is missing/, [ON, bytesOf("download-name"), record(0), record(2)]],
    [/repeats the one before/, [ON, bytesOf("download-name"), record(0), record(0)]],
    [/Box off abandoned/, [ON, bytesOf("download-name"), OFF]],
    [
      /one file for each address/,
      [ON, bytesOf("download-name"), record(0), bytesOf("download-end"), bytesOf("download-name")],
    ],
    [/not in the graphic ad mask/, [ON, framed("H", "DF0:NAT01.GRF")], "amiga-1994"],
    [/"M": the virtual box does not know/, [ON, framed("M")]],
  ]) {
    it(`says why it drops a frame: ${reason.source}`, () =>
      assert.match(after(frames, { model }).notes.at(-1), reason));
  }

  it("answers to its type, code and extension", () => {
    const box = after(
      [framed("A", "A:AM?BC"), bytesOf("extension"), OFF, framed("A", "AM*.GRT"), bytesOf("utility-diagnostics")],
      { selectCode: "AM0BC" },
    );
    assert.deepEqual(box.notes, []);
    assert.match(box.text(), /^Cmds 5\nCErrs 0/);
  });

  for (const [effect, frames, shown] of [
    ["another lineup wipes the day", [framed("C", "\x8a\x12\x01WPVI\x01WPVI")], /WPVI \| No Data\.$/],
    ["erasing clears slots", [bytesOf("erase-slots")], /6ABC \| No Data/],
    [
      "a blackout can be lifted",
      [framed("P", "\x41\x8aWPVI\x12\x01Off"), bytesOf("blackout-reset"), bytesOf("programme")],
      /Action News/,
    ],
    ["an entry lasts four hours", [framed("K", "\x02\x04\x11\x79\x08\x00\0\0")], /Action News \| No Data/],
    ["columns move on at 20 past", [framed("K", "\x02\x04\x11\x79\x05\x14\0\0")], /^5:20:00 \| 5:30 AM/],
    ["the zone byte moves the times shown", [bytesOf("config-zone-7")], /^6:10:00 \| 6:00 AM[^]*Action News/],
    ["a reserved X moves them by 88 minutes", [framed("F", "BE3366N\x01\x016YYNNNYANNX")], /^6:38:00/],
    ["a summer flag with no window costs an hour", [framed("K", "\x02\x04\x11\x79\x07\x00\0\x01")], /^6:00:00/],
    ["a mask hides a row", [framed("C", "\x8a\x12\x01A\x14\x7f\xff\xff\xff\xff\xff\x01A\x12\x01B\x01B")], /AM\nB \|/],
    [
      "text is rewritten",
      [framed("P", "\x01\x8aWPVI\x12\x01[New] \x9b In Stereo (1:37)")],
      /\(New\) \(TV-PG\) \(1 hr 37 min\)/,
    ],
    ["ads show in their hours", [bytesOf("ad-timed"), bytesOf("ad-hello")], /^Hello, world!\n5:10/],
    ["weather is heard while off", [bytesOf("weather-id"), OFF, bytesOf("weather-data")], /^Tulsa \(sun\)\nSunny 72/],
    ["order information shows", [bytesOf("order-info")], /^CALL 555-0100/],
    ["another version puts a warning on air", [framed("V", "\x014.1")], /out of date/],
    ["a reset loses what was not saved", [OFF, ON, bytesOf("reset")], /ER007/],
    ["a reset keeps what was saved", [bytesOf("save"), OFF, ON, bytesOf("reset")], /Action News/],
  ]) {
    it(effect, () => assert.match(after([...LISTED, ...frames]).text(), shown));
  }

  it("reads an empty lineup on into the next frame, as Esquire does", () => {
    const box = after([...LISTED, framed("C", "\x89"), framed("C", "\x8a")]);
    assert.match(box.notes.join(), /ran on into the next frame/);
    assert.match(box.text(), /6 6ABC \| Action News/);
    assert.match(after([...READY, framed("C", "\x8a"), OFF, ON]).notes.at(-1), /on already/);
  });

  it("puts the slot's hour into a start time, with the 24-hour clock on", () => {
    const use24Hours = guide.encodeCommand({ command: "new-look", use24Hours: true });
    assert.match(
      after([...LISTED, framed("P", "\x01\x8aWPVI\x12\x01(12:45) Late"), OFF, use24Hours]).text(),
      /\(05:45\) Late/,
    );
  });

  it("draws red rows and a navy grid that scrolls, under an ad in its colours", async () => {
    const box = boxOf();
    const channels = [{ channel: "WAB1", color: "red" }];
    box.write((await feedOf(halfHours(6, 48), { channels, otherChannels: true })).bytes);
    box.write(guide.encodeCommand({ command: "local-ad", lines: " ".repeat(40), background: "light-blue" }));
    const pixel = (x, y) => {
      const { width, data } = box.render();
      return Buffer.from(data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)).toString("hex");
    };
    assert.deepEqual([box.render().width, box.render().height], [716, 436]);
    assert.deepEqual(
      [pixel(358, 113), pixel(16, 240), pixel(690, 290), pixel(690, 345)],
      ["1166aa", "263383", "551122", "000051"],
    );
    box.time += 3500;
    assert.equal(pixel(690, 290), "000051");
  });

  it("lists EPG Jr. under its title", async () => {
    const box = boxOf({ model: "epg-jr" });
    box.write((await feedOf([row("4.1 WABC", "News", "20:00", "22:00")], { model: "epg-jr" })).bytes);
    box.write(Buffer.concat([ON, bytesOf("topline-wiki")]));
    assert.match(box.text(), /^PREVUE GUIDE\n8:05:00.*\n4-1 WABC \| News$/);
    assert.ok(new Set(new Uint32Array(box.render().data.buffer)).size >= 4);
  });
});
