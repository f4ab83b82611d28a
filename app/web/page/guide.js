// From a new unit to the handover, a step at a time. Each step is made of the other views' cards.
import { get } from "./api.js";
import { clockCard } from "./clock.js";
import { installationCard, strangersCard } from "./commissioning.js";
import { connectionCards } from "./connections.js";
import { el, fill, refresh } from "./dom.js";
import { backupCard, handoverCard } from "./files.js";
import { findingsPlace } from "./findings.js";
import { importCard } from "./import.js";
import { named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { tiles } from "./overview.js";
import { schedulesCard } from "./schedules.js";
import { quiet } from "./widgets.js";

/** @typedef {import("./types.js").Status} Status */

/** @type {Record<string, (status: Status) => boolean>} */
const IS_DONE = {
    radio: (status) => status.radios.some(({ telegrams }) => telegrams > 0),
    master: (status) => status.ports.some(({ requests }) => requests > 0),
    keys: ({ meters }) => meters.installed + meters.expected > 0,
    wait: ({ meters }) => meters.installed > 0 && meters.expected === 0,
    check: ({ meters }) => meters.installed > 0 && meters.readable === meters.installed + meters.expected,
    handover: () => false,
};
const STEPS = Object.keys(IS_DONE);

/** @type {import("./main.js").View} */
export function showGuide(root, signal, query) {
    const index = Math.max(0, STEPS.indexOf(query.get("step") ?? ""));
    const steps = el("ol", { class: "steps" });
    const counts = el("div", { class: "tiles" });
    const clock = clockCard();
    const cards = [
        () => [...connectionCards(signal, ["radio"]), clock.node],
        () => connectionCards(signal, ["slave", "modbus", "broker"]),
        () => [importCard()],
        () => [counts, el("p", {}, el("a", { href: "#/antenna" }, `${t("placeAntenna")}\u00a0→`)), strangersCard(signal), installationCard(signal)],
        () => [counts, findingsPlace(signal)],
        () => [el("div", { class: "pair" }, handoverCard(), backupCard()), schedulesCard(signal)],
    ][index]();
    const linkTo = (/** @type {string} */ step) => `#/guide?step=${step}`;
    const next = STEPS[index + 1];
    fill(root, el("h1", {}, t("guide")), steps, quiet(named("stepHelp", STEPS[index])), ...cards, el("div", { class: "row actions" },
        index > 0 && el("a", { class: "button", href: linkTo(STEPS[index - 1]) }, t("back")),
        el("a", { class: "button primary", href: next ? linkTo(next) : "#/" }, next ? t("nextStep", named("step", next)) : t("finish"))));
    keepFresh(signal, 3000, async () => {
        /** @type {Status} */
        const status = await get("status");
        refresh(steps, ...STEPS.map((step, place) => el("li", {}, el("a", { href: linkTo(step), "aria-current": place === index && "step" },
            el("span", { class: IS_DONE[step](status) && "done" }, IS_DONE[step](status) ? "✓" : String(place + 1)), named("step", step)))));
        refresh(counts, ...tiles(status));
        clock.show(status);
    });
}
