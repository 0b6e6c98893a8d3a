const js = require("@eslint/js");
const { defineConfig } = require("eslint/config");
const globals = require("globals");
const ts = require("typescript-eslint");
const importOrder = require("./scripts/eslint-imports");

/** Calls whose boolean is the value that is being stored or passed on, and not a switch. */
const TAKES_A_VALUE =
  "/^(default|literal|resolve|set|fill|push|toggle|prop|attr|includes|checkbox|operate|set[A-Z].*)$/";

/** Ways of writing that are short, but slow to read. */
const DENSE_HABITS = [
  {
    selector: "VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression]",
    message: "Declare each value on a line of its own.",
  },
  {
    selector: "AssignmentExpression[left.type=ArrayPattern][right.type=ArrayExpression]",
    message: "Assign each value on a line of its own.",
  },
  {
    selector: ":not(ExpressionStatement, ForStatement) > AssignmentExpression",
    message: "Make the assignment a statement of its own.",
  },
  {
    selector: `:matches(CallExpression, NewExpression):not([callee.property.name=${TAKES_A_VALUE}], [callee.name=${TAKES_A_VALUE}]) > Literal[raw=/^(true|false)$/]`,
    message: "Name the argument: pass an option such as { force: true }, or a word.",
  },
];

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
    files: ["test/editor/**/*.js", "test/web/**/*.js", "test/support/editor.js", "scripts/manual/images.js"],
    languageOptions: { globals: { ...globals.browser, RED: "readonly" } },
  },
  // These programs are compiled by a test, against the installed package.
  { files: ["test/**/*.ts"], extends: [ts.configs.recommended] },
  {
    files: ["src/**/*.ts", "nodes/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    plugins: { placard: { rules: { "import-order": importOrder } } },
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      eqeqeq: "error",
      curly: ["error", "multi-line"],
      "no-nested-ternary": "error",
      "no-restricted-syntax": ["error", ...DENSE_HABITS],
      "placard/import-order": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "node-red", message: "The library knows no Node-RED." }] },
      ],
    },
  },
  {
    files: ["src/*/codec/**/*.ts"],
    rules: {
      "no-restricted-globals": ["error", "setTimeout", "setInterval", "setImmediate", "performance"],
      "no-restricted-properties": ["error", { object: "Date", property: "now", message: "A codec is told the time." }],
    },
  },
  // These protocols are made of control characters.
  { rules: { "no-control-regex": "off" } },
);
