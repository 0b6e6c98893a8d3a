/** The wire codes of the commands. A command is a string with one character for each byte: its code, then its data. */

/** The first character of a command (Table 4 of the manual). */
export const COMMAND_CODES = {
  writeText: "A",
  readText: "B",
  writeSpecial: "E",
  readSpecial: "F",
  writeString: "G",
  readString: "H",
  writeDots: "I",
  readDots: "J",
  writeRgb: "K",
  readRgb: "L",
  writeLarge: "M",
  readLarge: "N",
  bulletin: "O",
} as const;

/** For each read, the code with which the sign answers: that of the matching write. */
export const REPLY_CODES: Partial<Record<string, string>> = {
  [COMMAND_CODES.readText]: COMMAND_CODES.writeText,
  [COMMAND_CODES.readSpecial]: COMMAND_CODES.writeSpecial,
  [COMMAND_CODES.readString]: COMMAND_CODES.writeString,
  [COMMAND_CODES.readDots]: COMMAND_CODES.writeDots,
  [COMMAND_CODES.readLarge]: COMMAND_CODES.writeLarge,
  [COMMAND_CODES.readRgb]: COMMAND_CODES.writeRgb,
};

/** The second character of a special function (Tables 13 and 14). */
const SPECIAL_LABELS = {
  time: " ",
  speaker: "!",
  info: '"',
  pool: "#",
  memory: "$",
  dump: "%",
  day: "&",
  timeFormat: "'",
  tone: "(",
  runTimes: ")",
  errors: "*",
  softReset: ",",
  networkQuery: "-",
  runSequence: ".",
  dimming: "/",
  runDays: "2",
  clearErrors: "4",
  counters: "5",
  address: "7",
  pictureMemory: "8",
  morePictureMemory: "9",
  date: ";",
  temperatureOffset: "T",
  acknowledge: "s",
} as const;
export type SpecialFunction = keyof typeof SPECIAL_LABELS;

function specialFunctions(code: string): Readonly<Record<SpecialFunction, string>> {
  const entries = Object.entries(SPECIAL_LABELS).map(([name, label]) => [name, code + label]);
  return Object.fromEntries(entries) as Record<SpecialFunction, string>;
}

/** How the command that writes each special function starts, and the whole command that reads it. */
export const WRITE = specialFunctions(COMMAND_CODES.writeSpecial);
export const READ = specialFunctions(COMMAND_CODES.readSpecial);

/** A memory table with no entries. */
export const CLEAR_MEMORY = WRITE.memory;
const STOP_BULLETIN = `${COMMAND_CODES.bulletin}T`;

/** What follows `WRITE.tone`. `custom` has a pitch, a length and a count after it. */
export const TONES = { long: "0", threeBeeps: "1", custom: "2", on: "A", off: "B" } as const;

/** The commands that have no data, by the names that payloads give them. */
export const PLAIN_COMMANDS = {
  beep: WRITE.tone + TONES.threeBeeps,
  "long-beep": WRITE.tone + TONES.long,
  "speaker-on": WRITE.tone + TONES.on,
  "speaker-off": WRITE.tone + TONES.off,
  "clear-errors": WRITE.clearErrors,
  "stop-bulletin": STOP_BULLETIN,
  "soft-reset": WRITE.softReset,
  "clear-memory": CLEAR_MEMORY,
  backup: READ.dump,
  "read-time": READ.time,
  "read-date": READ.date,
  "read-day": READ.day,
  "read-time-format": READ.timeFormat,
  "read-speaker": READ.speaker,
  "read-info": READ.info,
  "read-memory-pool": READ.pool,
  "read-memory": READ.memory,
  "read-picture-memory": READ.pictureMemory,
  "read-run-times": READ.runTimes,
  "read-run-days": READ.runDays,
  "read-run-sequence": READ.runSequence,
  "read-counters": READ.counters,
  "read-temperature-offset": READ.temperatureOffset,
  "read-errors": READ.errors,
  discover: READ.networkQuery,
} as const;

/** Whether a command writes one of these special functions. */
export const writesAny = (command: string, ...functions: SpecialFunction[]): boolean =>
  functions.some((name) => command.startsWith(WRITE[name]));

export const isRead = (command: string): boolean => command[0] in REPLY_CODES;

/** A sign stops listening to answer a read or to sound a tone, so nothing can be nested after one. */
export const endsFrame = (command: string): boolean => isRead(command) || writesAny(command, "tone");
