/** The parts of Node-RED's editor that the pack uses. */

interface EditorNode {
  id: string;
  type: string;
  name?: string;
  [property: string]: unknown;
}

interface NodeProperty {
  value?: unknown;
  type?: string;
  required?: boolean;
  filter?: (config: EditorNode) => boolean;
  validate?: (this: EditorNode, value: unknown, options: object) => boolean | string;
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
  oneditcancel?(this: EditorNode): void;
  oneditdelete?(this: EditorNode): void;
  onpaletteadd?(): void;
  onpaletteremove?(): void;
}

declare const RED: {
  _(key: string, options?: Record<string, unknown>): string;
  nodes: {
    registerType(type: string, definition: NodeDefinition): void;
    eachConfig(visit: (config: EditorNode) => void): void;
    node(id: string): EditorNode | undefined;
  };
  events: Record<"on" | "off", (event: string, listener: () => void) => void>;
  editor: { getEditStack(): EditorNode[] };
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
  notify(message: JQuery, type: string): void;
};

interface JQuery {
  typedInput(options: { types: string[] }): JQuery;
  typedInput(action: "value"): string;
  editableList(options: {
    addItem: (row: JQuery, index: number, data: never) => void;
    removeItem: () => void;
    sortItems: () => void;
    removable: boolean;
    sortable: boolean;
    height: string;
    scrollOnAdd: boolean;
  }): JQuery;
  editableList(action: "addItems", items: object[]): JQuery;
  editableList(action: "items"): JQuery<HTMLDivElement>;
}

interface Window {
  Placard?: unknown;
}

declare module "*.css";
