import js from "@eslint/js";
import globals from "globals";

export default [
    { ignores: ["build*/"] },
    js.configs.recommended,
    {
        languageOptions: { globals: globals.browser },
        rules: {
            eqeqeq: ["error", "always", { null: "ignore" }],
            "no-shadow": "error",
            "prefer-const": "error",
            // Text from meters, lists and users must stay text.
            "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }))],
        },
    },
    { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
