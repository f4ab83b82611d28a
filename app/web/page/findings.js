// What the appliance's check finds, each with its remedy.
import { get, send } from "./api.js";
import { el, refresh } from "./dom.js";
import { badge, meterLink, numberText, timeText } from "./format.js";
import { messageText, named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { vocabulary } from "./vocabulary.js";
import { card, delegate, loading, notice, outcomePlace, quiet } from "./widgets.js";

/** @typedef {import("./types.js").Finding} Finding */

const MOST_OF_A_KIND = 8;
export const NAMES_A_METER = /^[0-9A-F]{8}(\.|$)/;

/** The view in which a finding is put right, if not at its meter. @type {["settings" | "commissioning" | "connections" | "antenna", string][]} */
const REMEDY_AT = [
    ["settings", "radio-silent hexdump too-old rests-at-weekends"],
    ["commissioning", "key store-failing store-damaged data-damaged disk-short"],
    ["connections", "no-radio radio-down network-radio-down gain-too-high port-down outlet-down broker forward-down report-failing"],
    ["antenna", "weak"],
];

/** The meter list's filter that shows all of a kind. @type {Record<string, string>} */
const LISTED_AS = {
    "never-heard": "not-heard", "too-old": "too-old", key: "key", unreadable: "not-readable", weak: "weak",
    "meter-error": "alarm", dropped: "attention",
};

/** The button that ends a finding, which is its action too. @type {Record<string, "forgetSilent" | "dismiss">} */
const ENDED_BY = { "network-radio-silent": "forgetSilent", "data-damaged": "dismiss" };

/** @param {Finding} finding */
function detailText({ kind, coded_detail: detail }) {
    if (kind === "key")
        return named("state", `key-${detail.text.split(" ").pop()}`);
    if (kind === "unreadable")
        return detail.text.replaceAll("-", " ");
    if (kind === "meter-error")
        return detail.text.replace(/([a-z-]+) since (\d{4}-[\dT:+-]+)/g, (_, alarm, time) => t("since", vocabulary.alarms[alarm] ?? alarm, timeText(time)));
    return /^-?\d+ \w+$/.test(detail.text) ? detail.text.replace("-", "−") : messageText(detail);
}

/** @param {Finding[]} findings Of one kind. */
function findingItem(findings) {
    const [{ kind, problem, remedy, of_its_kind: count }] = findings;
    const [place] = REMEDY_AT.find(([, kinds]) => kinds.split(" ").includes(kind)) ?? [];
    const more = t("andMore", numberText(count - findings.length));
    return el("li", { class: "stack tight" },
        el("h3", {}, badge(kind === "meter-error" ? "bad" : "warn", named("problem", kind, problem) + (count > 1 ? ` (${numberText(count)})` : ""))),
        el("p", { class: "quiet for-admin" }, named("remedy", kind, remedy), " ",
            place && el("a", { href: `#/${place}` }, `${t(place === "antenna" ? "placeAntenna" : place)}\u00a0→`)),
        el("ul", { class: "plain stack tight" },
            ...findings.filter(({ subject }) => subject).map((finding) => el("li", {},
                NAMES_A_METER.test(finding.subject) ? el("a", { href: meterLink(finding.subject) }, finding.name || finding.subject) : el("code", {}, finding.subject),
                el("span", { class: "quiet" }, `\u2003${detailText(finding)}`))),
            count > findings.length && el("li", {}, kind in LISTED_AS ? el("a", { href: `#/meters?show=${LISTED_AS[kind]}` }, more) : more)),
        kind in ENDED_BY && el("p", { class: "for-admin" }, el("button", { type: "button", "data-action": ENDED_BY[kind] }, t(ENDED_BY[kind]))));
}

/**
 * @param {AbortSignal} signal
 * @param {string} [shownElsewhere] A kind.
 */
export function findingsPlace(signal, shownElsewhere) {
    const place = loading();
    const outcome = outcomePlace();
    const update = keepFresh(signal, 5000, async () => {
        /** @type {[Finding[], import("./types.js").Status]} */
        const [findings, { meters }] = await Promise.all([get(`check?most=${MOST_OF_A_KIND}`), get("status")]);
        const kinds = [...new Set(findings.map(({ kind }) => kind))].filter((kind) => kind !== shownElsewhere);
        refresh(place, findings.length === 0 && (meters.installed > 0 ? notice("good", t("allIsWell")) : shownElsewhere ? null : quiet(t("noMeters"))),
            kinds.length > 0 && card(t("needsAttention"),
                el("ul", { class: "divided" }, ...kinds.map((kind) => findingItem(findings.filter((one) => one.kind === kind))))));
    });
    delegate(place, outcome, {
        forgetSilent: () => send("POST", "counters/clear").then(update),
        dismiss: () => send("POST", "damage/dismiss").then(update),
    });
    return el("div", { class: "stack" }, place, outcome);
}
