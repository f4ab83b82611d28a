// The report that the installer and the customer sign.
import { get } from "./api.js";
import { keepTyped } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { NAMES_A_METER } from "./findings.js";
import { mediumText, numberText, signalText, timeText, totalOf, valueText } from "./format.js";
import { named, t } from "./language.js";
import { STATE_FIELDS, fetchOrder, fetchRows } from "./meter_list.js";
import { vocabulary } from "./vocabulary.js";
import { button, errorNotice, facts, field, loading, table } from "./widgets.js";

/** @typedef {import("./types.js").Finding} Finding */

/**
 * @param {import("./meter_list.js").Row} row
 * @param {Finding[]} findings
 */
function cellsOf(row, findings) {
    const total = totalOf(row);
    const below = (/** @type {string} */ text) => el("small", { class: "quiet line" }, text);
    const open = findings.flatMap(({ kind }) => kind === "meter-error" ? row.alarms.map((alarm) => vocabulary.alarms[alarm]) : named("finding", kind));
    return [
        el("div", {}, row.name || "–", below(mediumText(row.medium_name)), el("small", { class: "quiet only-phone" }, row.id)),
        el("div", {}, row.address, row.wire_id && below(t("onTheWire", row.wire_id))),
        String(row.primary ?? "–"), String(row.slot ?? "–"),
        el("div", {}, total ? valueText(total.quantity, total.exact) : "–", total && row.received_at && below(timeText(row.received_at).slice(0, 16))),
        signalText(row.rssi), open.length > 0 ? el("strong", {}, open.join(", ")) : "–",
    ];
}

async function fetchReport() {
    /** @type {[import("./types.js").Status, Finding[], import("./types.js").Order]} */
    const [status, findings, order] = await Promise.all([get("status"), get("check?most=1000000"), fetchOrder({})]);
    const rows = await fetchRows(order.meters, `${STATE_FIELDS},primary,slot,wire_id,received_at`);
    if (rows.length !== order.meters.length)
        throw new Error(t("listChanged"));
    /** @type {Map<string, Finding[]>} */
    const byMeter = new Map();
    for (const finding of findings)
        byMeter.set(finding.subject, [...byMeter.get(finding.subject) ?? [], finding]);
    const others = findings.filter(({ subject }) => !NAMES_A_METER.test(subject));
    const withFindings = rows.filter((row) => byMeter.has(row.address)).length;
    const lines = (/** @type {string[]} */ texts) => texts.length > 0 ? el("ul", { class: "plain" }, ...texts.map((text) => el("li", {}, text))) : "–";
    return [
        facts([
            [t("receiver"), t("receiverFacts", status.serial_number, status.secondary_address, status.version)],
            [t("madeAt"), status.clock_is_set ? `${timeText(status.clock.time).slice(0, 16)} (${status.clock.zone})` : t("unknown")],
            [t("meters"), t("handoverCounts", numberText(rows.length), numberText(rows.filter((row) => row.value_state === "good").length), numberText(withFindings))],
            [t("radios"), lines(status.radios.map(({ name }) => name))],
            [t("ports"), lines([...status.ports.map(({ name }) => `M-Bus ${name}`),
                ...status.outlets.filter(({ kind }) => kind !== "web").map(({ kind, name }) => `${named("outlet", kind)} ${name}`)])],
            [t("unitsFindings"), lines(others.map(({ kind, problem, subject }) => named("problem", kind, problem) + (subject && `: ${subject}`)))],
        ]),
        table(t("meters"), [[t("name"), ""], [t("address"), "wide"], [t("primaryShort"), "number wide"], ["Modbus", "number wide"], [t("reading"), "number"],
            [t("signal"), "number wide"], [t("openFindings"), ""]], rows.map((row) => cellsOf(row, byMeter.get(row.address) ?? []))),
        el("div", { class: "signatures" }, ...[t("installer"), t("customer")].map((who) => el("p", { class: "small" }, t("signature", who)))),
    ];
}

/** @type {import("./main.js").View} */
export function showHandover(root) {
    const place = loading();
    const parties = el("form", { class: "halves" }, field(t("building"), el("input")), field(t("installer"), el("input")));
    keepTyped(parties, t("handoverReport"));
    const load = () => fetchReport().then((parts) => fill(place, ...parts), (error) => fill(place, errorNotice(error)));
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("handoverReport")),
        el("div", { class: "row" }, button(t("readAgain"), load), button(t("print"), () => print(), "primary"))),
    el("section", { class: "card stack tall" }, parties, place));
    load();
}
