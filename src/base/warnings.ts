import { LIMITS } from "./limits";

/** Reports, in words, a character that was replaced or a feature that was approximated. */
export type Warn = (warning: string) => void;

/** Collects each distinct warning once, up to a bound. */
export function collectWarnings(warnings: string[]): Warn {
  return (warning) => {
    if (warnings.length > LIMITS.warnings || warnings.includes(warning)) return;
    warnings.push(warnings.length < LIMITS.warnings ? warning : "There were more warnings than are listed.");
  };
}
