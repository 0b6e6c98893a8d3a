/** Makes an element. Its text is always text, never HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  text = "",
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  return made;
}

/** Shows a line of text, or hides it if there is none. An unchanged one is not read out again. */
export function showLine(line: HTMLElement, text = ""): void {
  if (line.textContent !== text) line.textContent = text;
  line.hidden = text === "";
}

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
