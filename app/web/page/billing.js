// Any period's report, on the screen and as a file.
import { download } from "./api.js";
import { el, fill } from "./dom.js";
import { badge, mediumText, numberText } from "./format.js";
import { language, named, t } from "./language.js";
import { fetchReport, monthlyCard, unitOf } from "./monthly.js";
import { vocabulary } from "./vocabulary.js";
import { actionButton, card, choice, field, form, notice, quiet, table, tick } from "./widgets.js";

/** @typedef {import("./types.js").ReportRow} ReportRow */

const MOST_ROWS = 500;

/** @param {ReportRow} row */
const isIncomplete = (row) => row.note !== null && row.note !== "wrapped";

/** @param {ReportRow} row */
function cellsOf(row) {
    const withBelow = (/** @type {string} */ text, /** @type {(?string)[]} */ below) => el("div", {}, text, el("small", { class: "quiet line" }, below.filter(Boolean).join(" · ")));
    const reading = (/** @type {?string} */ total, /** @type {?string} */ date, /** @type {?string} */ source) =>
        total === null ? "–" : withBelow(`${numberText(total)}\u00a0${unitOf(row)}`, [date, source === "heard" ? null : named("source", source ?? "")]);
    const period = (row.from === row.to ? row.from : `${row.from} – ${row.to}`).replaceAll("-", "\u2011");
    return [
        el("div", {}, withBelow(row.name || row.id, [row.name && row.id, mediumText(row.medium), row.quantity && vocabulary.quantities[row.quantity].label]),
            el("small", { class: "quiet only-phone" }, period)),
        el("span", { class: "small" }, period),
        reading(row.start, row.start_date, row.start_source), reading(row.end, row.end_date, row.end_source),
        el("div", {}, row.consumption !== null && el("strong", {}, `${numberText(row.consumption)}\u00a0${unitOf(row)}`),
            row.note && el("small", { class: "line" }, badge(isIncomplete(row) ? "warn" : "", named("note", row.note)))),
    ];
}

/** @param {ReportRow[]} all */
function reportOf(all) {
    const incomplete = all.filter(isIncomplete);
    const only = tick(t("onlyIncomplete"), false);
    const place = el("div", { class: "stack tall" });
    const draw = () => {
        const rows = only.box.checked ? incomplete : all;
        fill(place, table(t("report"), [[t("meter"), ""], [t("period"), "wide"], [t("startReading"), "number wide"], [t("endReading"), "number wide"], [t("used"), "number"]],
            rows.slice(0, MOST_ROWS).map(cellsOf)), rows.length > MOST_ROWS && quiet(t("restInFile", numberText(rows.length - MOST_ROWS))));
    };
    only.box.addEventListener("change", draw);
    draw();
    return all.length === 0 ? [quiet(t("noRows"))] : [
        incomplete.length > 0 ? notice("warn", t("someIncomplete", numberText(incomplete.length), numberText(all.length))) : notice("good", t("allComplete", numberText(all.length))),
        ...[...new Set(all.flatMap(({ note }) => note ?? []))].map((note) => el("p", { class: "small" }, el("strong", {}, `${named("note", note)}: `), named("noteHelp", note))),
        incomplete.length > 0 && el("div", { class: "no-print" }, only.node), place,
    ];
}

function reportCard() {
    const now = new Date();
    const dayOf = (/** @type {number} */ month, /** @type {number} */ day) => new Date(Date.UTC(now.getFullYear(), month, day)).toISOString().slice(0, 10);
    /** @type {Record<string, [string, string]>} */
    const usual = {
        "last-month": [dayOf(now.getMonth() - 1, 1), dayOf(now.getMonth(), 0)], "this-month": [dayOf(now.getMonth(), 1), dayOf(now.getMonth() + 1, 0)],
        "last-year": [dayOf(-12, 1), dayOf(0, 0)], "this-year": [dayOf(0, 1), dayOf(12, 0)],
    };
    const [from, to] = usual["last-month"].map((value) => el("input", { type: "date", required: true, value, input: () => period.value = "other" }));
    const period = choice([...Object.keys(usual), "other"].map((name) => [name, named("period", name)]), "last-month",
        { input: () => [from.value, to.value] = usual[period.value] ?? [from.value, to.value] });
    const by = choice(["", "month", "day"].map((step) => [step, named("rowsFor", step)]), "");
    const name = el("input", { type: "search", placeholder: t("allMeters") });
    const place = el("div", { class: "stack" });
    const pathOf = () => `report?${new URLSearchParams({ from: from.value, to: to.value, ...by.value && { by: by.value }, ...name.value && { name: name.value } })}`;
    const show = async () => {
        const path = pathOf();
        const rows = await fetchReport(`${path}&rows=meters`);
        fill(place, ...path === pathOf() ? reportOf(rows) : []);
    };
    const made = form(t("showReport"), show, (submit, outcome) => {
        const file = (/** @type {string} */ format) => actionButton(t("downloadAs", named("format", format)), outcome, async () => {
            if (!made.reportValidity())
                return;
            // A spreadsheet in this language reads a point as a date or as thousands.
            await download(`${pathOf()}&format=${format}${format === "csv" && language !== "en" ? "&decimal=comma" : ""}`);
            await show();
        });
        return [el("div", { class: "row fields" }, field(t("period"), period), field(t("firstDay"), from), field(t("lastDay"), to), field(t("rowsFor"), by), field(t("nameHas"), name)),
            el("div", { class: "row" }, submit, file("xlsx"), file("csv")), outcome];
    });
    // Figures must not stand under another period than their own.
    made.addEventListener("input", () => fill(place));
    return card(t("report"), quiet(t("reportHelp")), made, place);
}

/** @type {import("./main.js").View} */
export function showBilling(root, signal, query) {
    const cards = [reportCard(), monthlyCard(signal, query)];
    fill(root, el("h1", {}, t("billing")), ...query.has("name") || query.has("meter") ? cards.reverse() : cards);
}
