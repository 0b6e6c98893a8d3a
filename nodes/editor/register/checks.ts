/**
 * Marks the nodes whose forms can never work. Only the runtime can tell, and Node-RED wants its answer at once. So a
 * form that has not been checked counts as valid, the runtime is asked, and the node is then validated again.
 */
import { call } from "../base/api";

const FORMS_PER_REQUEST = 20;
/** Node-RED refuses a request of more than 5 MB. */
const CHARACTERS_PER_REQUEST = 1_000_000;

interface Check {
  /** What was checked, as JSON. */
  question: string;
  fault?: string;
}

const checks = new WeakMap<EditorNode, Check>();
const waiting = new Set<EditorNode>();
let isAsking = false;

/** The form's fault, as far as it is known. */
export function knownFault(node: EditorNode, description: object): string | undefined {
  const question = JSON.stringify(description);
  const known = checks.get(node);
  if (known?.question === question) return known.fault;
  checks.set(node, { question });
  waiting.add(node);
  if (!isAsking) setTimeout(() => void askAll());
  isAsking = true;
  return undefined;
}

function takeBatch(): { node: EditorNode; check: Check }[] {
  const batch = [];
  let characters = 0;
  for (const node of waiting) {
    if (batch.length >= FORMS_PER_REQUEST || characters >= CHARACTERS_PER_REQUEST) break;
    waiting.delete(node);
    const check = checks.get(node);
    if (check) batch.push({ node, check });
    characters += check?.question.length ?? 0;
  }
  return batch;
}

async function askAll(): Promise<void> {
  while (waiting.size > 0) {
    const batch = takeBatch();
    const forms = batch.map(({ check }) => JSON.parse(check.question) as object);
    // Without an answer the nodes stay unmarked, and the deploy's own check still reports them.
    const faults = await call<(string | null)[]>("POST", "preview/check", { forms }).catch(() => []);
    for (const [at, { node, check }] of batch.entries()) {
      check.fault = faults.at(at) ?? undefined;
      if (check.fault !== undefined) RED.editor.validateNode(node);
    }
    if (faults.some(Boolean)) RED.view.redraw();
  }
  isAsking = false;
}
