/** The models by which screens are laid out for each kind of client. */
import type { CodePage } from "../codec/tables/code-pages";
import { describeSize, withSize, type Model, type Size } from "../models";
import type { ClientModels } from "../screen/source";

export interface ClientAbilities {
  size: Size;
  /** Undefined if it has not said, or has one that is not known. */
  codePage: CodePage | undefined;
  hasGraphicEscape: boolean;
}

const MAX_KINDS = 64;

/** Clients that are alike get the same objects, so that a home screen is laid out once for them all. */
export class ClientModelCache {
  /** For a terminal that is just as the link says. */
  readonly standard: ClientModels;
  readonly browser: ClientModels;
  private readonly kinds: { key: string; codePage: CodePage; models: ClientModels }[] = [];

  /** With `hasFixedCodePage`, the link's own wins over what a client reports. */
  constructor(
    readonly link: Model,
    private readonly options: { hasFixedCodePage: boolean },
  ) {
    this.standard = { usual: link, full: withSize(link, { rows: link.rows, columns: link.columns }, link) };
    const page = { ...link, hasStyles: true, hasUnicode: true };
    this.browser = { usual: page, full: page };
  }

  forClient({ size, codePage: reported, hasGraphicEscape }: ClientAbilities): ClientModels {
    const { link, kinds } = this;
    const codePage = this.options.hasFixedCodePage ? link.codePage : (reported ?? link.codePage);
    const key = `${describeSize(size)} ${String(hasGraphicEscape)}`;
    const known = kinds.find((kind) => kind.key === key && kind.codePage === codePage);
    if (known) return known.models;
    const base = { ...link, codePage, hasGraphicEscape };
    const models = { usual: withSize(base, link.area, size), full: withSize(base, size, size) };
    if (kinds.push({ key, codePage, models }) > MAX_KINDS) kinds.shift();
    return models;
  }
}
