// The live table. Only the rows in sight are elements, and only those are fetched every few seconds.
import { el, fill, refresh } from "./dom.js";
import { WEAK_DBM, ageText, idText, mediumText, meterLink, numberText, signalText, stateBadge, stateOf, totalOf, valueText } from "./format.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { MOST_AT_ONCE, STATE_FIELDS, fetchOrder, fetchRows, linkTo } from "./meter_list.js";
import { Selection } from "./meter_selection.js";
import { button, choice, field, quiet } from "./widgets.js";

/** @typedef {import("./meter_list.js").Row} Row */

const ROW_HEIGHT = 56;
const SPARE_ROWS = 10;

/** It outlasts the view, for whoever comes back from a meter. */
const query = { search: "", show: "", medium: "", sort: "meter", descending: false };
let lastScroll = 0;

/** @type {[string, string][]} */
const FILTERS = [
    ["", t("allStates")], ["attention", t("needsAttention")], ["alarm", t("alarms")], ["values", t("giveValues")],
    ["no-values", t("giveNoValues")], ["key", t("needKey")], ["not-heard", named("state", "not-heard")],
    ["too-old", named("state", "too-old")], ["not-readable", named("state", "not-readable")], ["weak", t("weakSignal")],
];

/** @type {[string, string, string][]} */
const COLUMNS = [
    ["meter", t("meter"), ""], ["medium", t("medium"), "wide"], ["value", t("value"), "number"],
    ["age", t("age"), "number wide"], ["signal", t("signal"), "number wide"], ["state", t("state"), "wide"],
];

/**
 * @param {Row} row
 * @returns {import("./dom.js").Child[][]}
 */
function contentsOf(row) {
    const total = totalOf(row);
    const seconds = row.value_age_s ?? row.age_s;
    const age = ageText(seconds === null ? null : seconds + (Date.now() - row.fetchedAt) / 1000);
    const isFine = stateOf(row) === "good" && row.alarms.length === 0;
    return [
        [linkTo(row), row.name && el("small", { class: "quiet" }, idText(row)),
            !row.name && el("small", { class: "quiet phone" }, mediumText(row.medium_name))],
        [mediumText(row.medium_name) || "–"],
        [total ? valueText(total.quantity, total.exact) : "–",
            el("small", { class: "quiet phone" }, isFine ? `${age} · ${signalText(row.rssi)}` : stateBadge(row))],
        [age],
        [el("span", { class: row.rssi !== null && row.rssi < WEAK_DBM && "weak" }, signalText(row.rssi))],
        [stateBadge(row)],
    ];
}

class RowsInSight {
    /** @type {string[]} */
    order = [];
    /** @type {Map<string, Row>} */
    rows = new Map();
    /** @type {Map<string, HTMLElement>} */
    elements = new Map();
    above = el("tr", { "aria-hidden": "true" });
    below = el("tr", { "aria-hidden": "true" });
    body = el("tbody", {}, this.above, this.below);

    /** @param {Selection} selection */
    constructor(selection) {
        this.selection = selection;
    }

    /** @returns {[number, string[]]} */
    window() {
        const hidden = Math.floor(-this.body.getBoundingClientRect().top / ROW_HEIGHT);
        const count = Math.min(Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS, MOST_AT_ONCE);
        const first = Math.max(0, Math.min(hidden - SPARE_ROWS, this.order.length - count));
        return [first, this.order.slice(first, first + count)];
    }

    /** @param {string} address */
    newRow(address) {
        const click = (/** @type {MouseEvent} */ { target }) => {
            if (this.selection.bar.hidden)
                return location.assign(meterLink(address));
            if (!(target instanceof HTMLAnchorElement))
                this.selection.toggle(address);
            this.draw();
        };
        return el("tr", { click });
    }

    /**
     * @param {HTMLElement} element
     * @param {string} address
     */
    drawRow(element, address) {
        const row = this.rows.get(address);
        const contents = row ? contentsOf(row) : [[el("a", { href: meterLink(address) }, "…")]];
        const box = !this.selection.bar.hidden && el("input", { type: "checkbox", "aria-label": row?.name || address });
        refresh(element, ...COLUMNS.map(([, , style], index) => el("td", { class: style }, index === 0 && box, ...contents[index] ?? [])));
        Object.assign(element.querySelector("input") ?? {}, { checked: this.selection.chosen.has(address) });
    }

    draw() {
        const [first, addresses] = this.window();
        for (const [address, element] of this.elements) {
            if (!addresses.includes(address)) {
                element.remove();
                this.elements.delete(address);
            }
        }
        // A row that stays is not moved, so it keeps the focus.
        /** @type {HTMLElement} */
        let previous = this.above;
        addresses.forEach((address, index) => {
            const element = this.elements.get(address) ?? this.newRow(address);
            this.elements.set(address, element);
            element.setAttribute("aria-rowindex", String(first + index + 2));
            this.drawRow(element, address);
            if (previous.nextSibling !== element)
                previous.after(element);
            previous = element;
        });
        this.above.style.height = `${first * ROW_HEIGHT}px`;
        this.below.style.height = `${(this.order.length - first - addresses.length) * ROW_HEIGHT}px`;
    }

