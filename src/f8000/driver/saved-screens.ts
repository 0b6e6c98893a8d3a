/** What a link of terminals keeps across a restart. No hidden value is part of it, and no session, which may hold one. */
import { z } from "zod";
import { isRecord } from "../../base/util";
import type { Link } from "../../link/link";
import { StateFile } from "../../link/state-file";
import type { ScreenContent } from "../screen/content";
import type { TitledField } from "../screen/fields";

/** The rest of its shape is checked by laying it out. */
const CONTENT = z.custom<ScreenContent>((given) => isRecord(given) && isRecord(given.body));
const SCREEN = z.object({ owner: z.string(), content: CONTENT });

const SAVED = z.object({
  version: z.literal(1),
  home: SCREEN.optional(),
  /** The terminals of the link's own line, by CU and DEV. */
  units: z.array(z.object({ unit: z.string(), own: SCREEN.optional() })),
  /** The terminals whose `connect` has reached the flow, and whose `disconnect` has not. */
  announced: z.array(z.string()),
});

export type SavedScreen = z.output<typeof SCREEN>;
export type SavedScreens = z.output<typeof SAVED>;

const withoutHiddenValue = (field: TitledField): TitledField => (field.hidden ? { ...field, value: undefined } : field);

function toSaved(screen: SavedScreen | undefined): SavedScreen | undefined {
  if (!screen) return undefined;
  const { body, fields } = screen.content;
  const all = [...body.parts.flatMap(({ input }) => input ?? []), ...fields];
  // The choices of a hidden field are its passwords, and without them it would take any.
  if (all.some(({ hidden, choices }) => hidden && choices?.length)) return undefined;
  const parts = body.parts.map((part) => (part.input ? { ...part, input: withoutHiddenValue(part.input) } : part));
  const content = { ...screen.content, body: { ...body, parts }, fields: fields.map(withoutHiddenValue) };
  return { owner: screen.owner, content };
}

export function createScreensFile(link: Link, describe: () => Omit<SavedScreens, "version">): StateFile<SavedScreens> {
  return new StateFile(link, {
    name: "terminals.json",
    schema: SAVED,
    snapshot: () => {
      const { home, units, announced } = describe();
      const saved = units.map(({ unit, own }) => ({ unit, own: toSaved(own) }));
      return { version: 1 as const, home: toSaved(home), units: saved, announced };
    },
    isEmpty: ({ home, units, announced }) => !home && announced.length === 0 && units.every(({ own }) => !own),
  });
}
