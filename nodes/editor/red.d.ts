/** The parts of Node-RED's editor that the pack uses. */

interface EditorNode {
  id: string;
  type: string;
  name?: string;
  /** Its tab or subflow. */
  z?: string;
  /** Whether it is disabled. */
  d?: boolean;
  /** Whether it has been edited since the last deploy. */
  changed?: boolean;
  [property: string]: unknown;
}

interface NodeProperty {
  value?: unknown;
  type?: string;
  required?: boolean;
  filter?: (config: EditorNode) => boolean;
  /** Gives true, or the reason why not. A reason counts only in a list. */
  validate?: (this: EditorNode, value: unknown) => boolean | string[];
}

interface NodeDefinition {
  category: string;
  defaults: Record<string, NodeProperty>;
  color?: string;
  icon?: string;
  inputs?: number;
  outputs?: number;
  paletteLabel?: () => string;
  label(this: EditorNode): string;
  labelStyle?(this: EditorNode): string;
  outputLabels?(this: EditorNode, output: number): string;
  oneditprepare(this: EditorNode): void;
  oneditsave(this: EditorNode): void;
  onpaletteadd?(): void;
  onpaletteremove?(): void;
}

/** Lines and columns count from 1. */
type MonacoRange = Record<"startLineNumber" | "startColumn" | "endLineNumber" | "endColumn", number>;

/** What Node-RED's two code editors, Monaco and Ace, have in common. Rows and columns count from 0. */
interface CodeEditor {
  getValue(): string;
  setValue(text: string, cursor: number): void;
  getCursorPosition(): { row: number; column: number };
  gotoLine(line: number, column: number): void;
  on(event: "change", listener: () => void): void;
  focus(): void;
  destroy(): void;
  /** Only Monaco has these. */
  getSelections?(): MonacoRange[];
  executeEdits?(source: string, edits: { range: MonacoRange; text: string }[]): void;
  getLayoutInfo?(): { contentLeft: number };
  getScrollLeft?(): number;
  onDidScrollChange?(listener: () => void): void;
}

interface Notification {
  close(): void;
}

declare const RED: {
  _(key: string, options?: Record<string, unknown>): string;
  nodes: {
    registerType(type: string, definition: NodeDefinition): void;
    eachConfig(visit: (config: EditorNode) => void): void;
    filterNodes(filter: { type: string }): EditorNode[];
    filterLinks(filter: { target: EditorNode }): { source: EditorNode }[];
    node(id: string): EditorNode | undefined;
    workspace(id: string): { disabled?: boolean } | undefined;
  };
  events: Record<"on" | "off", (event: string, listener: () => void) => void>;
  editor: {
    getEditStack(): EditorNode[];
    edit(node: EditorNode): void;
    editConfig(property: string, type: string, id: string): void;
    editText(options: { mode: string; value: string; width: string; complete(value: string): void }): void;
    createEditor(options: { element: HTMLElement; mode: string; value: string; [option: string]: unknown }): CodeEditor;
    validateNode(node: EditorNode): boolean;
  };
  view: { redraw(): void; reveal(id: string): void; selection(): { nodes?: EditorNode[] } };
  utils: { getNodeLabel(node: EditorNode, fallback: string): string };
  sidebar: {
    addTab(tab: {
      id: string;
      label: string;
      name: string;
      iconClass: string;
      content: JQuery;
      enableOnEdit: boolean;
    }): void;
    removeTab(id: string): void;
    show(id: string): void;
  };
  user: { hasPermission(permission: string): boolean };
  notify(
    message: JQuery,
    options: {
      type?: string;
      modal?: boolean;
      fixed?: boolean;
      buttons?: { text: string; class?: string; click(): void }[];
    },
  ): Notification;
};

interface JQuery {
  typedInput(options: { types: (string | object)[]; default?: string }): JQuery;
  typedInput(action: "value" | "type"): string;
  typedInput(action: "value" | "type", value: string): JQuery;
  editableList(options: {
    addItem: (row: JQuery, index: number, data: never) => void;
    removeItem: () => void;
    sortItems: () => void;
    addButton?: boolean | string;
    removable: boolean;
    sortable: boolean;
    height: string;
    scrollOnAdd: boolean;
  }): JQuery;
  editableList(action: "addItems", items: object[]): JQuery;
  editableList(action: "items"): JQuery<HTMLDivElement>;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- an action and the options have nothing in common
  editableList(action: "empty"): JQuery;
}

interface Window {
  Placard?: unknown;
}

declare module "*.css";
