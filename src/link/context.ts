import type { DeployState } from "./deploy-state";

/** What the host program gives a link. */
export interface LinkContext {
  /** A folder of this link's own for state that outlasts a restart. It may not exist yet. */
  directory: string | undefined;
  deployState: DeployState;
  /** Logs a problem that belongs to no message. */
  warn: (text: string) => void;
  /** Logs what is no problem, but has no message left to carry it. */
  inform: (text: string) => void;
}
