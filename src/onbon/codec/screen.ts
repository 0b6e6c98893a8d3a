/** What is known of the screen that an update is drawn for: the link's settings first, then the controller's word. */
import { unsupported } from "../../base/errors";
import { ADVISED_BYTES } from "../limits";
import { findCard, MODELS, type Card, type Colors, type ModelName, type PixelFormatName } from "../models";
import type { OnbonSettings } from "../settings";
import type { Packing, PixelFormat } from "./pixels";
import type { Identity } from "./replies";
import { ANY, AREA_BYTES } from "./tables/codes";

export interface Screen extends PixelFormat, Pick<Card, "areas" | "updateBody" | "drawsBorders"> {
  deviceType: number;
  width: number;
  height: number;
  /** The columns that the controller drives before the first that can be seen. */
  hiddenColumns: number;
  /** The most data in one update. */
  maxBytes: number;
  /** The whole frame must fit one UDP packet. */
  datagram: boolean;
  /** A reason to doubt that the controller will show the update. */
  doubt?: string;
}

const USUAL_SIZE = { width: 128, height: 32 };
const SET_UP = "The controller says that its screen has never been set up. Do that once with Onbon's LedshowTW.";

export const resolveDeviceType = (settings: OnbonSettings, identity: Partial<Identity> = {}): number =>
  identity.deviceType || MODELS[settings.model as ModelName].deviceType;

/** The screen where no controller can be asked: a virtual one, or that of an encoder. */
export function assumedScreen(settings: OnbonSettings): Screen {
  return resolveScreen(settings, {
    width: USUAL_SIZE.width + settings.hiddenColumns,
    height: USUAL_SIZE.height,
    colors: MODELS[settings.model as ModelName].colors,
  });
}

/** As `resolveScreen`, from an old Ping. That is no reason to refuse: the controller may have been set up or replaced since. */
export function likelyScreen(settings: OnbonSettings, identity: Partial<Identity> | undefined): Screen | undefined {
  try {
    return identity && resolveScreen(settings, identity);
  } catch {
    return undefined;
  }
}

function choosePacking({ updateBody }: Card, colors: Colors, asked: PixelFormatName = "rgb888"): Packing {
  if (updateBody === "one-area") return colors === "rgb" ? "rgb565-le" : "bytes";
  return colors === "rgb" && asked !== "three-color" ? asked : "planes";
}

/** Throws `UNSUPPORTED` if the controller cannot show dynamic areas, or too little is known to draw one. */
export function resolveScreen(settings: OnbonSettings, identity: Partial<Identity>): Screen {
  const deviceType = resolveDeviceType(settings, identity);
  const card = findCard(deviceType);
  if (card.support === "none") {
    throw unsupported(`The controller is a ${card.title}, which has no dynamic areas. Use a BX-5E, 5Q+, 6E or 6Q.`);
  }
  const isSetUp = identity.configured !== false;
  const reported = isSetUp ? identity : {};
  const { hiddenColumns, height = reported.height, colors = reported.colors ?? card.colors } = settings;
  const width = settings.width ?? Math.max(0, (reported.width ?? 0) - hiddenColumns);
  if (!width || !height || !colors) {
    throw unsupported(isSetUp ? "The screen's size is not known. Set width, height and colors on the link." : SET_UP);
  }
  const untried = card.support === "unknown" ? `The ${card.title} is not known to have dynamic areas.` : undefined;
  return {
    deviceType,
    width,
    height,
    hiddenColumns,
    colors,
    packing: choosePacking(card, colors, settings.pixelFormat ?? reported.pixelFormat),
    areas: settings.maxAreas ?? card.areas,
    updateBody: card.updateBody,
    drawsBorders: card.drawsBorders,
    swapRedGreen: settings.swapRedGreen,
    // The setting always undoes what the test pattern shows, whichever order the controller has asked for.
    swapRedBlue: settings.swapRedBlue !== (identity.swapRedBlue ?? false),
    // One page of a large full-colour screen is more than the vendor advises for a whole update.
    maxBytes: colors === "rgb" && settings.maxBytes === ADVISED_BYTES ? AREA_BYTES : settings.maxBytes,
    datagram: settings.transport === "udp",
    doubt: isSetUp ? untried : SET_UP,
  };
}

/** How a listener who has heard no Ping first tries to read a request for this type of card. */
export function likelyFormat(settings: OnbonSettings, deviceType: number): Screen {
  const screen = assumedScreen(settings);
  const { colors = screen.colors } = findCard(deviceType);
  return (
    likelyScreen(settings, {
      deviceType: deviceType === ANY ? screen.deviceType : deviceType,
      width: screen.width + screen.hiddenColumns,
      height: screen.height,
      colors,
    }) ?? screen
  );
}
