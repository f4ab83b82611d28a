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
    return WORDS[phrase][position].replace(/\{(\d)\}/g, (_, index) => String(values[index]));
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
