/** Small elements that many parts share. Every label is set as text, never as HTML. */
import { say } from "./texts";

let lastId = 0;

export const uniqueId = (): string => `placard-${++lastId}`;

export const hint = (text: string): JQuery => (text ? $("<div class='placard-hint'>").text(text) : $());

export function button(icon: string, label: string, click: () => void): JQuery {
  return $("<button type='button' class='red-ui-button'>")
    .append(icon ? $("<i class='fa' aria-hidden='true'>").addClass(icon) : [], $("<span>").text(label))
    .on("click", click);
}

export const smallButton = (icon: string, label: string, click: () => void): JQuery =>
  button(icon, label, click).addClass("red-ui-button-small");

export const iconButton = (icon: string, label: string, click: () => void): JQuery =>
  smallButton(icon, "", click).attr({ "aria-label": label, title: label });

export const checkbox = (checked: boolean, change: (checked: boolean) => void): JQuery =>
  $("<input type='checkbox'>")
    .prop("checked", checked)
    .on("change", (event) => {
      change((event.target as HTMLInputElement).checked);
    });

export const option = (value: string, label: string): JQuery => $("<option>").val(value).text(label);

export function dropdown(labels: Map<string, string>, chosen: string, change: (chosen: string) => void): JQuery {
  const element = $("<select>").append([...labels].map(([value, label]) => option(value, label)));
  return element.val(chosen).on("change", () => {
    change(element.val() as string);
  });
}

/** A text box with suggestions. They are asked for when it gets the focus, so they are always current. */
export function withSuggestions(box: JQuery, suggest: () => Promise<string[]> | string[]): JQuery {
  const id = uniqueId();
  const list = $("<datalist>").attr("id", id);
  const fill = async (): Promise<void> => {
    const values = await suggest();
    list.empty().append(values.map((value) => $("<option>").val(value)));
  };
  box.attr({ list: id, autocomplete: "off" }).on("focus", () => void fill());
  return $("<div class='placard-suggesting'>").append(box, list);
}

export interface MenuItem {
  label: string;
  /** A CSS colour to show beside it. */
  swatch?: string;
  choose(): void;
}

/** A button that opens a menu. The items are asked for each time. */
export function menuButton(icon: string, label: string, items: () => MenuItem[]): JQuery {
  const menu = $("<div class='placard-menu' role='menu' popover>");
  const entry = (item: MenuItem): JQuery =>
    $("<button type='button' role='menuitem'>")
      .append(
        item.swatch ? $("<i class='placard-swatch'>").css("background", item.swatch) : [],
        $("<span>").text(item.label),
      )
      .on("click", () => {
        menu[0].hidePopover();
        item.choose();
      });
  const opener = smallButton(icon, label, () => {
    const entries = items().map(entry);
    menu.empty().append(entries.length > 0 ? entries : hint(say("form.emptyMenu")));
    menu[0].showPopover();
    const { left, bottom } = opener[0].getBoundingClientRect();
    const { offsetWidth, offsetHeight } = menu[0];
    menu.css({
      left: Math.min(left, window.innerWidth - offsetWidth - 8),
      top: Math.min(bottom + 2, window.innerHeight - offsetHeight - 8),
    });
    entries.at(0)?.trigger("focus");
  });
  menu.on("keydown", ({ key, target }) => {
    if (key !== "ArrowDown" && key !== "ArrowUp") return true;
    (key === "ArrowDown" ? $(target).next() : $(target).prev()).trigger("focus");
    return false;
  });
  opener.attr("aria-haspopup", "menu").append("<i class='fa fa-caret-down' aria-hidden='true'>");
  return $("<span>").append(opener, menu);
}

export function notify(type: "warning" | "error", text: string): void {
  RED.notify($("<p>").text(text), { type });
}

/** Asks before something that cannot be undone. */
export function confirmFirst(question: string, answer: string, act: () => void): void {
  const close = (): void => {
    dialog.close();
  };
  const agree = (): void => {
    close();
    act();
  };
  const dialog = RED.notify($("<p>").text(question), {
    modal: true,
    fixed: true,
    buttons: [
      { text: say("form.cancel"), click: close },
      { text: answer, class: "primary", click: agree },
    ],
  });
}

/** One line of a preview's or a test's remarks. */
export const remark = (kind: "hint" | "success" | "warning" | "error", text: string | undefined): JQuery =>
  text ? $("<div>").addClass(`placard-${kind}`).text(text) : $();
