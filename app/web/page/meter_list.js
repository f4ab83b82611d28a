// Which meters the table shows, and in which order.
import { get } from "./api.js";
import { WEAK_DBM, mediumText, stateOf, totalOf } from "./format.js";
import { language, named, t } from "./language.js";

/** @typedef {import("./types.js").MeterRow & {fetchedAt: number}} Row */

const FIELDS = "address,id,name,manufacturer,medium_name,key_state,value_state,value_layout,exact_values,value_age_s,age_s,rssi,alarms,dropped";

/**
 * @param {string[]} [only] Without it, all.
 * @returns {Promise<Row[]>}
 */
export async function fetchRows(only) {
    const fetchedAt = Date.now();
    /** @type {import("./types.js").MeterRow[]} */
    const meters = await get(`meters?fields=${FIELDS}${only ? `&only=${only.map(encodeURIComponent).join(",")}` : ""}`);
    return meters.map((meter) => ({ ...meter, fetchedAt }));
}

/** @param {Row} row */
export function ageOf(row) {
    const age = row.value_age_s ?? row.age_s;
    return age === null ? null : age + (Date.now() - row.fetchedAt) / 1000;
}

/** @param {Row} row */
export function isWeak(row) {
    return row.rssi !== null && row.rssi < WEAK_DBM;
}

/** @type {Record<string, [string, (row: Row) => boolean]>} */
export const FILTERS = {
    "": [t("allStates"), () => true],
    attention: [t("needsAttention"), (row) => stateOf(row) !== "good" || row.alarms.length > 0 || isWeak(row)],
    alarm: [t("alarms"), (row) => row.alarms.length > 0],
    values: [t("giveValues"), (row) => row.value_state === "good"],
    "no-values": [t("giveNoValues"), (row) => row.value_state !== "good" && row.medium_name !== null],
    key: [t("needKey"), (row) => stateOf(row).startsWith("key")],
    "not-heard": [named("state", "not-heard"), (row) => row.value_state === "not-heard"],
    "too-old": [named("state", "too-old"), (row) => row.value_state === "too-old"],
    "not-readable": [named("state", "not-readable"), (row) => row.value_state === "not-readable"],
    weak: [t("weakSignal"), isWeak],
};

/** Null sorts last in both directions. @type {Record<string, (row: Row) => string | number | null>} */
const SORT_KEYS = {
    meter: (row) => row.name || null,
    medium: (row) => mediumText(row.medium_name) || null,
    value: (row) => totalOf(row) && Number(totalOf(row)?.exact),
    age: ageOf,
    signal: (row) => row.rssi,
    state: (row) => row.alarms.length > 0 ? ` ${row.alarms}` : stateOf(row) === "good" ? "" : named("state", stateOf(row)),
};

// Numeric, so that flat 2 comes before flat 10.
const collator = new Intl.Collator(language, { numeric: true });

/** @typedef {{search: string, show: string, medium: string, sort: string, descending: boolean}} Selection */

/**
 * @param {Row[]} rows
 * @param {Selection} selection
 */
export function select(rows, { search, show, medium, sort, descending }) {
    const words = search.toLowerCase().split(/\s+/).filter(Boolean);
    const fits = (/** @type {Row} */ row) => {
        const text = `${row.name} ${row.address} ${mediumText(row.medium_name)}`.toLowerCase();
        return words.every((word) => text.includes(word));
    };
    const keyed = rows.filter((row) => FILTERS[show][1](row) && (!medium || row.medium_name === medium) && fits(row))
        .map((row) => ({ row, key: SORT_KEYS[sort](row) }));
    const direction = descending ? -1 : 1;
    keyed.sort((left, right) => {
        if (left.key === right.key)
            return left.row.address < right.row.address ? -direction : direction;
        if (left.key === null || right.key === null)
            return left.key === null ? 1 : -1;
        return direction * (typeof left.key === "string" ? collator.compare(left.key, String(right.key)) : left.key - Number(right.key));
    });
    return keyed.map(({ row }) => row);
}
