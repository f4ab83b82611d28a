// Keeps a view up to date, and says so when it cannot: an old value must not look fresh.
import { ApiError } from "./api.js";
import { el } from "./dom.js";
import { t } from "./language.js";

export const offlineNotice = el("div", { class: "notice bad offline", role: "alert", hidden: true });

const OVERDUE_MS = 8000;

/** @type {Set<object>} */
const failing = new Set();

/**
 * @param {object} poller
 * @param {boolean} fails
 */
function note(poller, fails) {
    if (fails)
        failing.add(poller);
    else
        failing.delete(poller);
    offlineNotice.hidden = failing.size === 0;
    offlineNotice.textContent = failing.size > 0 ? t("offline") : "";
}

/**
 * Runs `update` now, and again and again until the view is left. It rests while the page is hidden, and the longer,
 * the longer the appliance took.
 * @param {AbortSignal} signal
 * @param {number | (() => number)} rest
 * @param {() => Promise<unknown>} update
 * @returns {() => Promise<void>} Runs it at once.
 */
export function keepFresh(signal, rest, update) {
    let timer = 0;
    let running = Promise.resolve();
    const once = async () => {
        clearTimeout(timer);
        if (signal.aborted)
            return;
        const start = performance.now();
        let failed = false;
        const overdue = setTimeout(() => note(once, !signal.aborted), OVERDUE_MS);
        try {
            await update();
        } catch (error) {
            failed = true;
            if (!(error instanceof ApiError))
                reportError(error);
        }
        clearTimeout(overdue);
        note(once, failed && !signal.aborted);
        const pauseMs = typeof rest === "number" ? rest : rest();
        const pause = failed ? 2000 : Math.max(pauseMs, 20 * (performance.now() - start));
        timer = setTimeout(() => document.hidden || run(), Math.min(pause, Math.max(pauseMs, 60_000)));
    };
    const run = () => running = running.then(once);
    document.addEventListener("visibilitychange", () => document.hidden || run(), { signal });
    signal.addEventListener("abort", () => note(once, false));
    run();
    return run;
}
