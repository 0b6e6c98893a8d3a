/** What a link knows of its signs, on disk, so that a restart of Node-RED neither erases nor forgets them. */
import { z } from "zod";
import type { Allocation } from "../codec/files";
import type { SignContent } from "../content/content";

const SHAPE = {
  kind: z.enum(["text", "string", "dots", "large"]),
  label: z.string(),
  width: z.number().optional(),
  height: z.number().optional(),
  colors: z.literal([1, 3, 8, "rgb"]).optional(),
};

const STATE = z.object({
  version: z.literal(1),
  /** The wire that the layouts were sent on. On another one there is another sign. */
  target: z.string(),
  signs: z.array(
    z.object({
      to: z.string(),
      layout: z.array(z.object({ ...SHAPE, size: z.number().optional() })).optional(),
      scheduled: z.array(z.string()),
    }),
  ),
  contents: z.array(
    z.object({
      owner: z.string(),
      content: z.object({
        to: z.string(),
        kind: z.enum(["text", "string", "picture"]),
        label: z.string(),
        files: z.array(z.object({ ...SHAPE, data: z.string() })),
        times: z.string().optional(),
        days: z.string().optional(),
        call: z.string().optional(),
        show: z.boolean().optional(),
        expiresAt: z.number().optional(),
        blanks: z.string().optional(),
      }),
    }),
  ),
});

export interface SavedState {
  target: string;
  signs: { header: string; layout?: Allocation[]; scheduled: string[] }[];
  contents: { owner: string; content: SignContent }[];
}

/** The file calls a header `to`. */
export const SAVED_STATE = z.codec(STATE, z.custom<SavedState>(), {
  decode: ({ target, signs, contents }) => ({
    target,
    signs: signs.map(({ to, ...sign }) => ({ header: to, ...sign })),
    contents: contents.map(({ owner, content: { to, ...content } }) => ({
      owner,
      content: { header: to, ...content },
    })),
  }),
  encode: ({ target, signs, contents }) => ({
    version: 1 as const,
    target,
    signs: signs.map(({ header, ...sign }) => ({ to: header, ...sign })),
    contents: contents.map(({ owner, content: { header, ...content } }) => ({
      owner,
      content: { to: header, ...content },
    })),
  }),
});
