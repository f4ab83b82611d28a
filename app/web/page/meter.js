// One meter.
import { SPELL_COLUMNS, spellCells } from "./alarms.js";
import { ApiError, get, meterPath } from "./api.js";
import { el, fill, refresh } from "./dom.js";
import { ageText, idText, mediumText, meterLink, numberText, signalText, stateBadge, stateOf, timeText, totalOf, valueText } from "./format.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { correctExchange, correctId, deleteMeter, editMeter, keyForm, replaceMeter, takeNews, undoExchange } from "./meter_forms.js";
import { consumptionCard, receptionCard } from "./meter_plots.js";
import { fieldLabel, vocabulary } from "./vocabulary.js";
import { button, card, errorNotice, facts, loading, notice, outcomePlace, quiet, table, warningsOf } from "./widgets.js";

/** @typedef {import("./types.js").Meter} Meter */

/** @param {Meter} meter */
function valuesOf(meter) {
    const total = totalOf(meter);
    const others = vocabulary.layouts[meter.value_layout ?? "other"].filter((name) => name in meter.exact_values && name !== total?.quantity);
    const timeOf = (/** @type {string} */ name) => meter.other_times[name] ? ` (${timeText(meter.other_times[name] ?? "")})` : "";
    if (!total && others.length === 0)
        return [quiet(named("noValues", stateOf(meter), t("noMainValues"))), stateOf(meter) === "not-readable" && quiet(meter.explanation)];
    return [
        el("p", {}, total && el("span", { class: "quiet" }, vocabulary.quantities[total.quantity].label),
            total && el("span", { class: "figure" }, valueText(total.quantity, total.exact)),
            el("small", { class: "quiet" }, t("receivedAgo", ageText(meter.value_age_s)), meter.received_at && ` · ${timeText(meter.received_at)}`)),
        others.length > 0 && facts(others.map((name) => [vocabulary.quantities[name].label, valueText(name, meter.exact_values[name], meter.input_units[name]) + timeOf(name)])),
    ];
}

/** @param {Meter} meter */
function factsOf(meter) {
    const usesGlobalKey = !meter.has_key && meter.key_state === "opens";
    return facts([
        [t("address"), meter.address],
        [t("lastHeard"), meter.last_heard_s !== null && t("ago", ageText(meter.last_heard_s))],
        [t("signal"), [meter.rssi !== null && signalText(meter.rssi), meter.mode && t("inMode", meter.mode)].filter(Boolean).join(" · ")],
        [t("heardBy"), meter.heard_by.length > 0 && el("ul", { class: "plain" }, ...meter.heard_by.map((link) =>
            el("li", {}, [link.radio, link.rssi !== null && signalText(link.rssi), t("ago", ageText(link.last_heard_s))].filter(Boolean).join(" · "))))],
        [t("key"), usesGlobalKey ? t("globalKey") : named("key", meter.has_key || meter.key_state !== "untested" ? meter.key_state : "none")],
        [t("tookThePlaceOf"), meter.predecessor],
        [t("makersFormat"), meter.maker_format],
        [fieldLabel("primary"), meter.primary === null ? t("none") : String(meter.primary)],
        [fieldLabel("wire_id"), meter.wire_id],
        [t("modbusSlot"), meter.slot !== null && String(meter.slot)],
    ]);
}

/** @param {import("./types.js").Reading} reading */
function recordsOf(reading) {
    const rows = reading.records.map(({ label, value, number, unit }) =>
        [label, number === null ? el("code", {}, value) : `${numberText(value)}\u00a0${unit}`]);
    return el("div", { class: "stack tight" },
        !reading.served && notice("warn", t("notServed", ageText(reading.age_s))),
        rows.length > 0 ? table(t("records"), [[t("record"), ""], [t("value"), ""]], rows) : quiet(t("noRecords")),
        ...reading.remarks.map((remark) => quiet(remark)));
}

/**
 * An expected meter has another address once it is heard.
 * @param {string} address
 * @returns {Promise<Meter | ApiError>}
 */
function fetchMeter(address) {
    return get(meterPath(address)).catch((error) => {
        if (error instanceof ApiError && error.status === 404)
            return error;
        throw error;
    });
}

/**
 * @param {HTMLElement} root
 * @param {AbortSignal} signal
 * @param {string} address
 */
