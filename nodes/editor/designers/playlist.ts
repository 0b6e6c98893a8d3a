/** What takes turns on a sign, and when: each node's message with its hours, and a slider for the time of day. */
import { hint } from "../base/dom";
import { labelOf, linkValues, nodesOnLink } from "../base/flow";
import { placeOf } from "../base/places";
import { choiceLabel, say, type Place } from "../base/texts";
import { asText, type Values } from "../base/validate";
import type { Workspace } from "./designer";

const MINUTES_A_DAY = 24 * 60;
/** A sign's schedule goes in steps of this many minutes. */
const STEP = 10;

function minutesOf(time: unknown): number | undefined {
  const match = /^(\d\d?):(\d\d)/.exec(asText(time));
  return match ? Number(match[1]) * 60 + Number(match[2]) : undefined;
}

const clockTime = (minutes: number): string =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");

/** The time of day by a sign's clock. A zone that only the runtime can resolve, such as `${ZONE}`, gives the browser's. */
function minutesNow(timeZone: string): number {
  const now = new Date();
  try {
    return minutesOf(now.toLocaleTimeString("en-GB", { timeZone: timeZone || undefined })) ?? 0;
  } catch {
    return now.getHours() * 60 + now.getMinutes();
  }
}

function isDue({ start, stop }: Values, minutes: number): boolean {
  const from = minutesOf(start) ?? 0;
  const until = minutesOf(stop) ?? MINUTES_A_DAY;
  return from <= until ? minutes >= from && minutes < until : minutes >= from || minutes < until;
}

function hoursOf({ start, stop, days, priority }: Values, place: Place): string {
  if (asText(priority) === "true") return say("playlist.alert");
  const dayNames = Array.isArray(days)
    ? days.map((day) => choiceLabel(place, "days", asText(day)).slice(0, 3))
    : [asText(days)];
  const hours = (start ?? stop) ? `${asText(start) || "00:00"}–${asText(stop) || "24:00"}` : "";
  return [hours, ...dayNames].join(" ").trim() || say("playlist.always");
}

/** Presses Done, as the user would, and opens another node. */
function goTo(node: EditorNode): void {
  const open = (): void => {
    RED.events.off("editor:close", open);
    RED.view.reveal(node.id);
    setTimeout(() => {
      RED.editor.edit(node);
    });
  };
  RED.events.on("editor:close", open);
  $("#node-dialog-ok").trigger("click");
}

export class Playlist {
  readonly element = $("<div class='placard-playlist'>");
  private readonly lines = $("<ul>");
  private readonly time = $("<output>");
  private readonly note = $("<div>");
  private readonly slider = $("<input type='range' min='0'>").attr({ max: MINUTES_A_DAY - STEP, step: STEP });

  constructor(private readonly workspace: Workspace) {
    this.slider.attr("aria-label", say("playlist.timeOfDay")).on("input", () => {
      this.draw();
    });
    this.element.append(
      $("<div class='placard-heading'>").append($("<strong>").text(say("playlist.title")), this.slider, this.time),
      this.lines,
      this.note,
    );
    this.showWhenDue();
  }

  /** Sets the slider to the sign's time of day, or else to a time at which this node's message shows. */
  showWhenDue(): void {
    const { values } = this.workspace.section;
    const minutes = minutesNow(asText(linkValues(this.workspace.linkId()).timeZone));
    this.slider.val(isDue(values, minutes) ? minutes - (minutes % STEP) : (minutesOf(values.start) ?? 0));
    this.draw();
  }

  draw(): void {
    const { node, section, overlay } = this.workspace;
    const minutes = Number(this.slider.val());
    const linkId = this.workspace.linkId();
    const others = ["alpha-text", "alpha-picture"].flatMap((type) => nodesOnLink(type, linkId));
    const lineFor = (values: Values, name: JQuery): JQuery =>
      $("<li>")
        .toggleClass("placard-not-due", !isDue(values, minutes))
        .append(name, $("<span>").text(hoursOf(values, section.place)));
    const link = (other: EditorNode): JQuery =>
      $("<button type='button' class='placard-link-button'>")
        .text(labelOf(other))
        .on("click", () => {
          goTo(other);
        });
    const ownPlace = placeOf(node.type, section.values)?.name;
    const own = $("<strong>").text(`${ownPlace ? `${ownPlace}: ` : ""}${say("playlist.thisNode")}`);
    const shown = others.filter((other) => other.id !== node.id && !other.clear && asText(other.show) !== "false");
    this.lines.empty().append(
      lineFor(section.values, own),
      shown.map((other) => lineFor(other, link(other))),
    );
    this.time.text(clockTime(minutes));
    const isShowing = isDue(section.values, minutes);
    overlay.toggleClass("placard-dark", !isShowing);
    this.note.empty().append(isShowing ? [] : hint(say("playlist.notDue", { time: clockTime(minutes) })));
  }
}
