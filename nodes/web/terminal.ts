/**
 * An operator's terminal in a browser tab.
 *
 * From a key until its answer the page is busy, and a barcode scanner goes on typing. So the focus moves to an unseen
 * input element, whose text is queued with each key that ends it. Once the answer is drawn, the queue is played into
 * the new form, up to its next attention key. Characters are always read from input elements and never from key
 * events, which name none on Android.
 */
import type { PageEnding, PageScreen } from "../../src/link/operator-page";
import { soundAlarm } from "./alarm";
import { element, showLine } from "./dom";
import { Grid } from "./grid";
import { Host } from "./host";
import { keyName, Keypad } from "./keypad";
import { TEXTS } from "./texts";

interface QueuedEntry {
  text: string;
  key: string;
}

const MAX_QUEUED = 200;
const MAX_REPORTS = 20;
/** A refusal that the next entry takes away sooner than this has not been read. */
const READING_TIME = 1000;
/** Separates the parts of a GS1 barcode. Scanners type it as Ctrl+]. */
const GROUP_SEPARATOR = "\x1d";

const grid = new Grid();
const keypad = new Keypad(press);
const typeAhead = element("input", "type-ahead");
const refusal = element("p", "refusal");
const notice = element("p", "notice");
const progress = element("p", "progress");
const status = element("p", "status");
/** What went wrong with entries that the operator may not have been watching. It stays until dismissed. */
const reports = element("ul", "reports");
const dismiss = element("button", "", TEXTS.dismiss);
const connectAgain = element("button", "", TEXTS.connectAgain);
const host = new Host({
  screen: show,
  ended,
  status: (text) => {
    showLine(status, text);
  },
});

let screen: PageScreen | undefined;
/** The `keyCount` of the post that the host has not yet shown that it has. */
let posted: number | undefined;
let queue: QueuedEntry[] = [];
/** Until then, the refusal that is showing counts as unread. */
let unreadUntil = -Infinity;
/** The field that the operator is in, or was in when the page became busy. */
let current: HTMLInputElement | undefined;

const isBusy = (): boolean => posted !== undefined || screen?.locked === true;

function report(text: string): void {
  reports.append(element("li", "", text));
  if (reports.children.length > MAX_REPORTS) reports.firstElementChild?.remove();
  dismiss.hidden = false;
  soundAlarm();
}

function dropQueue(): void {
  const entries = queue.filter(({ text }) => text !== "");
  if (entries.length > 0) report(`${TEXTS.dropped} ${entries.length}`);
  queue = [];
  typeAhead.value = "";
}

/** Its text is selected, so that the next scan replaces it. */
function enterField(field: HTMLInputElement | undefined): void {
  current = field;
  field?.focus();
  field?.select();
}

function show(next: PageScreen): void {
  const wasBusy = isBusy();
  const previous = screen;
  screen = next;
  if (posted !== undefined && next.keyCount > posted) posted = undefined;
  const isFresh = next.form !== previous?.form;
  const isAnswered = wasBusy && !isBusy();
  if (isFresh) grid.drawForm(next);
  grid.drawTexts(next);
  keypad.show(next.keys);
  showLine(refusal, next.refusal);
  showLine(notice, next.notice);
  if (previous && next.alarms > previous.alarms) soundAlarm();

  const isRefused = next.refusal !== undefined && (isAnswered || next.refusal !== previous?.refusal);
  if (isFresh || isRefused) {
    current = grid.fields.find(({ name }) => name === next.cursor) ?? (isFresh ? grid.fields.at(0) : current);
  }
  if (isRefused) {
    const isOvertaken = queue.length > 0 || typeAhead.value !== "";
    unreadUntil = isOvertaken ? Infinity : performance.now() + READING_TIME;
  }
  if (!isBusy() && (isFresh || isRefused || isAnswered)) resume();
  showProgress();
}

function showProgress(): void {
  const waiting = queue.length > 0 ? `${TEXTS.queued} ${queue.length}` : TEXTS.waiting;
  progress.textContent = isBusy() ? waiting : "";
  grid.element.ariaBusy = String(isBusy());
  for (const field of grid.fields) field.readOnly = isBusy();
}