export function showMeter(root, signal, address) {
    /** @type {Meter} */
    let meter;
    const title = el("h1", {}, address);
    const subtitle = el("p", { class: "row" });
    const actions = el("div", { class: "row" });
    const outcome = outcomePlace();
    const body = loading();
    const [values, about, records, layers] = [loading(), loading(), loading(), loading()];
    const latest = el("p");
    const alarms = el("div");
    const alarmCard = card(t("alarms"), alarms);
    const past = new AbortController();
    signal.addEventListener("abort", () => past.abort());
    fill(root, el("p", {}, el("a", { href: "#/meters" }, `← ${t("meters")}`)),
        el("div", { class: "row apart" }, el("div", { class: "stack tight" }, title, subtitle), actions), outcome, body);

    /** @type {?ReturnType<typeof consumptionCard>} */
    let consumption = null;
    const changed = (/** @type {Meter} */ reply) => {
        fill(outcome, notice("good", t("saved")), ...warningsOf(reply));
        consumption?.update();
        update();
    };
    const keyCard = card(t("enterKey"), keyForm(address, changed));
    keyCard.classList.add("for-admin");
    const corrects = button(t("correctId"), () => correctId(meter), "for-admin");
    const byMonth = el("a", { class: "button" }, t("byMonth"));
    fill(outcome, ...takeNews());

    function layOut() {
        const isInstalled = meter.medium_name !== null;
        consumption = isInstalled && meter.value_layout !== "room" ? consumptionCard(address, past.signal) : null;
        fill(actions, consumption && byMonth, button(t("edit"), () => editMeter(meter, changed), "for-admin"), corrects,
            button(t("replace"), () => replaceMeter(meter), "for-admin"), button(t("delete"), () => deleteMeter(meter), "danger for-admin"));
        fill(body, keyCard, alarmCard, el("div", { class: "pair" }, card(t("values"), values), card(t("meter"), about,
            meter.predecessor && button(t("correctExchange"), () => correctExchange(meter, changed), "for-admin own-width"),
            meter.predecessor && button(t("undoExchange"), () => undoExchange(meter), "for-admin own-width"))),
            consumption?.node, isInstalled && receptionCard(address, past.signal, latest),
            isInstalled && el("div", { class: "pair" }, card(t("records"), records), card(t("layers"), layers)));
    }

    const update = keepFresh(past.signal, 2000, async () => {
        const found = await fetchMeter(address);
        if (signal.aborted)
            return;
        if (found instanceof ApiError) {
            past.abort();
            [subtitle, actions].forEach((part) => fill(part));
            return fill(body, errorNotice(found));
        }
        if (found.address !== address)
            return location.replace(meterLink(found.address));
        meter = found;
        if (!actions.firstChild)
            layOut();
        refresh(title, meter.name || idText(meter));
        refresh(subtitle, stateBadge(meter),
            el("span", { class: "quiet" }, [mediumText(meter.medium_name), meter.name && idText(meter)].filter(Boolean).join(" · ")));
        alarmCard.hidden = meter.alarm_log.length === 0;
        refresh(alarms, table(t("alarms"), SPELL_COLUMNS, meter.alarm_log.map((spell) => spellCells(meter, spell))));
        corrects.hidden = meter.predecessor !== null || !["not-heard", "key-wrong"].includes(stateOf(meter));
        byMonth.href = `#/billing?${new URLSearchParams(meter.name ? { name: meter.name } : { meter: address })}`;
        keyCard.hidden = !stateOf(meter).startsWith("key");
        refresh(values, meter.dropped && notice("warn", named("remedy", "dropped")), ...valuesOf(meter));
        refresh(latest, meter.rssi !== null && el("strong", {}, t("latestSignal", signalText(meter.rssi), ageText(meter.last_heard_s))));
        refresh(about, factsOf(meter));
        refresh(records, ...meter.readings.map(recordsOf), meter.readings.length === 0 && quiet(t("noTelegram")));

        /** @type {{name: string, text: string}[]} */
        const read = await get(`${meterPath(address)}/layers`);
        refresh(layers, read.length === 0 ? quiet(t("noTelegram")) : facts(read.map(({ name, text }) => [named("layer", name), text])),
            ...meter.readings.map(({ telegram }) => el("code", { class: "quiet" }, telegram)));
    });
}
