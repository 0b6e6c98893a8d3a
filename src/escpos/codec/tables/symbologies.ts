/** The kinds of barcode, and what each may hold. */

export const SYMBOLOGIES = ["code128", "ean13", "ean8", "upca", "upce", "code39", "code93", "itf", "codabar"] as const;
export type Symbology = (typeof SYMBOLOGIES)[number];

interface Rules {
  /** The `m` of the counted form of `GS k`. The form that ends with NUL has 65 less. */
  number: number;
  pattern: RegExp;
  allowed: string;
  /** Its digits, the check digit included, if it has one. */
  digits?: number;
  /** Its width in narrowest bars, if that is fixed. */
  modules?: number;
}

export const BARCODE_RULES: Record<Symbology, Rules> = {
  upca: { number: 65, pattern: /^\d{11,12}$/, allowed: "11 or 12 digits", digits: 12, modules: 95 },
  upce: {
    number: 66,
    pattern: /^(\d{6}|0\d{6,7}|0\d{10,11})$/,
    allowed: "6 digits, or 7, 8, 11 or 12 that start with 0",
    digits: 12,
    modules: 51,
  },
  ean13: { number: 67, pattern: /^\d{12,13}$/, allowed: "12 or 13 digits", digits: 13, modules: 95 },
  ean8: { number: 68, pattern: /^\d{7,8}$/, allowed: "7 or 8 digits", digits: 8, modules: 67 },
  code39: {
    number: 69,
    pattern: /^(\*[\dA-Z $%+\-./]+\*|[\dA-Z $%+\-./]+)$/,
    allowed: "capital letters, digits, spaces and $ % + - . /",
  },
  itf: { number: 70, pattern: /^(\d\d)+$/, allowed: "an even number of digits" },
  codabar: {
    number: 71,
    pattern: /^[A-D][\d$+\-./:]+[A-D]$/,
    allowed: "digits and $ + - . / : between two of the letters A to D",
  },
  code93: { number: 72, pattern: /^[\0-\x7f]+$/, allowed: "ASCII" },
  code128: { number: 73, pattern: /^[\0-\x7f]+$/, allowed: "ASCII" },
};

/** The `m` of `GS k` for PDF417, where that command prints it. */
export const PDF417_AS_BARCODE = 75;
