// A meter's past: what was used each day, and how well it was heard.
import { ApiError, get, meterPath } from "./api.js";
import { el, refresh } from "./dom.js";
import { WEAK_DBM, signalText, timeText, valueText } from "./format.js";
import { language, t } from "./language.js";
import { keepFresh } from "./live.js";
import { plotPlace } from "./plots.js";
import { card, choice, errorNotice, quiet, table } from "./widgets.js";

/** @typedef {import("./types.js").Day} Day */
/** @typedef {import("./types.js").Period} Period */

const DAY_MS = 86_400_000;
const PERIOD_S = 900;
const PERIODS = 96;
const shortDate = new Intl.DateTimeFormat(language === "en" ? "en-GB" : language, { day: "numeric", month: "short", timeZone: "UTC" });

/** @param {Day} day */
function usedText(day) {
    return day.exact_consumption === null ? "–" : valueText(day.quantity, day.exact_consumption);
}

/**
 * Up to today, so that a meter that has fallen silent shows as a gap.
 * @param {Day[]} days
 * @param {number} count
 */
function consumptionPoints(days, count) {
    const byDate = new Map(days.map((day) => [day.date, day]));
    const newest = days[days.length - 1];
    const zone = Date.parse(newest.received_at.slice(0, 19) + "Z") - Date.parse(newest.received_at);
    const today = Math.max(Date.parse(newest.date), Math.floor((Date.now() + zone) / DAY_MS) * DAY_MS);
    return Array.from({ length: count }, (_, index) => {
        const time = new Date(today - (count - 1 - index) * DAY_MS);
        const date = time.toISOString().slice(0, 10);
        const day = byDate.get(date);
        return {
            value: day?.consumption ?? null, label: shortDate.format(time), isPartial: index === count - 1,
            tip: `${date}: ${day?.consumption == null ? t("unknown") : usedText(day)}`,
        };
    });
}

/**
 * @param {string} address
 * @param {AbortSignal} signal
 */
export function consumptionCard(address, signal) {
    /** @type {Day[]} */
    let days = [];
    const plot = plotPlace(signal);
    const caption = el("div", { class: "small" }, quiet(t("loading")));
    const rows = el("div");
    const details = el("details", { hidden: true }, el("summary", {}, t("dailyReadings")), rows);
    const span = choice([30, 90, 365, 760].map((count) => [String(count), t("lastDays", count)]), "30",
        { "aria-label": t("period"), change: show });

    function show() {
        const hasUse = days.some((day) => day.consumption !== null);
        const unit = days[0]?.unit || t("units");
        plot.show(hasUse ? { summary: t("consumption"), points: consumptionPoints(days, Number(span.value)), height: 200 } : null);
        refresh(caption, quiet(hasUse ? t("consumptionHelp", unit) : t("noHistory")));
        span.hidden = !hasUse;
        details.hidden = days.length === 0;
        refresh(rows, table(t("dailyReadings"), [[t("received"), ""], [t("reading"), "number"], [t("used"), "number"]],
            days.map((day) => [timeText(day.received_at), valueText(day.quantity, day.exact_total), usedText(day)]).reverse()));
    }

    const update = keepFresh(signal, 5000, async () => {
        try {
            days = await get(`${meterPath(address)}/history`);
            show();
        } catch (error) {
            if (!(error instanceof ApiError) || error.status === 0)
                throw error;
            refresh(caption, errorNotice(error));
        }
    });
    const node = el("section", { class: "card stack" },
        el("div", { class: "row apart" }, el("h2", {}, t("consumption")), span), plot.node, caption, details);
    return { node, update };
}

/**
 * @param {Period[]} periods
 * @param {(period: Period) => ?number} valueOf
 */
function receptionPoints(periods, valueOf) {
    return Array.from({ length: PERIODS }, (_, index) => {
        const ago = PERIODS - 1 - index;
        const period = periods.find(({ age_s: age }) => Math.floor(age / PERIOD_S) === ago);
        const hours = ago * PERIOD_S / 3600;
        return {
            value: period ? valueOf(period) : null, isPartial: ago === 0,
            label: hours % 4 === 0 && ago > 0 ? `−${hours} h` : undefined,
            tip: period ? `${t("telegramCount", period.telegrams)} · ${signalText(period.rssi)}` : t("unknown"),
        };
    });
}

/**
 * @param {string} address
 * @param {AbortSignal} signal
 * @param {HTMLElement} latest Tells of the last telegram.
 */
export function receptionCard(address, signal, latest) {
    const [strength, count] = [plotPlace(signal), plotPlace(signal)];
    const strengthTitle = el("p", { class: "small" }, t("signalPlot", signalText(WEAK_DBM)));
    keepFresh(signal, 5000, async () => {
        /** @type {Period[]} */
        const periods = await get(`${meterPath(address)}/reception`);
        strengthTitle.hidden = periods.every(({ rssi }) => rssi === null);
        strength.show(strengthTitle.hidden ? null
            : { summary: t("signal"), points: receptionPoints(periods, ({ rssi }) => rssi), height: 130, limit: WEAK_DBM });
        count.show({ summary: t("telegramsPlot"), points: receptionPoints(periods, ({ telegrams }) => telegrams), height: 110 });
    });
    return card(t("reception"), el("div", { class: "stack tight" },
        latest, strengthTitle, strength.node, el("p", { class: "small" }, t("telegramsPlot")), count.node),
    el("p", { class: "quiet small" }, t("receptionHelp")));
}
