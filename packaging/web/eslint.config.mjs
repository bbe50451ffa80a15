import js from "@eslint/js";

export default [
  js.configs.recommended,
  // The scripts share their names with each other and with the browser. The type checker knows them all.
  { files: ["*.js"], languageOptions: { sourceType: "script" }, rules: { "no-undef": "off" } },
];
