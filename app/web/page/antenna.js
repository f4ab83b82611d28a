// The weakest meters, live, to watch while an antenna is moved.
import { el, fill, refresh } from "./dom.js";
import { WEAK_DBM, ageText, numberText, signalText } from "./format.js";
import { t } from "./language.js";
import { keepFresh } from "./live.js";
import { fetchOrder, fetchRows, linkTo } from "./meter_list.js";
import { card, choice, field, loading, quiet, table } from "./widgets.js";

const WEAKEST = 20;

/**
 * @param {import("./meter_list.js").Row} row
 * @param {string} radio Empty for the one that hears it best.
 */
function cellsOf(row, radio) {
    const link = row.heard_by.find((one) => !radio || one.radio === radio);
    const rssi = link ? link.rssi : row.rssi;
    const others = row.heard_by.filter((one) => one !== link).map((one) => `${one.radio} ${signalText(one.rssi)}`);
    return [
        linkTo(row),
        el("div", { class: "gauge" }, el("span", { class: rssi !== null && rssi < WEAK_DBM && "weak" }, signalText(rssi)),
            rssi !== null && el("meter", { min: -115, max: -50, low: WEAK_DBM - 0.5, optimum: -50, value: rssi, "aria-label": t("signal") })),
        ageText(link ? link.last_heard_s : row.last_heard_s),
        el("div", {}, link?.radio, others.length > 0 && el("small", { class: "quiet line" }, others.join(" · "))),
    ];
}

/** @type {import("./main.js").View} */
export function showAntenna(root, signal) {
    const [weakest, radios] = [loading(), loading()];
    const radio = choice([["", t("bestRadio")]], "", { change: () => update() });
    const weakestCard = card(t("weakestMeters"), quiet(t("antennaHelp", signalText(WEAK_DBM))), el("div", { class: "row" }, field(t("radio"), radio)), weakest);
    weakestCard.classList.add("tall");
    fill(root, el("h1", {}, t("placeAntenna")), weakestCard, card(t("radios"), radios));
    const update = keepFresh(signal, 3000, async () => {
        const chosen = radio.value;
        const order = await fetchOrder({ sort: "signal", radio: chosen, most: WEAKEST });
        const rows = (await fetchRows(order.meters, "rssi,heard_by,last_heard_s")).filter((row) => row.last_heard_s !== null);
        refresh(radio, el("option", { value: "" }, t("bestRadio")), ...order.radios.map(({ radio: value }) => el("option", { value }, value)));
        refresh(weakest, rows.length === 0 ? quiet(t("noneHeard"))
            : table(t("weakestMeters"), [[t("meter"), ""], [t("signal"), ""], [t("age"), "number"], [t("heardBy"), "wide"]], rows.map((row) => cellsOf(row, chosen))),
        el("p", {}, el("a", { href: "#/meters?show=not-heard" }, `${t("seeUnheard")}\u00a0→`)));
        refresh(radios, order.radios.length === 0 ? quiet(t("noneHeard"))
            : table(t("radios"), [[t("radio"), "breaks"], [t("hears"), "number"], [t("hearsBest"), "number"], [t("hearsAlone"), "number"]],
                order.radios.map((one) => [one.radio, ...[one.hears, one.hears_best, one.hears_alone].map(numberText)])));
    });
}
