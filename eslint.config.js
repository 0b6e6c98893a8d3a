const { readdirSync } = require("node:fs");
const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const ts = require("typescript-eslint");

const SHARED = ["core", "link", "text", "graphics"];
const PROTOCOLS = readdirSync(`${__dirname}/src`).filter((name) => !name.includes(".") && !SHARED.includes(name));

/** Imports point one way: the library knows no Node-RED, and no part of it knows another's protocol. */
const layer = (folder) => ({
  files: [`src/${folder}/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { regex: "node-red|(^|/)nodes/(runtime|editor)", message: "The library does not import Node-RED." },
          {
            regex: `^(\\.\\./)+(${[...PROTOCOLS.filter((name) => name !== folder), "protocols"].join("|")})(/|$)`,
            message: "Only a protocol's own folder knows it.",
          },
        ],
      },
    ],
  },
});

module.exports = defineConfig(
  { ignores: ["dist", "resources", ".demo", ".side"] },
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
    rules: { eqeqeq: "error", "prefer-const": "error" },
  },
  { files: ["test/**/*.js"], languageOptions: { globals: globals.mocha } },
  {
    files: ["test/editor/**/*.js", "test/support/editor.js"],
    languageOptions: { globals: { ...globals.browser, RED: "readonly" } },
  },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  // These protocols are made of control characters.
  { rules: { "no-control-regex": "off" } },
  [...SHARED, ...PROTOCOLS].map(layer),
);
