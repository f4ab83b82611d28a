// The unit's time and its zone.
import { send } from "./api.js";
import { el, fill, refresh } from "./dom.js";
import { badge, timeText } from "./format.js";
import { t } from "./language.js";
import { actionButton, card, choice, field, form, notice, outcomePlace } from "./widgets.js";

const BROWSERS_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

export function clockCard() {
    const state = el("div", { class: "stack tight" });
    const outcome = outcomePlace();
    const zone = choice([], "");
    const take = actionButton(t("takeTime"), outcome, async () => {
        show(await send("POST", "clock/confirm", { time: new Date().toISOString() }));
        fill(outcome, notice("good", t("clockWasSet")));
    }, "primary for-admin own-width");
    const save = async (/** @type {HTMLElement} */ told) => {
        await send("PATCH", "settings", { "time-zone": zone.value });
        show(await send("GET", "status"));
        fill(told, notice("good", t("saved")));
    };
    const zoneForm = form(t("setZone"), save, (submit, told) => {
        submit.className = "";
        return [el("div", { class: "row fields" }, field(t("timeZone"), zone), submit), told];
    });
    zoneForm.classList.add("for-admin");
    take.hidden = true;

    /** @param {import("./types.js").Status} status */
    function show({ clock, clock_is_set: isSet, clock_in_doubt: isInDoubt }) {
        const [hours, minutes] = clock.time.slice(-6).split(":").map(Number);
        const differs = 60 * hours + (hours < 0 ? -minutes : minutes) !== -new Date().getTimezoneOffset();
        take.hidden = isSet && !isInDoubt;
        refresh(state, el("p", {}, badge(take.hidden ? "good" : "bad", t("unitsTime", timeText(clock.time).slice(0, 16), clock.zone))),
            !take.hidden && notice("warn", t("clockNotSet", new Date().toLocaleString("sv").slice(0, 16))),
            take.hidden && differs && notice("warn", t("zoneDiffers", BROWSERS_ZONE)));
        if (zone.length === 0) {
            fill(zone, ...[...new Set([clock.zone, BROWSERS_ZONE, ...Intl.supportedValuesOf("timeZone")])].sort().map((value) => el("option", { value }, value)));
            // A unit that nobody has told is on UTC.
            zone.value = clock.zone.includes("UTC") ? BROWSERS_ZONE : clock.zone;
        }
    }
    return { node: card(t("clock"), state, take, outcome, zoneForm), show };
}
