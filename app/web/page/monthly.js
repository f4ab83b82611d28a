// A name's or a meter's consumption by month, beside the year before.
import { ask } from "./api.js";
import { el, fill, refresh } from "./dom.js";
import { mediumText, numberText } from "./format.js";
import { language, t } from "./language.js";
import { fetchOrder, fetchRows } from "./meter_list.js";
import { plotPlace } from "./plots.js";
import { vocabulary } from "./vocabulary.js";
import { card, choice, field, form, newId, quiet, table } from "./widgets.js";

/** @typedef {import("./types.js").ReportRow} ReportRow */

const MONTHS = Array.from({ length: 12 }, (_, index) => new Date(Date.UTC(2001, index, 1)));

/**
 * @param {Date} month
 * @param {"short" | "long"} length
 */
const monthText = (month, length) => month.toLocaleDateString(language, { month: length, timeZone: "UTC" });

/**
 * Its numbers stay text, with every digit that the meter has.
 * @param {string} path
 * @returns {Promise<ReportRow[]>}
 */
export async function fetchReport(path) {
    const text = await (await ask("GET", path)).content.text();
    return JSON.parse(text.replace(/,"(start|end|consumption)":(-?[\d.]+)/g, ',"$1":"$2"'));
}

/** @param {ReportRow} row */
export function unitOf({ unit, quantity }) {
    return unit ?? (quantity === "units" ? t("units") : "");
}

/**
 * One for each medium and total. A successor may call its medium by another name, and goes on where the other ends.
 * @param {ReportRow[]} rows
 */
function seriesIn(rows) {
    /** @type {ReportRow[][]} */
    const all = [];
    for (const row of rows.filter(({ quantity }) => quantity !== null)) {
        const open = all.filter((series) => series[0].quantity === row.quantity && series[0].unit === row.unit && series[series.length - 1].from !== row.from);
        const series = open.find((one) => one[one.length - 1].medium === row.medium) ?? open.find((one) => (one[one.length - 1].meters ?? 1) > 1
            && !rows.some((other) => other.from === row.from && other.medium === one[one.length - 1].medium));
        (series ?? all[all.push([]) - 1]).push(row);
    }
    return all;
}

/**
 * @param {ReportRow[]} series
 * @param {number} year
 * @param {AbortSignal} signal
 */
function seriesPart(series, year, signal) {
    const rowOf = (/** @type {number} */ of, /** @type {Date} */ month) => series.find(({ from }) => from.startsWith(`${of}${month.toISOString().slice(4, 7)}`));
    const isOpen = (/** @type {ReportRow | undefined} */ row) => row !== undefined && new Date(Date.parse(row.to) + 86_400_000).getUTCDate() !== 1;
    const amountOf = (/** @type {ReportRow | undefined} */ row) => row?.consumption ?? null;
    const textOf = (/** @type {ReportRow | undefined} */ row) => !row ? "" : amountOf(row) === null ? t("incomplete") : numberText(amountOf(row) ?? "") + (isOpen(row) ? " *" : "");
    const heightOf = (/** @type {ReportRow | undefined} */ row) => amountOf(row) === null ? null : Number(amountOf(row));
    const last = series[series.length - 1];
    const title = `${mediumText(last.medium)} · ${vocabulary.quantities[last.quantity ?? ""].label} (${unitOf(last)})`;
    const plot = plotPlace(signal);
    const points = MONTHS.map((month) => ({
        value: heightOf(rowOf(year, month)), before: heightOf(rowOf(year - 1, month)), isPartial: isOpen(rowOf(year, month)), label: monthText(month, "short"),
        tip: `${monthText(month, "long")} ${year}: ${textOf(rowOf(year, month))}; ${year - 1}: ${textOf(rowOf(year - 1, month))}`,
    }));
    const node = el("div", { class: "stack tight tall" },
        el("div", { class: "row apart" }, el("h3", {}, title),
            el("p", { class: "row small" }, el("span", { class: "state" }, String(year - 1)), el("span", { class: "state present" }, String(year)))),
        plot.node,
        table(title, [[t("month"), ""], [String(year - 1), "number"], [String(year), "number"]],
            MONTHS.filter((month) => rowOf(year, month) ?? rowOf(year - 1, month)).map((month) => [monthText(month, "long"), textOf(rowOf(year - 1, month)), textOf(rowOf(year, month))])),
        series.some(isOpen) && el("small", { class: "quiet" }, t("monthNotOver")));
    return { node, draw: () => plot.show(points.some(({ value, before }) => (value ?? before) !== null) ? { summary: title, points, height: 200 } : null) };
}

/**
 * @param {AbortSignal} signal
 * @param {URLSearchParams} query
 */
export function monthlyCard(signal, query) {
    const offers = el("datalist", { id: newId() });
    const who = el("input", { required: true, list: offers.id, autocomplete: "off", placeholder: t("nameOrId"), value: query.get("name") ?? query.get("meter") ?? "" });
    const thisYear = new Date().getFullYear();
    const year = choice([0, 1, 2, 3, 4].map((back) => [String(thisYear - back), String(thisYear - back)]), String(thisYear));
    const place = el("div", { class: "stack" });
    const offer = async () => {
        const rows = await fetchRows((await fetchOrder({ search: who.value, most: 20 })).meters, "slot");
        refresh(offers, ...[...new Set(rows.map((row) => row.name || row.address))].map((value) => el("option", { value })));
    };
    let timer = 0;
    for (const kind of ["focus", "input"]) {
        who.addEventListener(kind, () => {
            clearTimeout(timer);
            timer = setTimeout(() => offer().catch(() => fill(offers)), 200);
        });
    }

    const show = async () => {
        fill(place);
        const asked = who.value.trim();
        const period = `report?from=${Number(year.value) - 1}-01-01&to=${year.value}-12-31&by=month`;
        let rows = await fetchReport(`${period}&rows=names&exact_name=${encodeURIComponent(asked)}`);
        if (rows.length === 0 && /^[0-9A-F]{8}(\.|$)/i.test(asked))
            rows = await fetchReport(`${period}&rows=names&meter=${encodeURIComponent(asked)}`);
        // The appliance takes capitals for small letters, but such names may be of two flats.
        const name = rows.find((row) => row.name === asked)?.name ?? rows[0]?.name;
        rows = rows.filter((row) => row.name === name);
        if (name?.toLowerCase() === asked.toLowerCase())
            who.value = name;
        const parts = seriesIn(rows).map((series) => seriesPart(series, Number(year.value), signal));
        fill(place, ...parts.map(({ node }) => node), quiet(t(parts.length > 0 ? "incompleteMonths" : "noMonths")));
        parts.forEach(({ draw }) => draw());
    };
    const whoField = field(t("nameOrMeter"), who);
    whoField.classList.add("grow");
    const made = form(t("show"), show, (submit, outcome) => [el("div", { class: "row fields" }, whoField, field(t("year"), year), submit), offers, outcome]);
    if (who.value)
        setTimeout(() => made.requestSubmit());
    return card(t("monthlyUse"), quiet(t("monthlyHelp")), made, place);
}
