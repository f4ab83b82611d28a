// The appliance finds and orders the meters, and the page fetches the rows that it shows.
import { get } from "./api.js";
import { el } from "./dom.js";
import { idText, meterLink } from "./format.js";

/** @typedef {import("./types.js").Meter & {fetchedAt: number}} Row */

export const MOST_AT_ONCE = 100;
export const STATE_FIELDS = "medium_name,key_state,value_state,value_layout,exact_values,value_age_s,age_s,rssi,alarms,dropped";

/**
 * @param {Record<string, string | number | boolean>} query
 * @returns {Promise<import("./types.js").Order>}
 */
export function fetchOrder(query) {
    return get(`order?${new URLSearchParams(Object.entries(query).flatMap(([name, value]) => value === "" ? [] : [[name, String(value)]]))}`);
}

/**
 * In the order of `addresses`, without those that have left the list.
 * @param {string[]} addresses
 * @param {string} fields Beside those that name a meter.
 * @returns {Promise<Row[]>}
 */
export async function fetchRows(addresses, fields) {
    const fetchedAt = Date.now();
    const only = addresses.length <= MOST_AT_ONCE ? `&only=${addresses.join(",")}` : "";
    /** @type {import("./types.js").Meter[]} */
    const meters = addresses.length > 0 ? await get(`meters?fields=address,id,name,manufacturer,${fields}${only}`) : [];
    const byAddress = new Map(meters.map((meter) => [meter.address, { ...meter, fetchedAt }]));
    return addresses.flatMap((address) => byAddress.get(address) ?? []);
}

/** @param {Row} row */
export function linkTo(row) {
    return el("a", { href: meterLink(row.address) }, row.name || idText(row));
}
