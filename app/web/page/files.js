// The files that leave the appliance, and the backup that comes back.
import { download, get, send, withPassword } from "./api.js";
import { openDialog, passwordInput } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { numberText, timeText } from "./format.js";
import { t } from "./language.js";
import { actionButton, attempt, button, card, facts, field, fileButton, form, notice, outcomePlace, quiet, tick, warningsOf } from "./widgets.js";

const LARGEST_BACKUP_MIB = 128;

/**
 * @typedef {object} Preview
 * @property {?string} serial_number
 * @property {?string} made_at
 * @property {number} lost_meters
 * @property {string[]} lost_names
 * @property {number} lost_keys
 * @property {string[]} lost_connections
 */

export function handoverCard() {
    const outcome = outcomePlace();
    const now = new Date();
    const endOfLastMonth = new Date(Date.UTC(now.getFullYear(), now.getMonth(), 0)).toISOString().slice(0, 10);
    const date = el("input", { type: "date", required: true, value: endOfLastMonth });
    const downloadDay = async (/** @type {HTMLElement} */ told) => {
        await download(`export?at=${date.value}`);
        /** @type {{value_state: string}[]} */
        const meters = await get(`meters?at=${date.value}&fields=value_state`);
        const gaps = meters.filter((meter) => meter.value_state !== "good").length;
        fill(told, gaps > 0 && notice("warn", t("gapsOnDay", numberText(gaps))));
    };
    return card(t("handover"), quiet(t("handoverHelp")),
        el("div", { class: "row" }, el("a", { class: "button primary", href: "#/handover" }, t("handoverReport")),
            actionButton(t("handoverList"), outcome, () => download("export")),
            actionButton(t("modbusMap"), outcome, () => download("modbus-map")),
            actionButton(t("wiredTemplate"), outcome, () => download("template"))),
        outcome,
        form(t("download"), downloadDay, (submit, told) => {
            submit.className = "";
            return [el("div", { class: "row fields" }, field(t("readingsOfDay"), date), submit), told];
        }));
}

/** @param {Preview} preview */
function lossesIn({ lost_meters: meters, lost_names: names, lost_keys: keys, lost_connections: connections }) {
    const losses = [
        meters > 0 && t("losesMeters", numberText(meters), names.join("; ") + (meters > names.length ? " …" : "")),
        keys > 0 && t("losesKeys", numberText(keys)), connections.length > 0 && t("losesConnections", connections.join("; ")),
    ].filter(Boolean);
    return notice(losses.length > 0 ? "warn" : "", [losses.length > 0 ? t("wouldBeLost") : t("nothingLost"), ...losses.map((loss) => `• ${loss}`), t("restoreWarning")].join("\n"));
}

/**
 * @param {File} file
 * @param {HTMLElement} outcome
 */
async function offerRestore(file, outcome) {
    if (file.size > LARGEST_BACKUP_MIB << 20)
        throw new Error(t("fileTooLarge", LARGEST_BACKUP_MIB));
    fill(outcome, quiet(t("readingFile")));
    /** @type {[{meters: number, whole: boolean, preview: Preview, coded_warnings?: import("./types.js").Coded[]}, import("./types.js").Status]} */
    const [dryRun, status] = await Promise.all([send("POST", "restore?dry_run", file), get("status")]);
    const { meters, whole, preview } = dryRun;
    fill(outcome);
    const salvage = tick(t("salvage"), !whole);
    const password = passwordInput();
    const losses = lossesIn(preview);
    losses.hidden = salvage.box.disabled = !whole;
    salvage.box.addEventListener("change", () => losses.hidden = salvage.box.checked);
    openDialog({ title: t("restoreFile", file.name), submit: t("restore"), destroys: true }, [
        facts([[t("receiver"), preview.serial_number ? t(preview.serial_number === status.serial_number ? "thisUnit" : "anotherUnit", preview.serial_number) : t("unknown")],
            [t("madeAt"), preview.made_at ? timeText(preview.made_at).slice(0, 16) : t("unknown")], [t("meters"), numberText(meters)]]),
        !whole && notice("warn", t("backupDamaged")), losses, ...warningsOf(dryRun), salvage.node, field(t("pagesPassword"), password),
    ], async () => {
        const restored = await send("POST", `restore?salvage=${salvage.box.checked}`, file, withPassword(password.value));
        fill(outcome, notice("good", t(restored.salvaged ? "salvaged" : "restored", numberText(restored.meters), restored.secondary_address)),
            restored.lost_readings && notice("warn", t("lostReadings")), ...warningsOf(restored));
    });
}

export function backupCard() {
    const outcome = outcomePlace();
    const save = () => {
        const password = passwordInput();
        openDialog({ title: t("downloadBackup"), submit: t("download") }, [quiet(t("backupHoldsKeys")), field(t("password"), password)],
            () => download("backup", { password: password.value }));
    };
    const restore = fileButton(t("restoreBackup"), (file) => attempt(restore, outcome, () => offerRestore(file, outcome)));
    return card(t("backup"), quiet(t("backupHelp")), el("div", { class: "row" }, button(t("downloadBackup"), save), restore), outcome);
}
