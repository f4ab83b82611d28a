// Is all well?
import { get } from "./api.js";
import { el, fill, refresh } from "./dom.js";
import { ageText, badge, meterLink, numberText, timeText } from "./format.js";
import { vocabulary } from "./vocabulary.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { card, loading, notice, quiet } from "./widgets.js";

/** @typedef {import("./types.js").Status} Status */
/** @typedef {import("./types.js").Finding} Finding */

const MOST_OF_A_KIND = 8;
const NAMES_A_METER = /^[0-9A-F]{8}(\.|$)/;

/** Where on the page a finding is put right, if not at its meter. @type {Record<string, string>} */
const REMEDY_AT = {
    "radio-silent": "settings", hexdump: "settings", "too-old": "settings",
    key: "commissioning", "store-failing": "commissioning", "store-damaged": "commissioning",
};

/** The meter list's filter that shows all of a kind. @type {Record<string, string>} */
const LISTED_AS = {
    "never-heard": "not-heard", "too-old": "too-old", key: "key", unreadable: "not-readable", weak: "weak",
    "meter-error": "alarm", dropped: "attention",
};

/** @param {string} detail */
function detailText(detail) {
    return detail.replace(/the key is (wrong|missing)$/, (_, state) => named("state", `key-${state}`))
        .replace(/([a-z-]+) since (\d{4}-[\dT:+-]+)/g, (_, alarm, time) => t("since", vocabulary.alarms[alarm] ?? alarm, timeText(time)));
}

/** @param {Finding[]} findings Of one kind. */
function findingItem(findings) {
    const [{ kind, problem, remedy, of_its_kind: count }] = findings;
    const place = REMEDY_AT[kind];
    const more = t("andMore", count - findings.length);
    return el("li", { class: "stack tight" },
        el("h3", {}, badge(kind === "meter-error" ? "bad" : "warn", named("problem", kind, problem) + (count > 1 ? ` (${numberText(count)})` : ""))),
        quiet(named("remedy", kind, remedy), " ",
            place && el("a", { href: `#/${place}` }, t(place === "settings" ? "openSettings" : "openCommissioning"))),
        el("ul", { class: "plain stack tight" },
            ...findings.filter(({ subject }) => subject).map(({ subject, detail }) => el("li", {},
                NAMES_A_METER.test(subject) ? el("a", { href: meterLink(subject) }, subject) : el("code", {}, subject),
                el("span", { class: "quiet" }, `\u2003${detailText(detail)}`))),
            count > findings.length && el("li", {}, kind in LISTED_AS ? el("a", { href: `#/meters?show=${LISTED_AS[kind]}` }, more) : more)));
}

/**
 * @param {Finding[]} findings
 * @param {Status} status
 */
function verdict(findings, status) {
    const kinds = [...new Set(findings.map(({ kind }) => kind))];
    const isEmpty = status.meters.installed + status.meters.expected === 0;
    return [
        isEmpty && el("div", { class: "card stack empty" }, el("h2", {}, t("noMeters")), quiet(t("noMetersHelp")),
            el("a", { class: "button primary", href: "#/commissioning" }, t("addMeters"))),
        kinds.length === 0 && !isEmpty && notice("good", t("allIsWell")),
        kinds.length > 0 && card(t("needsAttention"),
            el("ul", { class: "divided" }, ...kinds.map((kind) => findingItem(findings.filter((one) => one.kind === kind))))),
    ];
}

/** @param {Status} status */
function tiles({ meters }) {
    /** @type {[number, string, string][]} */
    const all = [
        [meters.installed + meters.expected, t("inTheList"), ""],
        [meters.readable, t("giveValues"), "values"],
        [meters.installed - meters.readable, t("giveNoValues"), "no-values"],
        [meters.expected, t("expected"), "not-heard"],
    ];
    return all.map(([count, label, filter]) => el("a", { class: "card", href: `#/meters?show=${filter}` },
        el("span", { class: "figure" }, numberText(count)), el("span", { class: "quiet" }, label)));
}

/**
 * @param {string} name
 * @param {Node} state
 * @param {(string | false | null)[]} details
 */
function connection(name, state, ...details) {
    return el("li", {}, el("div", { class: "row apart" }, el("span", {}, name), state),
        el("p", { class: "quiet small" }, details.filter(Boolean).join(" · ")));
}

/** @param {Status} status */
function radios(status) {
    const items = status.radios.map((radio) => connection(radio.name,
        badge(radio.problem || radio.state === "ended" ? "bad" : radio.state === "listening" ? "good" : "warn", named("radio", radio.state)),
        radio.via && t("sendsTo", radio.via), radio.problem, radio.note, radio.mode && t("inMode", radio.mode), t("telegramCount", numberText(radio.telegrams)),
        radio.last_telegram_s !== null && t("theLast", ageText(radio.last_telegram_s))));
    return card(t("radios"), items.length > 0 ? el("ul", { class: "divided" }, ...items) : quiet(named("remedy", "no-radio")));
}

/** @param {Status} status */
function ports({ ports: wired, master, outlets }) {
    const state = (/** @type {boolean} */ works) => badge(works ? "good" : "bad", t(works ? "working" : "notWorking"));
    return card(t("ports"), el("ul", { class: "divided" },
        ...wired.map((port) => connection(`M-Bus ${port.name}`, state(port.open), !port.open && port.state,
            port.last_request_s === null ? t("noRequest") : t("requestCount", numberText(port.requests)),
            port.last_request_s !== null && t("theLast", ageText(port.last_request_s)))),
        master && connection(`${t("wiredMeters")} ${master.name}`, state(master.open), !master.open && master.state),
        ...outlets.map((one) => connection(`${named("outlet", one.kind)} ${one.name}`, state(one.working), !one.working && one.state))));
}

/** @type {import("./main.js").View} */
export function showOverview(root, signal) {
    const about = quiet();
    const counts = el("div", { class: "tiles" });
    const attention = loading();
    const connections = el("div", { class: "pair" });
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("overview")), about), counts, attention, connections);

    keepFresh(signal, 2000, async () => {
        /** @type {Status} */
        const status = await get("status");
        refresh(about, t("aboutReceiver", status.secondary_address, status.version, ageText(status.uptime_s)));
        refresh(counts, ...tiles(status));
        refresh(connections, radios(status), ports(status));
    });
    keepFresh(signal, 4000, async () => {
        const [findings, status] = await Promise.all([get(`check?most=${MOST_OF_A_KIND}`), get("status")]);
        refresh(attention, ...verdict(findings, status));
    });
}
