/** What a printer's own name says of its model. It is only ever a suggestion: clones give other printers' names. */
import { quote } from "../../base/errors";
import { keysOf } from "../../base/util";
import { MODELS, type ModelName } from "../models";

/** What the printer answered to `GS I`. Many clones answer none of it. */
export interface Identity {
  modelId?: number;
  maker?: string;
  product?: string;
}

function findModel({ modelId, product }: Identity): ModelName | undefined {
  if (product === undefined) return modelId === MODELS.a794.id ? "a794" : undefined;
  const name = product.toLowerCase();
  const named = keysOf(MODELS).filter((model) => name.includes(model));
  return named.sort((a, b) => b.length - a.length).at(0) ?? (name.startsWith("tm-u") ? "tm-u220" : undefined);
}

/** Sentences for the result of a connection test. */
export function suggestModel(identity: Identity, chosen: ModelName): { sentences: string[]; model?: ModelName } {
  const { maker, product } = identity;
  const found = findModel(identity);
  const sentences = product === undefined ? [] : [`It calls itself ${quote([maker, product].join(" ").trim())}.`];
  if (!found) {
    const lack = product === undefined ? "It gave no name" : "No model has that name";
    return { sentences: [...sentences, `${lack}: print the test page to check the model.`] };
  }
  const isChosen =
    product === MODELS[chosen].title || found === chosen || (found === "a794" && chosen.startsWith("a794"));
  if (isChosen) return { sentences: [...sentences, "That is the model that is chosen."] };
  sentences.push(`Try the model "${found}" (${MODELS[found].title}).`);
  if (found === "tm-t88iii") sentences.push("Clones with wider lines give that name too, so print the test page.");
  return { sentences, model: found };
}
