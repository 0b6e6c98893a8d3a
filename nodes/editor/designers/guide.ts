/** The guide's designer: a table of the channels in the node's last listings, to tick, rename, renumber and colour. */
import { isBlank, isRecord } from "../../../src/base/util";
import type { FoundChannels } from "../../../src/protocol/views";
import { checkbox, dropdown, hint, smallButton } from "../base/dom";
import { entryFields, pickFields } from "../base/node-fields";
import { choiceLabel, fieldLabel, say } from "../base/texts";
import { asText, withoutBlanks, type Values } from "../base/validate";
import type { Section } from "../controls/binding";
import type { Designer, Workspace } from "./designer";

const HOUR = 3_600_000;

type Channel = FoundChannels["channels"][number];

interface Line {
  /** Undefined for a choice that names no channel of these listings. */
  found: Channel | undefined;
  choice: Values;
  isTicked: boolean;
}

/** The form's choices in their order, and then the other channels. */
function readLines({ channels, otherChannels }: Values, found: Channel[]): Line[] {
  const choices = (Array.isArray(channels) ? channels : []).map((entry: unknown) =>
    isRecord(entry) ? { ...entry } : { channel: entry },
  );
  const isNamed = ({ id, name, number, shownName }: Channel, given: unknown): boolean =>
    [id, name, number, shownName].some((word) => word.toLowerCase() === asText(given).toLowerCase());
  const chosen = choices.map((choice) => ({
    found: found.find((channel) => isNamed(channel, choice.channel)),
    choice,
    isTicked: true,
  }));
  const showsOthers = choices.length === 0 || asText(otherChannels) === "true";
  const others = found.filter((channel) => !chosen.some((line) => line.found === channel));
  const lines = [
    ...chosen,
    ...others.map((channel) => ({ found: channel, choice: { channel: channel.id }, isTicked: showsOthers })),
  ];
  // With the other channels shown, the box goes by number and not by the form's order.
  const rank = (line: Line): number => (line.found ? found.indexOf(line.found) : found.length);
  return showsOthers ? lines.sort((a, b) => rank(a) - rank(b)) : lines;
}

/** While all are ticked, only the changed ones are stored, so that a channel that is new in the listings shows too. */
function writeLines(lines: Line[], values: Values): void {
  const showsAll = lines.every(({ isTicked }) => isTicked);
  const choices = lines.filter(({ isTicked }) => isTicked).map(({ choice }) => withoutBlanks(choice));
  const stored = showsAll ? choices.filter((choice) => Object.keys(choice).length > 1) : choices;
  values.channels = stored.length > 0 ? stored : undefined;
  values.otherChannels = showsAll && stored.length > 0 ? true : undefined;
}

function drawLine(line: Line, section: Section, nameLength: number, changed: () => void): JQuery {
  const { found, choice } = line;
  const { place } = section;
  const title = found?.name ?? say("channels.notFound", { name: asText(choice.channel) });
  const labelled = (control: JQuery, field: string): JQuery =>
    control.attr("aria-label", `${fieldLabel(place, field)}: ${title}`);
  const set = (field: string, value: unknown): void => {
    choice[field] = value;
    changed();
  };
  const box = (field: string, usual: string | undefined): JQuery => {
    const element = $("<input type='text' spellcheck='false'>")
      .val(asText(choice[field]))
      .attr("placeholder", usual ?? "");
    return labelled(element, field).on("input", () => {
      set(field, element.val());
    });
  };
  const colors = pickFields(entryFields(section, "channels"), ["color"])[0].choices ?? [];
  const labels = new Map([
    ["", "–"],
    ...colors.map((color): [string, string] => [color, choiceLabel(place, "color", color)]),
  ]);
  const tick = checkbox(line.isTicked, (checked) => {
    line.isTicked = checked;
    changed();
  });
  const cells = [
    $("<label>").append(tick, $("<span>").text(title).attr("title", title)),
    box("number", found?.number),
    box("name", found?.shownName).attr("maxlength", nameLength),
    labelled(
      dropdown(labels, asText(choice.color), (color) => {
        set("color", color);
      }),
      "color",
    ),
  ];
  return $("<tr>").append(cells.map((cell) => $("<td>").append(cell)));
}

function drawTable(section: Section, found: FoundChannels): JQuery[] {
  const lines = readLines(section.values, found.channels);
  const count = hint(" ");
  const showCount = (): void => {
    const ticked = lines.filter(({ isTicked }) => isTicked).length;
    count.text(
      say(ticked === 0 ? "channels.none" : "channels.count", { ticked, total: found.total, most: found.maxChannels }),
    );
  };
  const changed = (): void => {
    writeLines(lines, section.values);
    showCount();
    section.changed("channels");
  };
  const body = $("<tbody>").append(lines.map((line) => drawLine(line, section, found.nameLength, changed)));
  const all = checkbox(
    lines.every(({ isTicked }) => isTicked),
    (checked) => {
      for (const line of lines) line.isTicked = checked;
      body.find("input[type=checkbox]").prop("checked", checked);
      changed();
    },
  );
  const headings = [
    $("<label>").append(all, $("<span>").text(say("channels.all"))),
    ...["number", "name", "color"].map((field) => $("<span>").text(fieldLabel(section.place, field))),
  ];
  const head = $("<thead>").append($("<tr>").append(headings.map((heading) => $("<th>").append(heading))));
  showCount();
  return [$("<div class='placard-channels'>").append($("<table>").append(head, body)), count];
}

export function guideDesigner(workspace: Workspace): Designer {
  const { section } = workspace;
  const { values } = section;
  let found: FoundChannels | undefined;
  let showsList = false;
  return {
    draw() {
      if (!found || !(isBlank(values.channels) || Array.isArray(values.channels))) {
        return { rows: found ? [] : [$("<div class='form-row'>").append(hint(say("channels.waiting")))], fields: [] };
      }
      const switcher = smallButton("fa-list", say(showsList ? "channels.asTable" : "channels.asList"), () => {
        showsList = !showsList;
        workspace.redraw();
      });
      const element = $("<div class='form-row placard-designer'>").append(
        $("<div class='placard-heading'>").append($("<strong>").text(fieldLabel(section.place, "channels")), switcher),
        showsList ? [] : drawTable(section, found),
      );
      return { rows: [element], fields: showsList ? [] : ["channels", "otherChannels"] };
    },
    previewed({ channels }) {
      if (found || !channels) return;
      found = channels;
      workspace.redraw();
      // The next preview can use these channels.
      section.changed("sample");
    },
    /** Most listings are too long to keep as a sample, so the preview makes some up for the channels that were found. */
    previewRequest(form) {
      if (workspace.sample.message && !workspace.sample.isCut) return { form };
      if (!found) return { form, message: undefined };
      const times = { start: Date.now() - HOUR, stop: Date.now() + 3 * HOUR };
      const payload = found.channels.map(({ id, name, number }) => ({
        channel: id,
        name,
        number,
        title: name,
        ...times,
      }));
      return { form: { ...form, now: undefined, shift: undefined, playlist: undefined }, message: { payload } };
    },
  };
}