/** Gives the form back to the operator, and plays into it what was typed meanwhile. */
function resume(): void {
  const unfinished = typeAhead.value;
  showProgress();
  enterField(current);
  if (!current) typeAhead.blur();
  while (!isBusy()) {
    const entry = queue.shift();
    if (current) grid.insert(current, entry?.text ?? unfinished);
    else if (entry?.text) report(`${TEXTS.dropped} 1`);
    if (!entry) {
      typeAhead.value = "";
      return;
    }
    // Text that had no field to go into must not press Enter on whatever this screen asks.
    if (current ?? entry.text === "") act(entry.key);
  }
}

function press(key: string): void {
  if (!isBusy()) act(key);
  else if (queue.length >= MAX_QUEUED) report(`${TEXTS.dropped} 1`);
  else queue.push({ text: typeAhead.value, key });
  typeAhead.value = "";
  showProgress();
}

function act(key: string): void {
  const { fields } = grid;
  if (key === "tab" || key === "back-tab") {
    const step = key === "tab" ? 1 : fields.length - 1;
    if (current) enterField(fields[(fields.indexOf(current) + step) % fields.length]);
    return;
  }
  const overflowing = key === "enter" ? fields.find((field) => grid.overflowing.has(field)) : undefined;
  if (overflowing) {
    report(`${TEXTS.tooLong} ${overflowing.type === "password" ? overflowing.name : overflowing.value}…`);
    overflowing.value = "";
    grid.overflowing.delete(overflowing);
    enterField(overflowing);
  } else if (screen) {
    void send(key, screen);
  }
}

async function send(key: string, { serial, keyCount, refusal: reason }: PageScreen): Promise<void> {
  if (reason !== undefined && performance.now() < unreadUntil) report(`${TEXTS.refused} ${reason}`);
  posted = keyCount;
  if (current) typeAhead.focus({ preventScroll: true });
  const result = await host.press({ serial, keyCount, key, values: grid.values(), cursor: current?.name });
  if (result !== "stale") return;
  posted = undefined;
  report(TEXTS.stale);
  dropQueue();
  resume();
}

function ended(reason: PageEnding): void {
  if (reason === "closed" && screen) report(TEXTS.restarted);
  dropQueue();
  screen = undefined;
  posted = undefined;
  keypad.show([]);
  showProgress();
  for (const field of grid.fields) field.disabled = true;
  if (reason === "closed") return;
  showLine(status, reason === "hung-up" ? TEXTS.hungUp : TEXTS.moved);
  connectAgain.hidden = false;
}

function keyDown(event: KeyboardEvent): void {
  const { target, key, ctrlKey, metaKey } = event;
  const name = keyName(event);
  const isInField = target instanceof HTMLInputElement;
  if (ctrlKey && key === "]" && isInField) {
    if (!target.readOnly) {
      target.setRangeText(GROUP_SEPARATOR, target.selectionStart ?? 0, target.selectionEnd ?? 0, "end");
    }
  } else if (name === undefined) {
    // A scanner does not look where the focus is.
    const isCharacter = key.length === 1 && key !== " " && !ctrlKey && !metaKey;
    if (isCharacter && isBusy()) typeAhead.focus({ preventScroll: true });
    else if (isCharacter && !isInField) current?.focus();
    return;
  } else if (name.endsWith("tab") ? isBusy() : isForHost(name, target)) {
    if (!event.repeat) press(name);
  } else {
    return;
  }
  event.preventDefault();
}

/** Enter on a button presses that button, and a key that the flow does not use, such as F5, stays the browser's. */
function isForHost(key: string, target: EventTarget | null): boolean {
  if (key === "enter") return !(target instanceof HTMLElement && target.matches("button, summary"));
  return screen?.keys.includes(key) === true;
}

document.addEventListener("keydown", keyDown);
grid.element.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLInputElement && !isBusy()) current = target;
});
dismiss.addEventListener("click", () => {
  reports.replaceChildren();
  dismiss.hidden = true;
  current?.focus();
});
connectAgain.addEventListener("click", () => {
  connectAgain.hidden = true;
  void host.connect();
});

typeAhead.tabIndex = -1;
typeAhead.ariaLabel = TEXTS.waiting;
typeAhead.autocomplete = "off";
typeAhead.autocapitalize = "off";
typeAhead.spellcheck = false;
refusal.role = "alert";
reports.ariaLive = "assertive";
for (const line of [notice, status]) line.role = "status";
for (const hidden of [refusal, notice, status, dismiss, connectAgain]) hidden.hidden = true;
const footer = element("footer");
footer.append(refusal, notice, reports, dismiss, keypad.element, progress);
const main = element("main");
main.append(status, connectAgain, grid.element, footer, typeAhead);
document.body.append(main);
void host.connect();
