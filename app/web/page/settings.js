// A form that is made from the appliance's table of settings.
import { get } from "./api.js";
import { keepTyped, openDialog, sendGuarded } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { language, named, t } from "./language.js";
import { passwordsCard } from "./login.js";
import { button, card, choice, errorNotice, form, loading, newId, notice, warningsOf } from "./widgets.js";

/** @typedef {import("./types.js").SettingField} SettingField */
/** @typedef {Record<string, ?(string | number)>} Values */

/**
 * @param {SettingField} setting
 * @param {?(string | number)} value Null for a secret that is set.
 */
function controlFor(setting, value) {
    if (setting.choices.length > 0)
        return choice(setting.choices.map((one) => [one.value, one.label]), String(value));
    if (setting.secret)
        return el("input", { autocomplete: "off", spellcheck: "false", placeholder: t(value === null ? "secretIsSet" : "none") });
    return el("input", {
        value: String(value), required: true, type: setting.lowest !== null && "number",
        min: setting.lowest ?? undefined, max: setting.highest ?? undefined,
    });
}

/**
 * @param {SettingField} setting
 * @param {HTMLElement} control
 */
function rowOf(setting, control) {
    control.id = newId();
    control.setAttribute("aria-describedby", `${control.id}-help`);
    return el("div", { class: "setting" },
        el("div", {}, el("label", { for: control.id }, named("setting", setting.name, setting.label), setting.unit && ` (${setting.unit})`),
            el("p", { class: "quiet small", id: `${control.id}-help` }, named("settingHelp", setting.name, setting.help))),
        control);
}

/**
 * @param {SettingField[]} settings
 * @param {Values} values
 * @param {(warnings: Node[]) => Promise<unknown>} saved
 */
function settingsForm(settings, values, saved) {
    const controls = settings.map((setting) => controlFor(setting, values[setting.name]));
    const initial = controls.map((control) => control.value);
    const changes = () => Object.fromEntries(settings.flatMap(({ name }, index) =>
        controls[index].value !== initial[index] ? [[name, controls[index].value]] : []));
    const apply = async () => {
        const reply = await sendGuarded("PATCH", "settings", changes());
        kept.forget();
        await saved(warningsOf(reply));
    };
    const save = async () => {
        const days = changes()["history-days"];
        if (days === undefined || Number(days) >= Number(values["history-days"]))
            return apply();
        openDialog({ title: t("shortenHistory"), submit: t("save"), destroys: true }, [notice("warn", t("shortenHistoryWarning", days))], apply);
    };

    const bar = el("div", { class: "card stack savebar", hidden: true });
    const made = form(t("save"), save, (submit, outcome) => {
        fill(bar, outcome, el("div", { class: "row actions" }, el("span", { class: "grow" }, t("unsaved")),
            el("button", { type: "reset" }, t("discard")), submit));
        return [...["wireless", "wired", "system"].map((group) => card(named("settingGroup", group), el("div", { class: "divided" },
            ...settings.flatMap((setting, index) => setting.group === group ? [rowOf(setting, controls[index])] : [])))), bar];
    });
    made.addEventListener("input", () => bar.hidden = Object.keys(changes()).length === 0);
    const kept = keepTyped(made, t("settings"));
    made.prepend(kept.hint);
    made.dispatchEvent(new Event("input"));
    return made;
}

/** @type {import("./main.js").View} */
export function showSettings(root) {
    const place = loading();
    const outcome = el("div", { class: "stack outcome", role: "status", tabindex: -1 });
    fill(root, el("h1", {}, t("settings")), outcome, passwordsCard(), place);

    async function load() {
        try {
            const [settings, values] = await Promise.all([get(`settings/form?language=${language}`), get("settings")]);
            fill(place, settingsForm(settings, values, async (warnings) => {
                await load();
                fill(outcome, notice("good", t("saved")), ...warnings);
                outcome.focus();
            }));
        } catch (error) {
            fill(place, errorNotice(error), el("div", {}, button(t("tryAgain"), load)));
        }
    }
    load();
}
