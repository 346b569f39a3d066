import css from "@eslint/css";
import js from "@eslint/js";
import html from "@html-eslint/eslint-plugin";
import htmlParser from "@html-eslint/parser";
import globals from "globals";

const strictRules = {
  ...js.configs.recommended.rules,
  eqeqeq: "error",
  "no-eval": "error",
  "no-shadow": "error",
  "prefer-const": "error",
  "max-len": ["error", 120],
  // A model's text must never be taken for markup.
  "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(
    (property) => ({ property }))],
};

export default [
  {
    files: ["src/pages/assets/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: strictRules,
  },
  {
    files: ["*.mjs", "tests/**/*.mjs"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: strictRules,
  },
  {
    files: ["src/pages/assets/*.css"],
    plugins: { css },
    language: "css/css",
    rules: {
      ...css.configs.recommended.rules,
      // The variables are declared in one file, and used in two.
      "css/no-invalid-properties": ["error", { allowUnknownVariables: true }],
      "css/no-important": "off",
      "css/use-baseline": "off",
    },
  },
  {
    files: ["src/pages/assets/*.html"],
    plugins: { "@html-eslint": html },
    languageOptions: { parser: htmlParser },
    rules: Object.fromEntries([
      "no-duplicate-attrs", "no-duplicate-id", "no-inline-styles", "no-obsolete-tags", "quotes",
      "require-button-type", "require-img-alt", "require-lang", "require-li-container",
      "require-meta-charset", "require-meta-viewport", "require-title",
    ].map((rule) => [`@html-eslint/${rule}`, "error"])),
  },
];
