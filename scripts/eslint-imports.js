// The ESLint rule that keeps imports pointing one way. docs/architecture.md explains the order.
const { existsSync, readFileSync } = require("node:fs");
const { dirname, join, relative, sep } = require("node:path");

const ROOT = join(__dirname, "..");

/** The shared folders, lowest first. Every other folder in src/ is a protocol, and stands above them all. */
const LAYERS = ["base", "text", "graphics", "schema", "link", "protocol"];

/** The rooms of a protocol, lowest first. A file may import from its own room, and from those of a lower level. */
const ROOMS = [
  { name: "facts", level: 0, path: /^(models|limits|dependencies)\.ts$|^codec\/tables\// },
  { name: "schema", level: 1, path: /^settings\.ts$|^schema\// },
  { name: "codec", level: 2, path: /^codec\// },
  { name: "drawing", level: 3, path: /^drawing\// },
  { name: "content", level: 4, path: /^(content|receipt|commands|screen|listings)\// },
  { name: "emulator", level: 4, path: /^emulator\// },
  { name: "driver", level: 5, path: /^driver\// },
  { name: "entry", level: 6, path: /^(protocol|index)\.ts$/ },
];

const RELATIVE_IMPORT = /(?:from|import) "(\.[^"]*)"/g;

function resolveImport(file, specifier) {
  const path = join(dirname(file), specifier);
  return [`${path}.ts`, join(path, "index.ts")].find((candidate) => existsSync(candidate));
}

function locate(file) {
  const [top, folder, ...rest] = relative(ROOT, file).split(sep);
  if (top !== "src" || rest.length === 0) return { isOutermost: true };
  const path = rest.join("/");
  if (LAYERS.includes(folder)) return { folder, path, layer: LAYERS.indexOf(folder) };
  return { folder, path, layer: LAYERS.length, isProtocol: true, room: ROOMS.find((room) => room.path.test(path)) };
}

/** Why one file may not import another, or undefined if it may. */
function objection(from, to) {
  if (from.isOutermost) return undefined;
  if (to.isOutermost) return "The library imports neither the nodes nor its own entry.";
  if (to.layer > from.layer) return `${from.folder}/ lies below ${to.folder}/.`;
  if (to.isProtocol && to.folder !== from.folder) return "No protocol imports another.";
  if (!from.room) return undefined;
  if (to.folder === "link" && !["driver", "emulator", "entry"].includes(from.room.name) && to.path !== "settings.ts") {
    return "Only driver/ and emulator/ touch the link.";
  }
  if (!to.room || to.room === from.room) return undefined;
  const isAllowed = to.room.level < from.room.level && (to.room.name !== "emulator" || from.room.name === "entry");
  return isAllowed ? undefined : `The ${from.room.name} room may not import from the ${to.room.name} room.`;
}

const importsByFile = new Map();

function importsIn(file) {
  if (!importsByFile.has(file)) {
    const specifiers = [...readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)];
    importsByFile.set(
      file,
      specifiers.flatMap(([, specifier]) => resolveImport(file, specifier) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** A chain of imports from one file to another, if there is one. Imports of types count. */
function findChain(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsIn(from)) {
    const chain = findChain(next, to, seen);
    if (chain) return [from, ...chain];
  }
  return undefined;
}

module.exports = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const from = locate(context.filename);
    const check = ({ source }) => {
      const target = source?.value.startsWith(".") && resolveImport(context.filename, source.value);
      if (!target) return;
      const cycle = findChain(target, context.filename)?.map((file) => relative(ROOT, file));
      const message = objection(from, locate(target)) ?? (cycle && `This import makes a cycle: ${cycle.join(" > ")}.`);
      if (message) context.report({ node: source, message });
    };
    return {
      Program(node) {
        if (from.isProtocol && !from.room) context.report({ node, message: "This file lies in none of the rooms." });
      },
      ImportDeclaration: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
