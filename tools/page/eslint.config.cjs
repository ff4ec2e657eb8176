// ESLint's rules for the page and its tests.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  {
    rules: {
      curly: "error",
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must never be parsed as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  { files: ["tools/page/{src,site}/**"], languageOptions: { globals: globals.browser } },
  {
    // Only these two may use the network.
    files: ["tools/page/{src,site}/**"],
    ignores: ["tools/page/src/http_host.js", "tools/page/site/folder_beside.js"],
    rules: { "no-restricted-globals": ["error", "fetch", "XMLHttpRequest", "WebSocket"] },
  },
  {
    files: ["**/*.cjs", "tests/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
