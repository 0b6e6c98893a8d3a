/** From a message of `f8000-screen` to the terminals that it is for, and to one outcome for them all. */
import { serialize } from "node:v8";
import { errorCode, invalid, PlacardError, quote, toError, tooLarge } from "../../base/errors";
import { ignore, isBlank } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { AcceptedJob, Outcome } from "../../link/job";
import type { Request } from "../../protocol/request";
import { encodeHostRecord } from "../codec/encode";
import { FIRST_UNIT } from "../codec/records";
import type { ScreenPayload } from "../schema/screen";
import { fitText } from "../screen/characters";
import { hasContent, readContent } from "../screen/content";
import { findRawRecord } from "../screen/raw-record";
import { ScreenSource } from "../screen/source";
import { readLongTable, type TableContent } from "../screen/table";
import type { ClientModelCache } from "./client-models";
import type { DesiredScreen, Instruction, Terminal } from "./terminal";
import type { Terminals } from "./terminals";

export interface DispatchHost {
  readonly clients: ClientModelCache;
  readonly terminals: Terminals;
  setHome(home: DesiredScreen | undefined): void;
  /** Ends when a terminal has connected and has drawn the home screen. */
  waitForTerminal(): Promise<Outcome>;
}

const MAX_LISTED = 10_000;
const MAX_SESSION_BYTES = 1_000_000;
/** In rows. */
const LONG_TABLE = 500;

/** A long table is read first, in several turns. Any other message is with its terminals when this returns. */
export function accept(
  host: DispatchHost,
  payload: ScreenPayload,
  request: Request,
): AcceptedJob | Promise<AcceptedJob> {
  const { table = [], record, clear, listTerminals: isQuestion } = payload;
  if (table.length <= LONG_TABLE || record || clear || isQuestion) return { outcome: dispatch(host, payload, request) };
  const kinds = [host.clients.standard, ...host.terminals.all.map(({ state }) => state.models)];
  const models = new Set(kinds.map(({ usual, full }) => (payload.fullScreen ? full : usual)));
  return readLongTable(table, payload, request.scope, models).then((read) => ({
    outcome: dispatch(host, payload, request, read),
  }));
}

function dispatch(
  host: DispatchHost,
  payload: ScreenPayload,
  request: Request,
  longTable?: TableContent,
): Promise<Outcome> {
  const { terminals } = host;
  if (payload.listTerminals) return Promise.resolve({ delivery: "confirmed", payload: listTerminals(terminals) });
  const hasScreen = payload.clear === true || hasContent(payload);
  const address = findAddress(payload, request, { hasScreen });
  const isSingle = address !== undefined && address !== "*" && !Array.isArray(address);
  const source = readSource(host, payload, request, { hasScreen, longTable });
  const found = findTerminals(terminals, address, request.warn);
  const targets = found.filter((each) => payload.ifScreen === undefined || screenName(each) === payload.ifScreen);
  if (address !== undefined && targets.length === 0) {
    if (payload.ifScreen !== undefined || address === "*") return Promise.resolve({ delivery: "skipped" });
    throw new PlacardError("CLOSED", "None of the terminals in msg.terminal is connected. Nothing was sent.");
  }
  const session = isSingle ? readSession(request) : undefined;

  if (payload.record) {
    const reached = isSingle ? targets : targets.filter(({ connection }) => !connection || connection.wire);
    return sendRecords(host, reached, payload, request, { session, isOwn: address !== undefined });
  }
  checkFit(host, targets, source, payload, request.warn, { isHome: address === undefined });
  const { owner, message, warn } = request;
  const desired = source && { source, owner };
  const instruction: Instruction = {
    sender: { owner, message, isPersonal: isSingle && payload.ifScreen === undefined },
    screen: desired ?? (hasScreen ? "go-home" : "leave"),
    options: { alarm: payload.alarm, force: payload.force, reset: payload.reset === true || payload.clear },
    refusal: payload.refuse?.message ? payload.refuse : undefined,
    notice: payload.notice,
    session,
  };
  if (address === undefined) {
    host.setHome(desired);
    if (terminals.all.length === 0) return host.waitForTerminal();
    const outcomes = targets.map(async (terminal) => terminal.show({ ...instruction, screen: "home" }, warn));
    // The home screen is kept, so a terminal that leaves before it has it is no failure.
    return firstSent(outcomes).catch(() => ({ delivery: "pending" }));
  }
  const act = (terminal: Terminal): Promise<Outcome> => {
    const shown = terminal.show(instruction, warn);
    return payload.hangUp ? thenHangUp(terminals, terminal, shown) : shown;
  };
  return isSingle ? act(targets[0]) : firstSent(targets.map(async (terminal) => act(terminal)));
}

const screenName = ({ desired, state }: Terminal): string | undefined =>
  desired ? desired.content.name : state.versions.newest?.name;

function listTerminals({ connected }: Terminals): object[] {
  return connected.map((each) => ({ terminal: each.id, screen: screenName(each), ...each.connection?.info }));
}

