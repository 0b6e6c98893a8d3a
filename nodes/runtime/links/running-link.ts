/**
 * A link as the runtime holds it. It lives longer than its config node, which Node-RED closes and makes anew in every
 * full deploy. What the next node gets depends on what has changed:
 *
 *     nothing, or only `liveSettings`   the same link: its driver, connections, queue and running job go on
 *     settings, but not the wire        a new driver, which starts when the running job has ended, on the same connection
 *     the wire                          a new link, which opens when the old one has finished in the background
 *
 * In the last two, messages wait in the admission queue meanwhile, so that no node has to wait before it closes.
 */
import type { TlsOptions } from "node:tls";
import type { Node } from "node-red";
import { deferred, waitUpTo } from "../../../src/base/util";
import { DeployState } from "../../../src/link/deploy-state";
import type { Link } from "../../../src/link/link";
import { describeTarget, wireSettings, type LinkSettings } from "../../../src/link/settings";
import { Device } from "../../../src/protocol/device";
import { loadProtocol, type ProtocolName } from "../../../src/protocols";
import { AdmissionQueue } from "../admission-queue";
import { MessageBudget } from "./message-budget";
import type { StateFolder } from "./state-folder";

/** A `placard-link` form, validated. */
export interface LinkPlan {
  protocol: ProtocolName;
  name: string;
  settings: LinkSettings;
  tls: TlsOptions | undefined;
}

/** How long a link that is stopping waits for messages that are still being prepared or spooled. */
export const ADMISSION_GRACE = 3000;
/** A link that has been up for this long has recovered, so its next failure is news even if the reason is the same. */
const RECOVERED = 60_000;

/** No driver reads `webName`. */
const liveSettings = (protocol: ProtocolName): string[] => ["webName", ...(loadProtocol(protocol).liveSettings ?? [])];

function driverKey({ protocol, settings, tls }: LinkPlan): string {
  const live = liveSettings(protocol);
  return JSON.stringify([protocol, tls, Object.entries(settings).filter(([name]) => !live.includes(name))]);
}

const wireKey = ({ protocol, settings, tls }: LinkPlan): string =>
  JSON.stringify([protocol, tls, wireSettings(settings), loadProtocol(protocol).callerNaming?.(settings).name]);

export class RunningLink extends Device {
  readonly protocol: ProtocolName;
  readonly budget: MessageBudget;
  /** Set once the link has been told to stop. */
  stopped: Promise<void> | undefined;
  hasStopped = false;
  /** Why the last message that failed did, for the sidebar. */
  lastError: { message: string; time: number } | undefined;
  private readonly admissions = new Map<string, AdmissionQueue>();
  /** Settles when nobody is waiting to take over the connection, so that the running job has only a moment left. */
  private readonly unwanted = deferred<undefined>();
  private isWanted = true;
  private predecessor: RunningLink | undefined;

  /** `logger.node` is the config node of the moment. `others` are links that are stopping, and may hold the port. */
  constructor(
    private readonly plan: LinkPlan,
    readonly logger: { node: Node },
    private readonly folder: StateFolder,
    previous: RunningLink | undefined,
    others: readonly RunningLink[],
  ) {
    const protocol = loadProtocol(plan.protocol);
    const canResume = plan.settings.transport !== "virtual" && !protocol.negotiatesOnConnect;
    const takesOver = canResume && previous && !previous.stopped && wireKey(previous.plan) === wireKey(plan);
    const keepsVirtual = previous !== undefined && driverKey(previous.plan) === driverKey(plan);
    const rivals = others.filter(
      ({ link }) => describeTarget(link.settings) === describeTarget(plan.settings) && !link.virtual,
    );
    const endings = [previous, ...rivals]
      .filter((link) => link !== undefined)
      .filter((link) => !link.hasStopped)
      .map((link) => link.stop({ handOver: takesOver && link === previous }));
    super(protocol, plan.settings, {
      name: plan.name,
      tls: plan.tls,
      virtual: keepsVirtual ? previous.virtual : undefined,
      transport: takesOver ? previous.transport : undefined,
      after: endings.length > 0 ? Promise.all(endings) : undefined,
      directory: folder.directory,
      deployState: previous?.protocol === plan.protocol ? previous.link.deployState : new DeployState(),
      warn: (text) => {
        logger.node.warn(text);
      },
      inform: (text) => {
        logger.node.log(text);
      },
    });
    this.protocol = plan.protocol;
    this.budget = new MessageBudget(this.link.queue);
    this.predecessor = previous;
    void Promise.all(endings).then(() => {
      if (!keepsVirtual) previous?.virtual?.close();
      this.predecessor = undefined;
    });
    logProblems(this.link);
  }

  /** Goes on under a new config node if its form allows, and says whether it does. */
  resume(plan: LinkPlan, node: Node): boolean {
    if (this.stopped || this.link.closed || driverKey(plan) !== driverKey(this.plan)) return false;
    for (const name of liveSettings(plan.protocol)) {
      Reflect.set(this.link.settings, name, Reflect.get(plan.settings, name));
    }
    this.logger.node = node;
    return true;
  }

  /** The line in which messages wait to be accepted. A slow node type has its own. */
  admission(line: string): AdmissionQueue {
    const found = this.admissions.get(line) ?? new AdmissionQueue(this.link.settings, this.starting);
    this.admissions.set(line, found);
    return found;
  }

  /** With `handOver`, the running job takes the time that it needs, and the connection stays open. Never rejects. */
  stop({ handOver = false } = {}): Promise<void> {
    if (!handOver) this.hurry();
    // It may have left its connection open for a link that then could not be made.
    if (!handOver && this.hasStopped) return this.transport.release();
    this.stopped ??= this.shutDown();
    return this.stopped;
  }

  private hurry(): void {
    this.isWanted = false;
    this.unwanted.resolve(undefined);
    this.predecessor?.hurry();
  }

  private async shutDown(): Promise<void> {
    await this.starting;
    await waitUpTo(ADMISSION_GRACE, Promise.all([...this.admissions.values()].map(({ idle }) => idle)));
    if (this.isWanted) this.transport.keepOpen();
    await this.link.close(this.unwanted.promise);
    if (!this.isWanted) await this.transport.release();
    this.folder.release();
    this.hasStopped = true;
  }
}

/** Logs why a link is down, but not at each retry, nor each time that a device takes the call and hangs up. */
function logProblems(link: Link): void {
  let logged: string | undefined;
  let upSince: number | undefined;
  link.on("status", () => {
    if (link.problem === undefined) {
      upSince ??= performance.now();
      return;
    }
    const hadRecovered = upSince !== undefined && performance.now() - upSince > RECOVERED;
    if (hadRecovered || link.problem !== logged) link.warn(link.problem);
    logged = link.problem;
    upSince = undefined;
  });
}
