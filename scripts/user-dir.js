// Prepares a Node-RED user directory that has this pack in it, stays on loopback and asks nothing of the internet.
const { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");

const SETTINGS = {
  uiHost: "127.0.0.1",
  flowFile: "flows.json",
  flowFilePretty: true,
  credentialSecret: false,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false, palette: { catalogues: [] } },
  externalModules: { palette: { allowInstall: false } },
};

/** `flows` are written only if there are none yet. With `linkPack` off, the caller installs the pack. */
function prepareUserDir(directory, { flows, settings, linkPack = true }) {
  const pack = join(directory, "node_modules/@placard/node-red-placard");
  mkdirSync(dirname(pack), { recursive: true });
  if (linkPack) {
    rmSync(pack, { force: true });
    symlinkSync(join(__dirname, ".."), pack, "junction");
  }
  writeFileSync(
    join(directory, "settings.js"),
    `module.exports = ${JSON.stringify({ ...SETTINGS, ...settings }, null, 2)};\n`,
  );
  if (!existsSync(join(directory, "flows.json"))) writeFileSync(join(directory, "flows.json"), JSON.stringify(flows));
}

module.exports = { prepareUserDir };
