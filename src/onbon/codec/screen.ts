/** What is known of the screen that an update is drawn for: the link's settings first, then the controller's word. */
import { unsupported } from "../../base/errors";
import { findCard, MODELS, type ModelName } from "../models";
import type { OnbonSettings } from "../settings";
import type { PixelFormat } from "./pixels";
import type { Identity } from "./replies";

export interface Screen extends PixelFormat {
  deviceType: number;
  width: number;
  height: number;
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
  return resolveScreen(settings, { ...USUAL_SIZE, colors: MODELS[settings.model as ModelName].colors });
}

/** As `screenOf`, from an old Ping. That is no reason to refuse: the controller may have been set up or replaced since. */
export function likelyScreen(settings: OnbonSettings, identity: Partial<Identity> | undefined): Screen | undefined {
  try {
    return identity && resolveScreen(settings, identity);
  } catch {
    return undefined;
  }
}

/** Throws `UNSUPPORTED` if the controller cannot show dynamic areas, or too little is known to draw one. */
export function resolveScreen(settings: OnbonSettings, identity: Partial<Identity>): Screen {
  const deviceType = resolveDeviceType(settings, identity);
  const card = findCard(deviceType);
  if (card.support === "sixth-generation" || card.support === "none") {
    const reason =
      card.support === "none" ? "which has no dynamic areas" : "a sixth-generation card, whose updates are different";
    throw unsupported(`The controller is a ${card.title}, ${reason}. Use a BX-5E or a BX-5Q+.`);
  }
  const isSetUp = identity.configured !== false;
  const reported = isSetUp ? identity : {};
  const { width = reported.width, height = reported.height, colors = reported.colors ?? card.colors } = settings;
  if (!width || !height || !colors) {
    throw unsupported(isSetUp ? "The screen's size is not known. Set width, height and colors on the link." : SET_UP);
  }
  const untried = card.support === "unknown" ? `The ${card.title} is not known to have dynamic areas.` : undefined;
  return {
    deviceType,
    width,
    height,
    colors,
    swapRedGreen: settings.swapRedGreen,
    // The setting always undoes what the test pattern shows, whichever order the controller has asked for.
    swapRedBlue: settings.swapRedBlue !== (identity.swapRedBlue ?? false),
    maxBytes: settings.maxBytes,
    datagram: settings.transport === "udp",
    doubt: isSetUp ? untried : SET_UP,
  };
}
