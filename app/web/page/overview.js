// Is all well?
import { alarmsCard } from "./alarms.js";
import { get } from "./api.js";
import { clockCard } from "./clock.js";
import { el, fill, refresh } from "./dom.js";
import { findingsPlace } from "./findings.js";
import { ageText, badge, numberText } from "./format.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { card, quiet } from "./widgets.js";

/** @typedef {import("./types.js").Status} Status */

/** @param {Status} status */
export function tiles({ meters }) {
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
        radio.via && t("sendsTo", radio.via), radio.mode && t("inMode", radio.mode), t("telegramCount", numberText(radio.telegrams)),
        radio.last_telegram_s !== null && t("theLast", ageText(radio.last_telegram_s))));
    return card(t("radios"), items.length > 0 ? el("ul", { class: "divided" }, ...items) : quiet(named("remedy", "no-radio")));
}

/** @param {Status} status */
function ports({ ports: wired, master, outlets }) {
    const state = (/** @type {boolean} */ works) => badge(works ? "good" : "bad", t(works ? "working" : "notWorking"));
    return card(t("ports"), el("ul", { class: "divided" },
        ...wired.map((port) => connection(`M-Bus ${port.name}`, state(port.open),
            port.last_request_s === null ? t("noRequest") : t("requestCount", numberText(port.requests)),
            port.last_request_s !== null && t("theLast", ageText(port.last_request_s)))),
        master && connection(`${t("wiredMeters")} ${master.name}`, state(master.open)),
        ...outlets.map((one) => connection(`${named("outlet", one.kind)} ${one.name}`, state(one.working)))));
}

/** @type {import("./main.js").View} */
export function showOverview(root, signal) {
    const about = quiet();
    const counts = el("div", { class: "tiles" });
    const connections = el("div", { class: "pair" });
    const clock = clockCard();
    const welcome = el("div", { class: "card stack empty", hidden: true }, el("h2", {}, t("noMeters")), quiet(t("guideHelp")),
        el("a", { class: "button primary for-admin", href: "#/guide" }, t("startGuide")));
    clock.node.hidden = true;
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("overview")), about), alarmsCard(signal), counts, welcome, clock.node,
        findingsPlace(signal, "meter-error"), connections);

    keepFresh(signal, 3000, async () => {
        /** @type {Status} */
        const status = await get("status");
        refresh(about, t("aboutReceiver", status.secondary_address, status.version, ageText(status.uptime_s)));
        refresh(counts, ...tiles(status));
        refresh(connections, radios(status), ports(status));
        welcome.hidden = status.meters.installed + status.meters.expected > 0;
        clock.node.hidden &&= status.clock_is_set && !status.clock_in_doubt;
        clock.show(status);
    });
}
