// Changing one meter.
import { get, meterPath, send } from "./api.js";
import { openDialog, sendGuarded } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { badge, idText, meterLink, timeText, totalOf, valueText } from "./format.js";
import { t } from "./language.js";
import { vocabulary } from "./vocabulary.js";
import { field, form, notice, quiet, tick, warningsOf } from "./widgets.js";

/** @typedef {import("./types.js").Meter} Meter */

/** What a change has to tell, for the view that follows it. @type {HTMLElement[]} */
const news = [];

/** Several meters of a flat may have one name. @param {Meter} meter */
const titleOf = (meter) => meter.name ? `${meter.name} (${meter.id})` : idText(meter);

export function takeNews() {
    return news.splice(0);
}

/** @param {Meter} meter */
function goTo(meter) {
    news.push(notice("good", t("saved")), ...warningsOf(meter));
    location.replace(meterLink(meter.address));
}

/**
 * While a key is typed, it says whether it opens the meter's last telegram.
 * @param {() => string} meter Empty for one that cannot be asked about.
 * @param {string} help
 */
export function keyField(meter, help) {
    const input = el("input", { class: "key", autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
    const verdict = el("span", { role: "status" }, help);
    input.addEventListener("input", async () => {
        const typed = input.value;
        const digits = typed.replace(/^\s*0x|[\s:-]/gi, "");
        const isHex = /^[0-9a-f]*$/i.test(digits);
        fill(verdict, !typed ? help : isHex ? t("keyDigits", digits.length) : badge("bad", t("keyNotHex")));
        if (!isHex || ![16, 32].includes(digits.length) || !meter())
            return;
        const tried = await send("POST", `${meterPath(meter())}/try-key`, { key: typed }).catch(() => ({ key_state: "untested" }));
        // Half of a long key is not yet a wrong one.
        if (input.value !== typed || (digits.length === 16 && tried.key_state !== "opens"))
            return;
        /** @type {Record<string, Node>} */
        const verdicts = { opens: badge("good", t("keyOpens")), wrong: badge("bad", t("keyFails")), "not-needed": badge("", t("keyNotNeeded")) };
        fill(verdict, verdicts[tried.key_state] ?? badge("", t("keyUntested")));
    });
    return { input, node: field(t("key"), input, verdict) };
}

/**
 * @param {HTMLInputElement} input
 * @returns {{key?: string}}
 */
function keyIn(input) {
    return input.value.trim() ? { key: input.value } : {};
}

/**
 * @param {string} address
 * @param {(changed: Meter) => unknown} done
 */
export function keyForm(address, done) {
    const key = keyField(() => address, t("keyHelp"));
    key.input.required = true;
    const save = async () => {
        const changed = await sendGuarded("PATCH", meterPath(address), keyIn(key.input));
        key.input.value = "";
        key.input.dispatchEvent(new Event("input"));
        done(changed);
    };
    return form(t("saveKey"), save, (submit, outcome) => [key.node, outcome, el("div", {}, submit)]);
}

/**
 * @param {import("./vocabulary.js").MeterField} row
 * @param {any} value
 */
function controlOf({ name, kind, label, hint }, value) {
    const ticked = tick(label, value === true);
    const input = el("input", { value: value ?? "", type: kind === "number" && "number" });
    const typed = () => kind === "text" ? input.value : input.value === "" ? null : kind === "number" ? Number(input.value) : input.value;
    return {
        node: kind === "flag" ? ticked.node : field(label, input, hint || undefined),
        // Only what was changed here, so that what someone else has changed meanwhile stays.
        change() {
            const wanted = kind === "flag" ? ticked.box.checked : typed();
            return wanted === value ? {} : { [name]: wanted };
        },
    };
}

/**
 * @param {Meter} meter
 * @param {(changed: Meter) => unknown} done
 */
export function editMeter(meter, done) {
    const key = keyField(() => meter.address, t(meter.has_key ? "keyKeptHelp" : "keyHelp"));
    const removesKey = tick(t("removeKey"), false);
    removesKey.box.className = "destroys";
    const controls = vocabulary.fields.filter(({ kind }) => kind !== "key")
        .map((row) => ({ ...row, ...controlOf(row, meter[/** @type {keyof Meter} */ (row.name)]) }));
    const nodes = (/** @type {(control: typeof controls[0]) => boolean} */ test) => controls.filter(test).map(({ node }) => node);

    openDialog({ title: t("editMeter", idText(meter)), submit: t("save") }, [
        ...nodes((one) => !one.seldom_used && one.kind === "text"), key.node, ...nodes((one) => !one.seldom_used && one.kind !== "text"),
        el("details", {}, el("summary", {}, t("moreOptions")), el("div", { class: "stack" },
            ...nodes((one) => one.seldom_used && one.kind !== "flag"),
            el("div", {}, ...nodes((one) => one.seldom_used && one.kind === "flag"), meter.has_key && removesKey.node))),
    ], async () => {
        const changes = Object.assign({}, ...controls.map((control) => control.change()));
        done(await sendGuarded("PATCH", meterPath(meter.address), { ...changes, ...(removesKey.box.checked && { key: null }), ...keyIn(key.input) }));
    });
}

/**
 * A dead meter has no present value, and only its days tell where it stopped.
 * @param {Meter} meter
 */
function lastReading(meter) {
    const place = el("div", { class: "stack tight" });
    const show = (/** @type {import("./types.js").Day[]} */ days) => {
        const day = days[days.length - 1];
        const total = totalOf(meter);
        const last = day ? t("lastReading", valueText(day.quantity, day.exact_total), timeText(day.received_at))
            : total && t("lastReading", valueText(total.quantity, total.exact), timeText(meter.received_at ?? ""));
        fill(place, last && quiet(last));
    };
    show([]);
    get(`${meterPath(meter.address)}/history`).then(show, () => show([]));
    return place;
}

/**
 * The day and the two readings of an exchange.
 * @param {Meter} meter
 * @param {string} usualDay
 */
function exchangeFields(meter, usualDay) {
    const day = el("input", { type: "date", value: usualDay });
    const [final, initial] = [0, 1].map(() => el("input", { inputmode: "decimal", pattern: "\\s*\\d+([.,]\\d+)?\\s*", autocomplete: "off" }));
    const total = meter.value_layout && vocabulary.quantities[vocabulary.layouts[meter.value_layout][0]];
    const unit = total && total.unit ? ` (${total.unit})` : "";
    const typedIn = (/** @type {HTMLInputElement} */ input) => input.value.trim().replace(",", ".") || null;
    return {
        nodes: [field(t("dayOfExchange"), day), el("div", { class: "halves" }, field(t("finalReading") + unit, final), field(t("initialReading") + unit, initial))],
        facts: () => ({ on: typedIn(day), final: typedIn(final), initial: typedIn(initial) }),
    };
}

/** @param {Meter} meter */
export async function replaceMeter(meter) {
    const id = el("input", { required: true, autocomplete: "off" });
    const key = keyField(() => id.value.trim(), t("keyHelp"));
    /** @type {?import("./types.js").Status} */
    const status = await get("status").catch(() => null);
    const { nodes, facts } = exchangeFields(meter, status?.clock_is_set ? status.clock.time.slice(0, 10) : new Date().toLocaleDateString("sv"));
    openDialog({ title: t("replaceMeter", titleOf(meter)), submit: t("replace") },
        [quiet(t("replaceHelp")), field(t("newMetersId"), id, t("idHelp")), key.node, ...nodes, el("small", { class: "quiet" }, t("readingsHelp")), lastReading(meter)],
        async () => goTo(await sendGuarded("POST", `${meterPath(meter.address)}/replace`, { meter: id.value.trim(), ...facts(), ...keyIn(key.input) })));
}

/**
 * @param {Meter} meter
 * @param {(changed: Meter) => unknown} done
 */
export function correctExchange(meter, done) {
    const { nodes, facts } = exchangeFields(meter, "");
    openDialog({ title: t("correctExchange"), submit: t("save") }, [quiet(t("correctExchangeHelp", meter.predecessor ?? "", meter.id)), ...nodes],
        async () => done(await sendGuarded("PATCH", `${meterPath(meter.address)}/exchange`, facts())));
}

/** @param {Meter} meter */
export function undoExchange(meter) {
    openDialog({ title: t("undoExchange"), submit: t("undoExchange"), destroys: true }, [quiet(t("undoExchangeHelp", meter.predecessor ?? "", meter.id))],
        async () => goTo(await sendGuarded("DELETE", `${meterPath(meter.address)}/exchange`)));
}

/** @param {Meter} meter */
export function correctId(meter) {
    const id = el("input", { required: true, autocomplete: "off", value: meter.id });
    openDialog({ title: t("correctIdOf", titleOf(meter)), submit: t("save") }, [quiet(t("correctIdHelp")), field(t("rightId"), id, t("idHelp"))],
        async () => goTo(await sendGuarded("POST", `${meterPath(meter.address)}/replace?mistyped`, { meter: id.value.trim() })));
}

/** @param {Meter} meter */
export function deleteMeter(meter) {
    const forgets = tick(t("forgetDays"), false);
    openDialog({ title: t("deleteMeter", titleOf(meter)), submit: t("delete"), destroys: true },
        [notice("warn", t("deletedWithIt")), lastReading(meter), forgets.node], async () => {
            await send("DELETE", `${meterPath(meter.address)}?forget=${forgets.box.checked}`);
            location.replace("#/meters");
        });
}

export function addMeter() {
    const id = el("input", { required: true, autocomplete: "off" });
    const name = el("input", { maxlength: 64 });
    const key = keyField(() => "", t("keyHelp"));
    openDialog({ title: t("addOne"), submit: t("add") }, [field(t("meterId"), id, t("idHelp")), field(t("name"), name), key.node], async () => {
        const added = await sendGuarded("POST", "meters", { meter: id.value.trim(), name: name.value, ...keyIn(key.input) });
        news.push(...warningsOf(added));
        location.assign(meterLink(added.address));
    });
}
