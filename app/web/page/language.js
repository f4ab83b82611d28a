import { MESSAGES } from "./messages.js";
import { NAMES } from "./names.js";
import { WORDS } from "./words.js";

/** In the order of each phrase's texts. */
export const LANGUAGES = { en: "English", de: "Deutsch", sv: "Svenska" };

export const language = [localStorage.getItem("language"), ...navigator.languages]
    .map((tag) => tag?.slice(0, 2) ?? "")
    .find((code) => code in LANGUAGES) ?? "en";

const position = Object.keys(LANGUAGES).indexOf(language);

/**
 * @param {keyof typeof WORDS} phrase
 * @param {(string | number)[]} values For {0}, {1} and so on.
 */
export function t(phrase, ...values) {
    return filled(WORDS[phrase][position], values);
}

/**
 * @param {string} text
 * @param {(string | number)[]} values
 */
function filled(text, values) {
    return text.replace(/\{(\d)\}/g, (_, index) => String(values[Number(index)]));
}

/**
 * A message that the page has no words for is quoted, without its advice for the command line.
 * @param {import("./types.js").Coded} message
 */
export function messageText({ code, details, text }) {
    const own = /** @type {Record<string, string[]>} */ (MESSAGES)[code];
    if (own)
        return filled(own[position], details.map((detail) => language === "en" ? detail : detail.replace(/^(\d+)\.(?=\d+( |$))/, "$1,")));
    const quoted = text.split("; ").filter((part, index) => index === 0 || !/--\w|'[a-z]+ [a-z]+.*'|force=true/.test(part)).join("; ");
    return language === "en" || !quoted ? quoted : t("inEnglish", quoted);
}

/**
 * The words for one of the API's names. One that the page does not know is shown as it is.
 * @param {keyof typeof NAMES} group
 * @param {string} name
 * @param {string} otherwise
 */
export function named(group, name, otherwise = name) {
    return /** @type {Record<string, string[]>} */ (NAMES[group])[name]?.[position] ?? otherwise;
}
