import { BoardDesigner } from "./board";
import type { Designer, Workspace } from "./designer";
import { guideDesigner } from "./guide";
import { ReceiptDesigner } from "./receipt";
import { SignDesigner } from "./sign";
import { terminalDesigner } from "./terminal";

/** By node type. The other types have only generated rows. */
export const DESIGNERS: Partial<Record<string, (workspace: Workspace) => Designer>> = {
  "alpha-text": (workspace) => new SignDesigner(workspace),
  "escpos-print": (workspace) => new ReceiptDesigner(workspace),
  "f8000-screen": terminalDesigner,
  "guide-listings": guideDesigner,
  "onbon-dynamic-area": (workspace) => new BoardDesigner(workspace),
};
