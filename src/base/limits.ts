const MB = 1024 * 1024;

/** Bounds that every protocol shares. Past one, a message fails with `TOO_LARGE`. */
export const LIMITS = {
  /** Characters in one text field, in one template, and in what a template produces. */
  textLength: 1_000_000,
  /** Spans in one text. */
  spans: 20_000,
  /** Sections or tags inside one another. */
  nesting: 32,
  /** Characters in one `when`. */
  conditionLength: 1000,
  /** Template parts visited in one run, loops included. */
  templateSteps: 200_000,
  /** JSON in a string or Buffer that a template looks inside. */
  jsonBytes: 4 * MB,
  /** A field of raw bytes. */
  rawBytes: 8 * MB,
  pictureBytes: 32 * MB,
  svgBytes: 2 * MB,
  /** Pixels of a picture as given, all frames together. */
  picturePixels: 64_000_000,
  /** Pixels of a picture after fitting, all frames together. */
  fittedPixels: 12_000_000,
  pictureFrames: 256,
  /** Bytes of all the jobs that wait on one link. */
  queueBytes: 32 * MB,
  /** Warnings on one message; further ones are summed up in one more. */
  warnings: 50,
} as const;
