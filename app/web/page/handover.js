// The files that leave the appliance, and the backup that comes back.
import { download, get, send } from "./api.js";
import { el, fill } from "./dom.js";
import { numberText } from "./format.js";
import { t } from "./language.js";
import { passwordInput, rethrowAsWrongPassword } from "./login.js";
import { actionButton, button, card, field, fileButton, form, notice, openDialog, outcomePlace, quiet, tick } from "./widgets.js";

const LARGEST_BACKUP_MIB = 64;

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
        el("div", { class: "row" }, actionButton(t("handoverList"), outcome, () => download("export")),
            actionButton(t("modbusMap"), outcome, () => download("modbus-map"))),
        outcome,
        form(t("download"), downloadDay, (submit, told) => {
            submit.className = "";
            return [el("div", { class: "row fields" }, field(t("readingsOfDay"), date), submit), told];
        }));
}

export function backupCard() {
    const outcome = outcomePlace();
    const save = () => {
        const password = passwordInput();
        openDialog({ title: t("downloadBackup"), submit: t("download") }, [quiet(t("backupHoldsKeys")), field(t("password"), password)],
            () => download("backup", { password: password.value }).catch(rethrowAsWrongPassword));
    };
    const restore = (/** @type {File} */ file) => {
        const salvage = tick(t("salvage"), false);
        openDialog({ title: t("restoreFile", file.name), submit: t("restore"), destroys: true }, [notice("warn", t("restoreWarning")), salvage.node], async () => {
            if (file.size > LARGEST_BACKUP_MIB << 20)
                throw new Error(t("fileTooLarge", LARGEST_BACKUP_MIB));
            /** @type {{meters: number, secondary_address: string, salvaged: boolean, lost_readings: boolean, warnings: string[]}} */
            const restored = await send("POST", `restore?salvage=${salvage.box.checked}`, file);
            fill(outcome, notice("good", t(restored.salvaged ? "salvaged" : "restored", numberText(restored.meters), restored.secondary_address)),
                restored.lost_readings && notice("warn", t("lostReadings")), ...restored.warnings.map((warning) => notice("warn", warning)));
        });
    };
    return card(t("backup"), quiet(t("backupHelp")),
        el("div", { class: "row" }, button(t("downloadBackup"), save), fileButton(t("restoreBackup"), restore)), outcome);
}
