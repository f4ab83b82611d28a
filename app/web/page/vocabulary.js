// The appliance's tables of a meter's fields and of the quantities, in the page's language.
import { get } from "./api.js";
import { language } from "./language.js";

/**
 * @typedef {object} MeterField
 * @property {string} name
 * @property {"flag" | "text" | "key" | "number" | "code"} kind
 * @property {string} label
 * @property {string} hint
 * @property {string} reported_as
 * @property {boolean} seldom_used
 */

/** @type {{fields: MeterField[], quantities: Record<string, {label: string, unit: string}>, layouts: Record<string, string[]>, alarms: Record<string, string>}} */
export const vocabulary = { fields: [], quantities: {}, layouts: {}, alarms: {} };

export async function loadVocabulary() {
    Object.assign(vocabulary, await get(`vocabulary?language=${language}`));
}

/** @param {string} name */
export function fieldLabel(name) {
    return vocabulary.fields.find((field) => field.name === name)?.label ?? name;
}
