/** One screen's content, laid out for whichever terminal and page asks. Clients differ in size and code page. */
import { ignore } from "../../base/util";
import type { Warn } from "../../base/warnings";
import type { Model } from "../models";
import type { ScreenContent } from "./content";
import { layOut, type Screen } from "./layout";

/** The two ways in which a terminal can be used. Terminals that are alike share these objects. */
export interface ClientModels {
  /** For screens of the link's size. */
  usual: Model;
  /** For screens of the terminal's own. */
  full: Model;
}

export class ScreenSource {
  /** One home screen may go to hundreds of terminals, so each model keeps the page that it was last asked for. */
  private readonly layouts = new WeakMap<Model, { page: number; screen: Screen }>();

  constructor(
    readonly content: ScreenContent,
    private readonly linkModel: Model,
  ) {}

  /** Throws if the content cannot be laid out. Only the first call for a model and page warns. */
  layOut(client: ClientModels, page = this.content.page ?? 1, warn: Warn = ignore): Screen {
    const model = this.content.fullScreen ? client.full : client.usual;
    const known = this.layouts.get(model);
    if (known?.page === page) return known.screen;
    const screen = this.layOutFor(model, page, warn);
    this.layouts.set(model, { page, screen });
    return screen;
  }

  /** Stand-ins such as EUR for € are longer, so what fits in the link's code page may not fit in a client's. */
  private layOutFor(model: Model, page: number, warn: Warn): Screen {
    try {
      return layOut(this.content, model, warn, page);
    } catch (error) {
      const { codePage, hasGraphicEscape } = this.linkModel;
      if (model === this.linkModel) throw error;
      const screen = layOut(this.content, { ...model, codePage, hasGraphicEscape, hasUnicode: false }, warn, page);
      warn("The screen does not fit in a client's own characters, so those that it lacks are blank there.");
      return { ...screen, model };
    }
  }
}
