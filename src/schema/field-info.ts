/** How a field is entered on a form, and what kind of value it holds. */
export type Control =
  | "line"
  | "lines"
  | "number"
  | "choice"
  | "flag"
  | "color"
  | "picture"
  | "bytes"
  | "time"
  | "date"
  | "instant"
  | "list"
  | "group"
  | "condition"
  | "rules"
  | "json";

/** What a schema says about a field beyond its type. */
export interface FieldHints {
  control?: Control;
  /** What is allowed, in words that complete "must be ...". */
  allowed?: string;
  choices?: readonly string[];
  /** Further spellings that are valid, but not offered. */
  aliases?: readonly string[];
  min?: number;
  max?: number;
  pattern?: string;
  /** A form lets such a number be given in seconds, minutes or hours. */
  unit?: "milliseconds";
  /** Takes the bare payload. A picture field and one other may both be main. */
  main?: boolean;
  /** Shown at the top of the form; other optional fields are folded away. */
  common?: boolean;
  /** The fold that holds it, if not the general one. Its title is `topics.<topic>` in the catalogue. */
  topic?: string;
  /** Once the form fills this field, the message is only data for it. */
  takesData?: boolean;
  /** Holds the whole content, as a main field does, but does not take the bare payload. */
  content?: boolean;
  /** On a form, every `text` and `value` inside it is a template without tags, whatever its placeholders name. */
  holdsTemplates?: boolean;
  /** Has no control on the form. */
  payloadOnly?: boolean;
  /** Options: the commands beside whose fields it stands, or that it matters only with `encodeOnly`. */
  commands?: readonly string[];
  encoding?: boolean;
  /** Link fields: what a new form is filled in with, where that is better than what a blank has to mean. */
  initial?: unknown;
  /** Link fields: the transports and models that need this field. */
  transports?: readonly string[];
  models?: readonly string[];
  /** Link fields: the flag with which other transports need it too. */
  alsoWith?: string;
}

/** A field as plain data: the source of forms, reference tables and the rules for payloads. */
export interface FieldInfo extends FieldHints {
  name: string;
  control: Control;
  description?: string;
  required: boolean;
  default?: unknown;
  /** The members of a `group`. */
  fields?: FieldInfo[];
  /** One entry of a `list`. */
  item?: FieldInfo;
}

export interface CommandInfo {
  description: string;
  fields: FieldInfo[];
}

/** A payload schema: the fields that always apply, and those of each command if it has commands. */
export interface SchemaInfo {
  fields: FieldInfo[];
  commands?: Record<string, CommandInfo>;
}

export interface NodeInfo extends SchemaInfo {
  type: string;
  protocol: string;
  inputs: 0 | 1;
  outputs: number;
  /** Settings that exist only on the form, such as permissions. */
  options: FieldInfo[];
}

export interface ProtocolInfo {
  transports: readonly string[];
  transportDefaults: Partial<Record<string, Record<string, unknown>>>;
  /** Each model's title and link defaults. The first is the default model. */
  models: Record<string, { title: string; defaults: Record<string, unknown> }>;
  fields: FieldInfo[];
}