/** What stands for `msg.terminal`. Undefined is the home screen. */
function findAddress(
  payload: ScreenPayload,
  { message, scope }: Request,
  { hasScreen }: { hasScreen: boolean },
): unknown {
  if (!isBlank(message.terminal)) return message.terminal;
  // A form's preview has no message, and one terminal.
  if (scope.isPreview) return FIRST_UNIT;
  const needsOne = payload.hangUp ? "hangUp" : payload.refuse?.message && "refuse";
  if (needsOne) throw invalid(`${needsOne} needs msg.terminal. Pass on the message that f8000-input gave.`);
  const isForAll = payload.ifScreen !== undefined || (!hasScreen && !payload.record);
  return isForAll ? "*" : undefined;
}

function readSource(
  { clients }: DispatchHost,
  payload: ScreenPayload,
  request: Request,
  { hasScreen, longTable }: { hasScreen: boolean; longTable?: TableContent },
): ScreenSource | undefined {
  const isOther = (payload.record ?? payload.refuse ?? payload.notice) !== undefined || payload.hangUp === true;
  if (payload.record || payload.clear || (isOther && !hasScreen)) return undefined;
  return new ScreenSource(readContent(payload, request, longTable), clients.link);
}

function findTerminals(terminals: Terminals, address: unknown, warn: Warn): Terminal[] {
  if (address === undefined) return terminals.all.filter(({ own }) => !own);
  if (address === "*") {
    if (terminals.all.length === 0) warn("No terminal is connected.");
    return terminals.all;
  }
  if (!Array.isArray(address)) return [terminals.find(address)];
  if (address.length > MAX_LISTED) throw tooLarge(`msg.terminal is too large: the limit is ${MAX_LISTED} entries.`);
  const found = new Set<Terminal>();
  for (const id of address) {
    try {
      found.add(terminals.find(id));
    } catch (error) {
      if (errorCode(error) !== "CLOSED") throw error;
      warn(`The terminal ${quote(id)} is not connected.`);
    }
  }
  return [...found];
}

/** A message without `session` leaves the terminal's as it is, and null ends it. */
function readSession({ message: { session }, warn }: Request): Instruction["session"] {
  if (session === undefined) return undefined;
  if (session === null) return { data: undefined };
  let data: Buffer;
  try {
    data = serialize(session);
  } catch {
    warn("msg.session was not kept, since it holds something other than data, such as a function.");
    return undefined;
  }
  if (data.length <= MAX_SESSION_BYTES) return { data };
  throw tooLarge(`msg.session is too large: the limit is ${MAX_SESSION_BYTES} bytes. Keep the rest in flow context.`);
}

/** Lays the screen out for each kind of terminal before any has it, so that an error leaves them all as they were. */
function checkFit(
  { clients }: DispatchHost,
  targets: readonly Terminal[],
  source: ScreenSource | undefined,
  { refuse, notice = "" }: ScreenPayload,
  warn: Warn,
  { isHome }: { isHome: boolean },
): void {
  const kinds = new Set(targets.length > 0 ? targets.map(({ state }) => state.models) : [clients.standard]);
  for (const models of kinds) {
    source?.layOut(models, undefined, warn);
    fitText(`${refuse?.message ?? ""}${notice}`, models.usual, warn);
  }
  // The home screen must also suit the terminals that are still to come.
  if (isHome) source?.layOut(clients.standard);
  for (const { state, desired } of refuse?.message && refuse.field ? targets : []) {
    const shown = source ?? desired;
    const names = shown ? state.layOut(shown).inputs.map(({ name }) => name) : [];
    if (names.includes(refuse?.field ?? "")) continue;
    warn(
      `refuse.field is ${quote(refuse?.field)}, but the screen's input fields are: ${names.slice(0, 20).join(", ")}.`,
    );
  }
}

function sendRecords(
  { clients, terminals }: DispatchHost,
  targets: readonly Terminal[],
  payload: ScreenPayload,
  { owner, warn }: Request,
  { session, isOwn }: Pick<Instruction, "session"> & { isOwn: boolean },
): Promise<Outcome> {
  const kinds = new Set(targets.length > 0 ? targets.map(({ state }) => state.models.usual) : [clients.link]);
  const records = new Map([...kinds].map((model) => [model, findRawRecord(payload, model, warn)]));
  // One that is too large is refused now, and not when its turn comes.
  for (const [model, record] of records) if (record) encodeHostRecord(record, model);
  const send = (terminal: Terminal): Promise<Outcome> => {
    const record = records.get(terminal.state.models.usual) ?? { orders: [] };
    const sent = terminal.command(record, { name: payload.screen, owner: isOwn ? owner : undefined, session });
    return payload.hangUp ? thenHangUp(terminals, terminal, sent) : sent;
  };
  return firstSent(targets.map(async (terminal) => send(terminal)));
}

/** The hang-up joins the queue now, behind what it follows. */
function thenHangUp(terminals: Terminals, terminal: Terminal, before: Promise<Outcome>): Promise<Outcome> {
  before.catch(ignore);
  return terminal.hangUp(() => terminals.isAlone(terminal));
}

/** Ends with the first terminal that has taken it, so that a slow one holds nothing up. */
function firstSent(outcomes: readonly Promise<Outcome>[]): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    for (const outcome of outcomes) {
      outcome.then((result) => {
        if (result.delivery === "sent") resolve(result);
      }, ignore);
    }
    const nobody = new PlacardError("CLOSED", "No terminal is on the home screen. Nothing was sent.");
    Promise.allSettled(outcomes)
      .then(() => Promise.any(outcomes))
      .then(resolve, (failures: unknown) => {
        reject(toError((failures as AggregateError).errors[0] ?? nobody));
      });
  });
}