    lacksRows() {
        return this.window()[1].some((address) => !this.rows.has(address));
    }

    async update() {
        this.rows = new Map((await fetchRows(this.window()[1], STATE_FIELDS)).map((row) => [row.address, row]));
        this.draw();
    }
}

/** @param {() => void} changed */
function headings(changed) {
    const cells = COLUMNS.map(([name, label, style]) => el("th", { class: style, scope: "col" }, button(label, () => {
        query.descending = query.sort === name && !query.descending;
        query.sort = name;
        mark();
        changed();
    })));
    const mark = () => cells.forEach((cell, index) => COLUMNS[index][0] === query.sort
        ? cell.setAttribute("aria-sort", query.descending ? "descending" : "ascending")
        : cell.removeAttribute("aria-sort"));
    mark();
    return el("thead", {}, el("tr", { "aria-rowindex": 1 }, ...cells));
}

/**
 * Runs `action` once after a burst of calls.
 * @param {() => unknown} action
 */
function soon(action) {
    let timer = 0;
    return () => {
        timer ||= setTimeout(() => {
            timer = 0;
            action();
        }, 150);
    };
}

/** @type {import("./main.js").View} */
export function showMeters(root, signal, asked) {
    if (FILTERS.some(([name]) => name === asked.get("show"))) {
        Object.assign(query, { search: "", medium: "", show: asked.get("show") });
        lastScroll = 0;
        history.replaceState(null, "", "#/meters");
    }
    let isLoaded = false;
    /** @type {Selection} */
    const selection = new Selection(() => sight.order, () => reorder());
    const sight = new RowsInSight(selection);
    const count = el("p", { class: "quiet", role: "status" });
    const empty = el("div", { class: "stack empty" }, quiet(t("loading")));
    const search = el("input", { type: "search", value: query.search, placeholder: t("nameOrId") });
    const show = choice(FILTERS, query.show);
    const medium = choice([["", t("allMedia")]], "");
    const table = el("table", { class: "meters", "aria-label": t("meters") }, headings(() => reorder()), sight.body);
    const searchField = field(t("search"), search);
    searchField.classList.add("grow");
    const selects = button(t("select"), () => {
        selection.bar.hidden = !selection.bar.hidden;
        selects.setAttribute("aria-pressed", String(!selection.bar.hidden));
        selection.keepOnly([]);
        sight.draw();
    });
    const filters = el("div", { class: "row fields no-print" }, searchField, field(t("state"), show), field(t("medium"), medium), selects);
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("meters")), count), filters,
        el("p", { class: "only-print" }, t("onlyInSight")), el("div", { class: "card flush" }, table, empty), selection.bar);

    const fetchInSight = keepFresh(signal, 3000, () => sight.update());
    // A long list is ordered more seldom, which spares a mobile link.
    const reorder = keepFresh(signal, () => Math.max(5000, 6 * sight.order.length), async () => {
        const { total, meters, media } = await fetchOrder(query);
        sight.order = meters;
        selection.keepOnly(meters);
        refresh(medium, el("option", { value: "" }, t("allMedia")),
            ...[...new Set([...media, query.medium])].filter(Boolean).map((value) => el("option", { value }, mediumText(value))));
        medium.value = query.medium;
        table.setAttribute("aria-rowcount", String(meters.length + 1));
        refresh(count, meters.length === total ? t("meterCount", numberText(total)) : t("someOfAll", numberText(meters.length), numberText(total)));
        empty.hidden = meters.length > 0;
        refresh(empty, quiet(t(total > 0 ? "noMatch" : "noMetersHelp")),
            total === 0 && el("a", { class: "button primary for-admin", href: "#/commissioning" }, t("addMeters")));
        sight.draw();
        if (!isLoaded && !signal.aborted)
            scrollTo(0, lastScroll);
        isLoaded = true;
        if (sight.lacksRows())
            await fetchInSight();
    });
    const [reorderSoon, fetchSoon] = [soon(reorder), soon(() => sight.lacksRows() && fetchInSight())];
    filters.addEventListener("input", () => {
        Object.assign(query, { search: search.value, show: show.value, medium: medium.value });
        reorderSoon();
    });
    const follow = () => {
        lastScroll = isLoaded ? scrollY : lastScroll;
        sight.draw();
        fetchSoon();
    };
    addEventListener("scroll", follow, { signal });
    addEventListener("resize", follow, { signal });
}
