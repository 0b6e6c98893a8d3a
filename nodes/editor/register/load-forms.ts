import { messageOf, RESOURCES } from "../base/api";
import { notify } from "../base/dom";
import type * as Forms from "../forms";

let loaded: typeof Forms | undefined;

/** Runs `use` with the forms' bundle: at once if it has loaded before. */
export function withForms(use: (forms: typeof Forms) => void): void {
  if (loaded) {
    use(loaded);
    return;
  }
  const address = new URL(`${RESOURCES}/forms.js`, document.baseURI).href;
  (import(address) as Promise<typeof Forms>).then(
    (forms) => {
      loaded = forms;
      use(forms);
    },
    (error: unknown) => {
      notify("error", messageOf(error));
    },
  );
}
