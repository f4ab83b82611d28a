// From an empty list to the handover.
import { get, send } from "./api.js";
import { el, fill, refresh } from "./dom.js";
import { ageText, badge, idText, mediumText, meterLink, numberText, signalText } from "./format.js";
import { backupCard, handoverCard } from "./files.js";
import { importCard } from "./import.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { addMeter } from "./meter_forms.js";
import { actionButton, attempt, button, card, choice, field, form, loading, outcomePlace, quiet, table } from "./widgets.js";

/** @typedef {import("./types.js").Stranger} Stranger */

/** @param {AbortSignal} signal */
export function installationCard(signal) {
    const state = el("p", { role: "status" });
    const outcome = outcomePlace();
    const length = choice([["15", "15 min"], ["60", "1 h"], ["1440", "24 h"], ["", t("untilStopped")]], "60");
    const maker = el("input", { pattern: "[A-Za-z]{3}", placeholder: t("anyMaker"), size: 12, autocapitalize: "characters" });
    /** @type {string[]} */
    let medium = [];
    const start = async () => {
        await send("POST", "installation", {
            ...(length.value ? { minutes: Number(length.value) } : { continuous: true }),
            // The filter is a setting, whose medium stays.
            filter: [maker.value.toUpperCase() || "any", ...medium].join("/"),
        });
        await update();
        stop.focus();
    };
    const starter = form(t("startInstallation"), start, (submit, told) => [
        el("div", { class: "row fields" }, field(t("duration"), length), field(t("onlyMaker"), maker), submit), told]);
    const stop = actionButton(t("stopInstallation"), outcome, async () => {
        await send("DELETE", "installation");
        await update();
        length.focus();
    });
    starter.hidden = stop.hidden = true;

    const update = keepFresh(signal, 2000, async () => {
        /** @type {import("./types.js").Status} */
        const { installation, meters } = await get("status");
        const [savedMaker, ...savedMedium] = installation.filter.split("/");
        maker.defaultValue = savedMaker === "any" ? "" : savedMaker;
        medium = savedMedium;
        const running = installation.continuous ? t("runsUntilStopped") : t("runsFor", installation.minutes_left);
        refresh(state, badge(installation.running ? "good" : "", installation.running ? running : t("installationOff")),
            el("span", { class: "quiet" }, installation.filter !== "any" && ` · ${t("onlyThese", installation.filter)}`,
                ` · ${t("installedCount", numberText(meters.installed))}`));
        starter.hidden = installation.running;
        stop.hidden = !installation.running;
    });
    return card(t("installation"), quiet(t("installationHelp")), el("div", { class: "row apart" }, state, stop), starter, outcome);
}

/** @param {AbortSignal} signal */
export function strangersCard(signal) {
    /** In the order in which they were first shown, so that no row moves under the pointer. @type {Map<string, Stranger>} */
    const shown = new Map();
    /** @type {Set<string>} */
    const added = new Set();
    const place = loading();
    const outcome = outcomePlace();
    const search = el("input", { type: "search", "aria-label": t("search"), placeholder: t("search"), input: draw });

    /** @param {Stranger} one */
    const cellsOf = (one) => [
        el("span", {}, idText(one)), mediumText(one.medium_name), named("stranger", one.status, named("state", "not-readable")),
        signalText(one.rssi), ageText(one.last_heard_s),
        added.has(one.address) ? el("a", { href: meterLink(one.address) }, t("added"))
            : el("button", { type: "button", "data-meter": one.address, "aria-label": `${t("add")} ${idText(one)}` }, t("add")),
    ];
    function draw() {
        const wanted = search.value.trim().toLowerCase();
        const rows = [...shown.values()].filter((one) => `${one.address} ${mediumText(one.medium_name)}`.toLowerCase().includes(wanted));
        search.hidden = shown.size === 0;
        refresh(place, rows.length === 0 ? quiet(t(shown.size === 0 ? "noStrangers" : "noMatch")) : table(t("strangers"),
            [[t("meter"), ""], [t("medium"), ""], [t("telegram"), "wide"], [t("signal"), "number"], [t("age"), "number wide"], [t("add"), "number"]],
            rows.map(cellsOf)));
    }
    place.addEventListener("click", ({ target }) => {
        const meter = target instanceof HTMLElement && target.dataset.meter;
        if (!meter)
            return;
        attempt(target, outcome, async () => {
            await send("POST", "meters", { meter });
            added.add(meter);
            const cell = target.parentElement;
            draw();
            cell?.querySelector("a")?.focus();
        });
    });
    keepFresh(signal, 3000, async () => {
        /** @type {Stranger[]} */
        const heard = await get("heard");
        const present = new Set(heard.map(({ address }) => address));
        for (const address of shown.keys()) {
            if (!present.has(address) && !added.has(address) && !place.querySelector("[aria-disabled]"))
                shown.delete(address);
        }
        heard.forEach((one) => shown.set(one.address, one));
        draw();
    });
    return card(t("strangers"), el("div", { class: "row apart" }, quiet(t("strangersHelp")), search), place, outcome,
        el("div", {}, button(t("addOne"), addMeter)));
}

/** @type {import("./main.js").View} */
export function showCommissioning(root, signal) {
    const link = (/** @type {string} */ view, /** @type {string} */ label) => el("a", { class: "button", href: `#/${view}` }, label);
    fill(root, el("div", { class: "row apart" }, el("h1", {}, t("commissioning")),
        el("div", { class: "row" }, link("guide", t("guide")), link("antenna", t("placeAntenna")))),
    importCard(), installationCard(signal), strangersCard(signal),
        el("div", { class: "pair" }, handoverCard(), backupCard()));
}
