// Values and states as people read them.
import { el } from "./dom.js";
import { language, named, t } from "./language.js";
import { vocabulary } from "./vocabulary.js";

export const WEAK_DBM = -90;

/**
 * Every digit stays. Thousands are set off by a space, because a point or comma there is misread across languages.
 * @param {string | number} exact
 */
export function numberText(exact) {
    const [whole, fraction] = String(exact).split(".");
    const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, "\u202f") : whole;
    return fraction === undefined ? grouped : `${grouped}${language === "en" ? "." : ","}${fraction}`;
}

/**
 * @param {string} quantity
 * @param {string} exact
 * @param {string} [ownUnit] Of an input.
 */
export function valueText(quantity, exact, ownUnit) {
    if (quantity === "due_date")
        return exact;
    if (quantity === "error_flags")
        return `0x${BigInt(exact).toString(16).toUpperCase().padStart(2, "0")}`;
    const unit = quantity.endsWith("units") ? t("units") : ownUnit ?? vocabulary.quantities[quantity].unit;
    return `${numberText(exact)}\u00a0${unit}`;
}

/**
 * The first value of its layout, if it has that.
 * @param {import("./types.js").MeterRow} meter
 */
export function totalOf(meter) {
    const quantity = meter.value_layout && meter.value_layout !== "other" ? vocabulary.layouts[meter.value_layout][0] : "";
    return quantity in meter.exact_values ? { quantity, exact: meter.exact_values[quantity] } : null;
}

/** @param {?number} seconds */
export function ageText(seconds) {
    if (seconds === null)
        return "–";
    if (seconds < 120)
        return `${Math.floor(seconds)}\u00a0s`;
    if (seconds < 7200)
        return `${Math.floor(seconds / 60)}\u00a0min`;
    return seconds < 172_800 ? `${Math.floor(seconds / 3600)}\u00a0h` : t("days", Math.floor(seconds / 86_400));
}

/**
 * In the appliance's time zone, as its days are.
 * @param {string} iso
 */
export function timeText(iso) {
    return iso.slice(0, 19).replace("T", " ");
}

/** @param {?number} rssi */
export function signalText(rssi) {
    return rssi === null ? "–" : `${rssi}\u00a0dBm`.replace("-", "−");
}

/** @param {{id: string, manufacturer: ?string}} meter */
export function idText(meter) {
    return `${meter.id} ${meter.manufacturer ?? ""}`.trim();
}

/** @param {?string} name */
export function mediumText(name) {
    return name === null ? "" : named("medium", name);
}

/**
 * What matters most of the appliance's verdicts on it.
 * @param {import("./types.js").MeterRow} meter
 */
export function stateOf(meter) {
    if (meter.value_state === "not-heard")
        return "not-heard";
    if (meter.key_state === "missing" || meter.key_state === "wrong")
        return `key-${meter.key_state}`;
    if (meter.value_state !== "good")
        return meter.value_state;
    return meter.dropped ? "dropped" : "good";
}

/**
 * @param {string} tone "good", "warn", "bad", or empty.
 * @param {string} text
 */
export function badge(tone, text) {
    return el("span", { class: `state ${tone}` }, text);
}

/** @param {import("./types.js").MeterRow} meter */
export function stateBadge(meter) {
    const state = stateOf(meter);
    const alarms = meter.alarms.map((alarm) => vocabulary.alarms[alarm]);
    if (alarms.length > 0)
        return badge("bad", [...alarms, ...state === "good" ? [] : [named("state", state)]].join(", "));
    const tone = { good: "good", "not-heard": "", dropped: "warn", "key-missing": "warn" }[state] ?? "bad";
    return badge(tone, named("state", state));
}

/** @param {string} address */
export function meterLink(address) {
    return `#/meters/${encodeURIComponent(address)}`;
}
