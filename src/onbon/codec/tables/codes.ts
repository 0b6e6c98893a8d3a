/** The protocol's numbers, under the names that payloads use. In a list, a name's place is its code. */
import { hex } from "../../../base/util";

// prettier-ignore
export const EFFECTS = [
  "random", "static", "instant", "slide-left", "scroll-left", "slide-up", "scroll-up", "flash",
  "snow", "bubble", "slide-from-center", "slide-from-sides",
  "cross-slide-horizontal", "cross-slide-vertical", "roll-close", "roll-open",
  "stretch-left", "stretch-right", "stretch-up", "stretch-down", "laser-left", "laser-right", "laser-up", "laser-down",
  "cross-wipe-horizontal", "cross-wipe-vertical", "scatter-left", "blinds-horizontal",
  "blinds-vertical", "wipe-left", "wipe-right", "wipe-up",
  "wipe-down", "close-horizontal", "open-horizontal", "close-vertical",
  "open-vertical", "slide-right", "scroll-right", "slide-down", "scroll-down",
] as const;
export type Effect = (typeof EFFECTS)[number];

export const scrollsSideways = (effect?: Effect): boolean => effect === "scroll-left" || effect === "scroll-right";
export const scrollsUpright = (effect?: Effect): boolean => effect === "scroll-up" || effect === "scroll-down";
export const scrolls = (effect?: Effect): boolean => scrollsSideways(effect) || scrollsUpright(effect);
export const standsStill = (effect: Effect): boolean => effect === "instant" || effect === "static";

export const hasEntrance = (effect: Effect): boolean => !standsStill(effect) && !scrolls(effect) && effect !== "flash";

export const RUN_MODES = ["loop", "hold-last", "loop-until-timeout", "loop-then-fallback", "once"] as const;
export type RunMode = (typeof RUN_MODES)[number];

export const timesOut = (runMode: RunMode): boolean =>
  runMode === "loop-until-timeout" || runMode === "loop-then-fallback";

export const PLAY_MODES = ["with-programs", "exclusive", "after-programs"] as const;
export type PlayMode = (typeof PLAY_MODES)[number];

export const BORDER_STYLES = [
  "flash",
  "clockwise",
  "counterclockwise",
  "flash-clockwise",
  "flash-counterclockwise",
  "red-green-flash",
  "red-green-rotate",
  "static",
] as const;
export type BorderStyle = (typeof BORDER_STYLES)[number];

export const SPEECH_ENCODINGS = ["gb2312", "gbk", "big5", "utf-16le"] as const;

export const BRIGHTNESS_MODES = ["fixed", "schedule", "sensor", "sensor-table"] as const;
export type BrightnessMode = (typeof BRIGHTNESS_MODES)[number];

/** A request's group and command, as one number. A reply that carries data adds `WITH_DATA`. */
export const REQUESTS = {
  ping: 0xa200,
  "set-clock": 0xa202,
  "set-power": 0xa205,
  "set-brightness": 0xa207,
  "read-brightness": 0xa219,
  update: 0xa700,
  delete: 0xa701,
} as const;
export const WITH_DATA = 0x80;
export const ACK = 0xa000;
export const NACK = 0xa001;
export const HEARTBEAT = 0xa482;
/** The heartbeat of a BX-6M, which is its network settings. */
export const SETTINGS_HEARTBEAT = 0xa483;

/** The wildcard, as an address and as a device type. Whichever controller hears it answers. */
export const ANY = 0xfffe;
/** Every controller obeys this address, and none answers. */
export const ALL = 0xffff;
export const HOST = 0x8000;

/** The most that any card has. */
export const AREAS = 32;
export const AREA_TYPE = 0x10;
/** In place of a count of areas to delete. */
export const EVERY_AREA = 0xff;
/** The most that one area holds. */
export const AREA_BYTES = 300 * 1024;
/** The manual says 16 pixels, but the vendor's software sends 32. */
export const BORDER_UNIT = 32;
/** The most milliseconds that a page can stay. */
export const LONGEST_STAY = 655_350;
export const BRIGHTEST = 15;
export const HALF_HOURS = 48;
export const SENSOR_STEPS = 16;

/** The error register. The manual stops at 19; the rest are from the vendor's Java SDK. */
export const ERRORS = {
  ok: "it gave no reason",
  "unknown-command-group": "it does not know this group of commands",
  "unknown-command": "it does not know this command",
  busy: "it is busy",
  "out-of-memory": "its memory is too small for this",
  "bad-checksum": "the frame arrived with a bad checksum, so check the cable",
  "file-not-found": "the file does not exist",
  "flash-error": "its flash memory failed",
  "file-download-failed": "the file transfer failed",
  "bad-file-name": "the file name is wrong",
  "bad-file-type": "the file type is wrong",
  "bad-file-checksum": "the file has a bad checksum",
  "font-not-found": "the font file does not exist",
  "wrong-firmware-type": "the firmware is for another controller",
  "bad-date-time": "the date or time is wrong",
  "file-exists": "the file exists already",
  "bad-file-block": "the file block number is wrong",
  "wrong-controller-type": "the controller type is wrong, so check the link's model",
  "bad-screen-parameter": "a value is out of range, so check the link's width, height and colors",
  "wrong-controller-id": "the controller id is wrong, so check the address",
  "wrong-password": "the password is wrong",
  "wrong-old-password": "the old password is wrong",
  "password-not-set": "no password is set",
  "password-required": "it needs a password",
  "clock-fault": "its clock has failed",
  "bad-command-parameter": "a parameter of the command is wrong",
  "cascade-fault": "a cascaded controller has failed",
  "no-battle-time-area": "it has no battle time area",
  "no-stopwatch-area": "it has no stopwatch area",
} as const;
export type ErrorName = keyof typeof ERRORS;
export const ERROR_NAMES = Object.keys(ERRORS) as ErrorName[];

export const hexCode = (code: number): string => `0x${hex(code, 4)}`;
