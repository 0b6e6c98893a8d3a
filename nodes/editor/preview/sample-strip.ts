/** Chooses the form's sample: the node's last message, one that is saved with the node, or a wired inject node's. */
import { isRecord } from "../../../src/base/util";
import type { SampleView } from "../../../src/protocol/views";
import { call } from "../base/api";
import { dropdown, hint, iconButton, notify, smallButton } from "../base/dom";
import { openJson, type Sample } from "../base/sample";
import { say } from "../base/texts";
import { asText, readNumber, type Values } from "../base/validate";
import { drawTree, type TreeActions } from "./sample-tree";

/** It is stored in the flow. */
const LONGEST_SAVED = 100_000;

interface Source {
  label: string;
  message: Values | undefined;
  isCut?: boolean;
}

/** The types of an inject node's property whose value is known without running it. */
const INJECTED: Partial<Record<string, (text: string) => unknown>> = {
  str: (text) => text,
  num: Number,
  bool: (text) => text === "true",
  json: openJson,
  date: () => Date.now(),
};

function injectedMessage(inject: EditorNode): Values {
  const properties = Array.isArray(inject.props) ? inject.props.filter(isRecord) : [{ p: "payload" }];
  const entries = properties.map((property): [string, unknown] => {
    const name = asText(property.p);
    const own = { payload: { v: inject.payload, vt: inject.payloadType }, topic: { v: inject.topic, vt: "str" } }[name];
    const { v: text, vt: type } = own ?? (property as Values);
    return [name, INJECTED[asText(type)]?.(asText(text))];
  });
  return Object.fromEntries(
    entries.filter(([name, value]) => value !== undefined && (value !== "" || name === "payload")),
  );
}

function describeAge(age: number): string {
  const seconds = Math.round(age / 1000);
  if (seconds < 120) return `${seconds} ${say("units.seconds")}`;
  return seconds < 7200
    ? `${Math.round(seconds / 60)} ${say("units.minutes")}`
    : `${Math.round(seconds / 3600)} ${say("units.hours")}`;
}

export class SampleStrip {
  readonly element = $("<div class='placard-sample'>");
  /** In order of preference. */
  private readonly sources: Record<"last" | "saved" | "inject" | "none", Source | undefined>;
  private chosen: keyof SampleStrip["sources"] = "none";

  /** `values.sample` holds the saved one, as JSON. */
  constructor(
    private readonly node: EditorNode,
    private readonly values: Values,
    private readonly sample: Sample,
    private readonly actions: TreeActions & { changed(): void },
  ) {
    const inject = RED.nodes.filterLinks({ target: node }).find(({ source }) => source.type === "inject")?.source;
    const injected = inject && injectedMessage(inject);
    const saved = openJson(values.sample);
    this.sources = {
      last: undefined,
      saved: isRecord(saved) ? { label: say("sample.saved"), message: saved } : undefined,
      inject:
        inject && injected?.payload !== undefined
          ? { label: say("sample.inject", { name: inject.name || inject.type }), message: injected }
          : undefined,
      none: { label: say("sample.none"), message: undefined },
    };
    this.chooseBest();
  }

  /** Asks the runtime for the node's last message. */
  async load(): Promise<void> {
    const path = `preview/samples/${encodeURIComponent(this.node.id)}`;
    const { message, age = 0, isCut } = await call<SampleView>("GET", path).catch((): SampleView => ({}));
    if (!message) return;
    this.sources.last = { label: say("sample.last", { age: describeAge(age) }), message, isCut };
    this.chooseBest();
  }

  save(message: Values | undefined): void {
    const json = message && JSON.stringify(message);
    if (json && json.length > LONGEST_SAVED) {
      notify("warning", say("sample.tooLong"));
      return;
    }
    this.values.sample = json;
    this.sources.saved = message && { label: say("sample.saved"), message };
    if (message) this.choose("saved");
    else this.chooseBest();
  }

  private chooseBest(): void {
    this.choose((["last", "saved", "inject"] as const).find((name) => this.sources[name]) ?? "none");
  }

  private choose(name: SampleStrip["chosen"]): void {
    this.chosen = name;
    this.sample.message = this.sources[name]?.message;
    this.sample.isCut = this.sources[name]?.isCut ?? false;
    this.draw();
    this.actions.changed();
  }

  private draw(): void {
    const { message, isCut } = this.sample;
    const offered = Object.entries(this.sources).flatMap(([name, source]): [string, string][] =>
      source ? [[name, source.label]] : [],
    );
    const chooser = dropdown(new Map(offered), this.chosen, (name) => {
      this.choose(name as SampleStrip["chosen"]);
      this.element.find("select").trigger("focus");
    });
    const forget = iconButton("fa-trash", say("sample.forget"), () => {
      this.save(undefined);
    });
    const edit = smallButton("fa-pencil", say("sample.edit"), () => {
      this.edit();
    });
    this.element
      .empty()
      .append(
        $("<div class='placard-heading'>").append(
          $("<strong>").text(say("sample.title")),
          chooser.attr("aria-label", say("sample.title")),
          edit,
          this.chosen === "saved" ? forget : [],
        ),
        message ? $("<div class='placard-tree'>").append(drawTree(message, this.actions)) : [],
        hint(say(message ? "sample.hint" : "sample.noneHint")),
        isCut ? hint(say("sample.isCut")) : [],
      );
  }

  /** What is pasted is the payload: JSON if it reads as that, and otherwise a text. */
  private edit(): void {
    const { message } = this.sample;
    const payload = message?.payload;
    const box = $("<textarea rows='6' spellcheck='false'>")
      .attr({ "aria-label": say("sample.payload"), placeholder: say("sample.payload") })
      .val(typeof payload === "object" ? JSON.stringify(payload, null, 1) : asText(payload));
    const keep = smallButton("fa-check", say("sample.keep"), () => {
      const text = box.val() as string;
      this.save({ ...message, payload: openJson(readNumber(text)) });
    });
    const cancel = smallButton("", say("form.cancel"), () => {
      this.draw();
    });
    this.element.children().slice(1).remove();
    this.element.append(box, $("<div class='placard-buttons'>").append(keep, cancel));
    box.trigger("focus");
  }
}
