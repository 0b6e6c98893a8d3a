/** Finds the forms that no message could make work, so that the editor can mark their nodes before a deploy. */
import { toError } from "../../../src/base/errors";
import { isBlank, isRecord, nextTurn } from "../../../src/base/util";
import type { LinkSettings } from "../../../src/link/settings";
import type { AdminRequest } from "../admin-request";
import type { Fields } from "../form/compile";
import { Preparer } from "../form/prepare";
import type { Registry } from "../registry";
import { runForm } from "./form-preview";
import {
  closeThrowaway,
  createThrowaway,
  readOpenForm,
  virtualSettings,
  withoutVariables,
  type OpenForm,
} from "./open-form";

const MAX_FORMS = 50;
const VARYING = /\{\{|\$\{|"when":/;

/** Whether the form gives the device the same content whatever the message, so that one run tells all. */
function isConstant({ form, link }: OpenForm, { info, form: options }: Preparer): boolean {
  const hasContent = info.fields.some(({ name, main, content, takesData }) => {
    return (main ?? content ?? takesData) && !isBlank(form[name]);
  });
  return hasContent && options.allowRedirect !== true && !VARYING.test(JSON.stringify([form, link]));
}

/** Whether the link says enough of its device for a virtual one to refuse just what that would. */
function hasTrueTwin({ link }: OpenForm, { protocol }: Preparer): boolean {
  const isVirtual = isBlank(link.transport) || link.transport === "virtual" || link.useVirtual === true;
  return isVirtual || (protocol.askedOfDevice ?? []).every((name) => !isBlank(link[name]));
}

/** Undefined for a link that only a deploy can read, or that has a fault, which its own form shows. */
function knownSettings(open: OpenForm): LinkSettings | undefined {
  if (open.link.id === undefined || VARYING.test(JSON.stringify(open.link))) return undefined;
  try {
    return virtualSettings(open);
  } catch {
    return undefined;
  }
}

async function findFault(given: Fields, registry: Registry): Promise<string | null> {
  let open: OpenForm;
  try {
    open = readOpenForm(given, registry);
    const form = withoutVariables(open.form);
    const preparer = new Preparer(open.protocol, form, { outer: () => undefined }, knownSettings(open));
    if (!isConstant(open, preparer) || !hasTrueTwin(open, preparer)) return null;
  } catch (error) {
    return toError(error).message;
  }
  return runOnce(open);
}

async function runOnce(open: OpenForm): Promise<string | null> {
  let device;
  try {
    device = createThrowaway(open);
  } catch {
    // That is the link's fault, and its own form shows it.
    return null;
  }
  try {
    await device.link.opened();
    await runForm(open, device, { warnings: [] });
    return null;
  } catch (error) {
    return toError(error).message;
  } finally {
    await closeThrowaway(device);
  }
}

/** Gives each form's fault, or null. A form with constant content is also tried on a virtual device. */
export async function checkForms({ body, registry }: AdminRequest): Promise<(string | null)[]> {
  const forms = Array.isArray(body.forms) ? body.forms.slice(0, MAX_FORMS).filter(isRecord) : [];
  const faults: (string | null)[] = [];
  for (const form of forms) {
    faults.push(await findFault(form, registry));
    await nextTurn();
  }
  return faults;
}
