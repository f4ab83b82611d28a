// The live table. Only the rows in sight are elements, and only those are fetched every few seconds.
import { el, fill, refresh } from "./dom.js";
import { ageText, idText, mediumText, meterLink, numberText, signalText, stateBadge, stateOf, totalOf, valueText } from "./format.js";
import { t } from "./language.js";
import { keepFresh } from "./live.js";
import { FILTERS, ageOf, fetchRows, isWeak, select } from "./meter_list.js";
import { button, choice, field, quiet } from "./widgets.js";

/** @typedef {import("./meter_list.js").Row} Row */

const ROW_HEIGHT = 56;
const SPARE_ROWS = 10;
const MOST_ROWS = 100;

/** It outlasts the view, for whoever comes back from a meter. @type {import("./meter_list.js").Selection} */
const selection = { search: "", show: "", medium: "", sort: "meter", descending: false };
let lastScroll = 0;

/** @type {[string, string, string][]} */
const COLUMNS = [
    ["meter", t("meter"), ""], ["medium", t("medium"), "wide"], ["value", t("value"), "number"],
    ["age", t("age"), "number wide"], ["signal", t("signal"), "number wide"], ["state", t("state"), "wide"],
];

/** @param {Row} row */
function cellsOf(row) {
    const total = totalOf(row);
    const age = ageText(ageOf(row));
    const contents = [
        [el("a", { href: meterLink(row.address) }, row.name || idText(row)),
            row.name && el("small", { class: "quiet" }, idText(row)),
            !row.name && el("small", { class: "quiet phone" }, mediumText(row.medium_name))],
        [mediumText(row.medium_name) || "–"],
        [total ? valueText(total.quantity, total.exact) : "–",
            el("small", { class: "quiet phone" }, stateOf(row) === "good" ? `${age} · ${signalText(row.rssi)}` : stateBadge(row))],
        [age],
        [el("span", { class: isWeak(row) && "weak" }, signalText(row.rssi))],
        [stateBadge(row)],
    ];
    return contents.map((children, index) => el("td", { class: COLUMNS[index][2] }, ...children));
}

class RowsInSight {
    /** @type {Row[]} */
    rows = [];
    /** @type {Map<string, HTMLElement>} */
    elements = new Map();
    above = el("tr", { "aria-hidden": "true" });
    below = el("tr", { "aria-hidden": "true" });
    body = el("tbody", {}, this.above, this.below);

    /** @returns {[number, Row[]]} */
    window() {
        const hidden = Math.floor(-this.body.getBoundingClientRect().top / ROW_HEIGHT);
        const count = Math.min(Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS, MOST_ROWS);
        const first = Math.max(0, Math.min(hidden - SPARE_ROWS, this.rows.length - count));
        return [first, this.rows.slice(first, first + count)];
    }

    draw() {
        const [first, rows] = this.window();
        const wanted = new Set(rows.map((row) => row.address));
        for (const [address, element] of this.elements) {
            if (!wanted.has(address)) {
                element.remove();
                this.elements.delete(address);
            }
        }
        // A row that stays is not moved, so it keeps the focus.
        /** @type {HTMLElement} */
        let previous = this.above;
        rows.forEach((row, index) => {
            const element = this.elements.get(row.address) ?? el("tr", { click: () => location.assign(meterLink(row.address)) });
            this.elements.set(row.address, element);
            element.setAttribute("aria-rowindex", String(first + index + 2));
            refresh(element, ...cellsOf(row));
            if (previous.nextSibling !== element)
                previous.after(element);
            previous = element;
        });
        this.above.style.height = `${first * ROW_HEIGHT}px`;
        this.below.style.height = `${(this.rows.length - first - rows.length) * ROW_HEIGHT}px`;
    }

    async update() {
        const [, rows] = this.window();
        const fresh = rows.length > 0 ? await fetchRows(rows.map((row) => row.address)) : [];
        for (const row of rows)
            Object.assign(row, fresh.find(({ address }) => address === row.address));
        this.draw();
    }
}

/** @param {() => void} changed */
function headings(changed) {
    const cells = COLUMNS.map(([name, label, style]) => el("th", { class: style, scope: "col" }, button(label, () => {
        selection.descending = selection.sort === name && !selection.descending;
        selection.sort = name;
        mark();
        changed();
    })));
    const mark = () => cells.forEach((cell, index) => COLUMNS[index][0] === selection.sort
        ? cell.setAttribute("aria-sort", selection.descending ? "descending" : "ascending")
        : cell.removeAttribute("aria-sort"));
    mark();
    return el("thead", {}, el("tr", { "aria-rowindex": 1 }, ...cells));
}

/** @type {import("./main.js").View} */
export function showMeters(root, signal, query) {
    const asked = query.get("show");
    if (asked !== null && Object.hasOwn(FILTERS, asked)) {
        Object.assign(selection, { search: "", medium: "", show: asked });
        lastScroll = 0;
        history.replaceState(null, "", "#/meters");
    }
    /** @type {?Row[]} */
    let all = null;
    const sight = new RowsInSight();
    const count = el("p", { class: "quiet", role: "status" });
    const empty = el("div", { class: "stack empty" }, quiet(t("loading")));
    const search = el("input", { type: "search", value: selection.search, placeholder: t("nameOrId") });
    const show = choice(Object.entries(FILTERS).map(([name, [label]]) => [name, label]), selection.show);
    const medium = choice([["", t("allMedia")]], "");
    const table = el("table", { class: "meters", "aria-label": t("meters") }, headings(apply), sight.body);
    const searchField = field(t("search"), search);
    searchField.classList.add("grow");

    function apply() {
        if (all === null)
            return;
        sight.rows = select(all, selection);
        table.setAttribute("aria-rowcount", String(sight.rows.length + 1));
        refresh(count, sight.rows.length === all.length ? t("meterCount", numberText(all.length))
            : t("someOfAll", numberText(sight.rows.length), numberText(all.length)));
        empty.hidden = sight.rows.length > 0;
        refresh(empty, quiet(t(all.length > 0 ? "noMatch" : "noMetersHelp")),
            all.length === 0 && el("a", { class: "button primary", href: "#/commissioning" }, t("addMeters")));
        sight.draw();
    }

    const filters = el("div", { class: "row fields" }, searchField, field(t("state"), show), field(t("medium"), medium));
    filters.addEventListener("input", () => {
        Object.assign(selection, { search: search.value, show: show.value, medium: medium.value });
        apply();
    });
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("meters")), count), filters,
        el("div", { class: "card flush" }, table, empty));

    addEventListener("scroll", () => {
        lastScroll = all === null ? lastScroll : scrollY;
        sight.draw();
    }, { signal });
    addEventListener("resize", () => sight.draw(), { signal });
    keepFresh(signal, 2000, () => sight.update());
    keepFresh(signal, 6000, async () => {
        const isFirst = all === null;
        all = await fetchRows();
        const media = [...new Set([selection.medium, ...all.map((row) => row.medium_name ?? "")])].filter(Boolean).sort();
        refresh(medium, el("option", { value: "" }, t("allMedia")), ...media.map((value) => el("option", { value }, mediumText(value))));
        medium.value = selection.medium;
        apply();
        if (isFirst && !signal.aborted)
            scrollTo(0, lastScroll);
    });
}
