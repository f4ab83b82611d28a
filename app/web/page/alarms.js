// The building's alarms: those of now, and their log.
import { el, fill, refresh } from "./dom.js";
import { ageText, badge, numberText, timeText } from "./format.js";
import { t } from "./language.js";
import { keepFresh } from "./live.js";
import { MOST_AT_ONCE, fetchOrder, fetchRows, linkTo } from "./meter_list.js";
import { vocabulary } from "./vocabulary.js";
import { loading, quiet, table } from "./widgets.js";

const MOST_ON_OVERVIEW = 10;

/** @param {?string} time */
const when = (time) => time ? timeText(time).slice(0, 16) : "–";

/**
 * @param {import("./types.js").Meter} meter
 * @param {import("./types.js").Meter["alarm_log"][0]} spell
 */
export function spellCells(meter, { alarm, ended, start, end, times }) {
    return [badge(ended ? "" : "bad", vocabulary.alarms[alarm] + (times > 1 ? ` (${numberText(times)}×)` : "")), when(start),
        ended ? when(end) : t(meter.alarms.length > 0 ? "goesOn" : "notHeardSince")];
}

/** @type {[string, string][]} */
export const SPELL_COLUMNS = [[t("alarm"), ""], [t("alarmStart"), ""], [t("alarmEnd"), ""]];

/** @param {AbortSignal} signal */
export function alarmsCard(signal) {
    const place = el("div", { class: "stack" });
    keepFresh(signal, 5000, async () => {
        const { total, matching, meters } = await fetchOrder({ show: "alarm", sort: "alarm", most: MOST_ON_OVERVIEW });
        const rows = await fetchRows(meters, "alarms,alarm_log");
        const itemOf = (/** @type {typeof rows[0]} */ row) => el("li", { class: "row apart" }, linkTo(row),
            el("span", {}, ...row.alarm_log.filter(({ ended }) => !ended).map(({ alarm, start, age_s: age }) => el("div", {},
                badge("bad", vocabulary.alarms[alarm]), el("span", { class: "quiet" }, start && ` ${t("sinceTime", when(start))}`, age !== null && ` (${ageText(age)})`)))));
        refresh(place, total > 0 && el("section", { class: matching > 0 ? "card stack alarming" : "card stack" },
            el("div", { class: "row apart" }, el("h2", {}, matching > 0 ? t("metersWithAlarm", numberText(matching)) : badge("good", t("noAlarm"))),
                el("a", { href: "#/alarms" }, `${t("alarmLog")}\u00a0→`)),
            matching > 0 && el("ul", { class: "divided" }, ...rows.map(itemOf),
                matching > rows.length && el("li", {}, el("a", { href: "#/meters?show=alarm" }, t("andMore", numberText(matching - rows.length)))))));
    });
    return place;
}

/** @type {import("./main.js").View} */
export function showAlarmLog(root, signal) {
    const place = loading();
    fill(root, el("h1", {}, t("alarmLog")), el("section", { class: "card tall" }, place));
    keepFresh(signal, 10_000, async () => {
        const { matching, meters } = await fetchOrder({ show: "alarm-log", sort: "alarm", most: MOST_AT_ONCE });
        const spells = (await fetchRows(meters, "alarms,alarm_log")).flatMap((row) => row.alarm_log.map((spell) => ({ row, spell })))
            .sort((left, right) => (left.spell.age_s ?? Infinity) - (right.spell.age_s ?? Infinity));
        refresh(place, spells.length === 0 ? quiet(t("noAlarmYet"))
            : table(t("alarmLog"), [[t("meter"), ""], ...SPELL_COLUMNS], spells.map(({ row, spell }) => [linkTo(row), ...spellCells(row, spell)])),
        matching > meters.length && quiet(t("olderAlarms", numberText(matching - meters.length))));
    });
}
