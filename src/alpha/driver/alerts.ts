/**
 * A sign has one priority file, and each node may hold an alert for it. The newest shows, and the others wait below it.
 *
 * - "No alert" is wanted like any content: whichever alert's job runs, it writes the top alert or else the release.
 * - Nothing disturbs a standing alert that can wait for its end. An erase would blank it, and a sign takes no picture
 *   under it, so such content ends `pending` and is queued again at the release. Only what the alert itself shows, or
 *   what other signs are waiting for, goes ahead.
 * - A run time or run day write ends an alert, which is put back at once.
 */
import type { Delivery, Outcome } from "../../link/job";
import type { Wire } from "../../link/wire";
import { writeCommand, type FileShape } from "../codec/files";
import { covers } from "../codec/header";
import { PRIORITY_LABEL } from "../codec/tables/codes";
import { isRemoval, placeKey, type Place, type SignContent } from "../content/content";
import type { Session } from "./session";
import { ALERT_KEY, callsFile, type Sign, type Signs } from "./signs";
import { isPicture, isSchedule, RELEASE, type Step, type Steps } from "./steps";

/** How often an alert is repeated to a sign that may still be restarting. */
const ALERT_REPEAT = 2000;

interface AlertHost {
  /** Queues the removal of a place's content. */
  remove(place: Place): void;
  /** Queues the content of these places again. */
  requeue(places: ReadonlySet<string>): void;
}

export class Alerts {
  /** By header: the timer that repeats its alert. */
  private readonly repeats = new Map<string, NodeJS.Timeout>();
  /** The places that wait for an alert to end. */
  private readonly postponed = new Set<string>();

  constructor(
    private readonly signs: Signs,
    private readonly steps: Steps,
    private readonly session: Session,
    private readonly host: AlertHost,
  ) {}

  isDue({ written }: Sign, alert: SignContent): boolean {
    return isRemoval(alert) || written.get(ALERT_KEY) !== writeCommand(alert.files[0]);
  }

  /** A node's alert replaces its own on narrower headers. A clear from a node that holds none ends everybody's. */
  endedBy(content: SignContent): SignContent[] {
    const alerts = this.signs.alertsOn(content.header);
    const endsAll = isRemoval(content) && !alerts.some(({ holder }) => holder === content.holder);
    return alerts.filter(
      (alert) =>
        covers(content.header, alert.header) &&
        placeKey(alert) !== placeKey(content) &&
        (endsAll || alert.holder === content.holder),
    );
  }

  /** Has the alert that should show under a header written again, or else the release. */
  queue(header: string): void {
    this.signs.get(header).written.delete(ALERT_KEY);
    this.host.remove({ header, kind: "text", label: PRIORITY_LABEL });
  }

  /** Puts back the alerts that a write under this header ends. */
  restore(header: string): void {
    for (const alerted of new Set(this.signs.alertsOn(header).map((alert) => alert.header))) this.queue(alerted);
  }

  /** The job of an alert, or of its removal. */
  async write(wire: Wire, sign: Sign, content: SignContent): Promise<Outcome> {
    const { header } = sign;
    const step = this.steps.due(content).at(0);
    const top = this.signs.topAlert(header);
    const isCovered = !isRemoval(content) && top !== content;
    if (isCovered) return { delivery: "pending" };
    const wait = this.session.restartTime;
    if (step) this.signs.writing(header, ALERT_KEY);
    // Signs with a newer alert of their own get it again.
    for (const alert of step ? this.signs.alertsOn(header) : []) {
      if ((alert.rank ?? 0) > (top?.rank ?? 0)) this.queue(alert.header);
    }
    this.host.requeue(this.postponed);
    this.postponed.clear();
    if (!step) return { delivery: "skipped" };
    if (wait > 0) this.repeat(header, Math.min(wait, ALERT_REPEAT));
    const delivery = await this.send(wire, header, step, { confirms: wait === 0 });
    sign.written.set(ALERT_KEY, step.command);
    return { delivery };
  }

  /** Sends any step, without noting it, and mends what it does to an alert. */
  async send(wire: Wire, header: string, step: Step, { confirms = true } = {}): Promise<Delivery> {
    const liftsAlert = isPicture(step) && this.signs.alertsOn(header).length > 0;
    if (liftsAlert || isSchedule(step)) this.restore(header);
    if (liftsAlert) await this.session.transmit(wire, header, [RELEASE.command]);
    if (confirms) return this.session.write(wire, header, [step.command]);
    await this.session.transmit(wire, header, [step.command], { urgent: step.key === ALERT_KEY });
    return "sent";
  }

  /** Whether a step must wait for the end of an alert. */
  blocks(header: string, step: Step): boolean {
    return step.file !== undefined && isPicture(step) && this.hides(header, [step.file]);
  }

  /** Whether an alert hides these files on every sign under a header, and none shows them itself. */
  hides(header: string, files: readonly FileShape[]): boolean {
    const isShown = (alert: SignContent): boolean => files.some((file) => callsFile(alert, file));
    return this.signs.topAlert(header) !== undefined && !this.signs.alertsOn(header).some(isShown);
  }

  /** Ends the job of content that must wait for the end of an alert. */
  postpone(content: SignContent): Outcome {
    this.postponed.add(placeKey(content));
    // A removal is not kept. The texts that call its picture darken it in its place.
    for (const other of isRemoval(content) ? this.signs.contentsOn(content.header) : []) {
      if (callsFile(other, { kind: "dots", label: content.label })) this.postponed.add(placeKey(other));
    }
    return { delivery: "pending" };
  }

  close(): void {
    for (const timer of this.repeats.values()) clearTimeout(timer);
  }

  private repeat(header: string, delay: number): void {
    clearTimeout(this.repeats.get(header));
    const repeat = (): void => {
      this.queue(header);
    };
    this.repeats.set(header, setTimeout(repeat, delay));
  }
}
