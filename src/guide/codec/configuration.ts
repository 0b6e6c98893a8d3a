/** The frames of the two configurations. */
import { keysOf } from "../../base/util";
import { has, type Model } from "../models";
import {
  CONFIGURATION,
  DEFAULT_NEW_LOOK,
  NEW_LOOK,
  type Configuration,
  type NewLook,
  type SettingsTable,
  type SettingValues,
} from "../schema/configuration";
import { binary, makeFrame, type Frame } from "./frame";

const writeSettings = <T extends SettingsTable>(table: T, values: SettingValues<T>): string =>
  keysOf(table)
    .map((name) => table[name].write(values[name]) + (table[name].fixed ?? ""))
    .join("");

function readSettings<T extends SettingsTable>(table: T, text: string): Partial<SettingValues<T>> {
  const values: Record<string, unknown> = {};
  let at = 0;
  for (const [name, entry] of Object.entries(table)) {
    const value = at < text.length ? entry.read(text.slice(at, at + entry.width)) : undefined;
    if (value !== undefined) values[name] = value;
    at += entry.width + (entry.fixed?.length ?? 0);
  }
  return values as Partial<SettingValues<T>>;
}

export function configurationFrame(values: Configuration, model: Model): Frame {
  if (!has(model, "manual-layouts")) {
    return makeFrame("configuration", writeSettings(CONFIGURATION, values), "Configuration");
  }
  // The manual knows no automatic movie summary, and its last byte is a reserved X.
  const movieSummary = values.movieSummary === "auto" ? "off" : values.movieSummary;
  return makeFrame(
    "configuration",
    `${writeSettings(CONFIGURATION, { ...values, movieSummary }).slice(0, -1)}X`,
    "Configuration",
  );
}

export function newLookFrame(values: NewLook, model: Model): Frame {
  const settings = writeSettings(NEW_LOOK, values).slice(0, model.newLookSettings);
  const family = has(model, "manual-layouts") ? "1" : "\0";
  return makeFrame("new-look", family + binary(0, settings.length + 2) + settings, "New Look configuration");
}

export function readConfiguration(body: string, model: Model): Partial<Configuration> {
  return readSettings(CONFIGURATION, has(model, "manual-layouts") ? body.slice(0, -1) : body);
}

export const readNewLook = (settings: string): Partial<NewLook> => readSettings(NEW_LOOK, settings);

/** The settings that are not at their default, and that this model has no room for. */
export function unsentSettings(values: NewLook, model: Model): string[] {
  const sent = readNewLook(writeSettings(NEW_LOOK, values).slice(0, model.newLookSettings));
  return keysOf(NEW_LOOK).filter((name) => !(name in sent) && values[name] !== DEFAULT_NEW_LOOK[name]);
}
