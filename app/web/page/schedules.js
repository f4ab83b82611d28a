// Reports that deliver themselves.
import { get, send } from "./api.js";
import { fieldsOf } from "./connection_form.js";
import { openDialog, sendGuarded } from "./dialogs.js";
import { el, fill, refresh } from "./dom.js";
import { badge } from "./format.js";
import { language, named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { card, choice, delegate, errorNotice, itemList, itemWith, loading, notice, outcomePlace, quiet } from "./widgets.js";

/** @typedef {{name: string, options: Record<string, string>}} Schedule */

/** The options that each way has, beside the user and the password. @type {Record<string, string[]>} */
const WAYS = {
    smtp: ["mail_from", "mail_to", "ca"], smtps: ["mail_from", "mail_to", "ca"], sftp: ["host_key", "identity"],
    ftpes: ["ca"], ftps: ["ca"], https: ["ca"],
};
const SECRETS = ["password", "identity", "ca"];
const SELDOM = ["delay", "identity", "ca"];

/** @param {string} name */
const pathOf = (name) => `schedules/${encodeURIComponent(name)}`;

/**
 * @param {Schedule | undefined} old
 * @param {(name: string) => unknown} done
 */
function editSchedule(old, done) {
    const given = old?.options ?? { every: "month", format: "xlsx", destination: "smtp://" };
    const [way, server] = given.destination.split("://");
    const among = (/** @type {"every" | "format" | "way"} */ group, /** @type {string[]} */ values, /** @type {string} */ chosen) =>
        choice(values.map((value) => [value, named(group, value)]), chosen);
    const text = (/** @type {string} */ option, more = {}) => el("input", { value: given[option] ?? "", autocomplete: "off", autocapitalize: "off", ...more });
    const secret = (/** @type {string} */ option) => ({ value: "", placeholder: option in given && t("secretIsSet") });
    const controls = {
        schedule: text("", { value: old?.name ?? "", required: true, maxlength: 40 }),
        every: among("every", ["day", "week", "month", "year"], given.every),
        format: among("format", ["xlsx", "csv", "json", "cme"], given.format ?? "csv"),
        way: among("way", Object.keys(WAYS), way),
        server: text("", { value: server, required: true }),
        mail_from: text("mail_from", { type: "email", required: true }),
        mail_to: text("mail_to", { type: "email", multiple: true, required: true }),
        host_key: text("host_key", { required: true, placeholder: "SHA256:…" }),
        user: text("user"),
        password: text("", { type: "password", autocomplete: "new-password", ...secret("password") }),
        delay: text("delay", { type: "number", min: 0 }),
        identity: el("textarea", secret("identity")),
        ca: el("textarea", secret("ca")),
    };
    const { nodes, showOnly } = fieldsOf(controls);
    const follow = () => {
        showOnly([old ? "" : "schedule", "every", "format", "way", "server", "user", "password", "delay", ...WAYS[controls.way.value]]);
        controls.server.placeholder = controls.way.value.startsWith("smtp") ? `mail.example.org:${controls.way.value === "smtp" ? 587 : 465}` : "example.org/reports";
    };
    const save = async () => {
        /** @type {Record<string, string>} */
        const wanted = { destination: `${controls.way.value}://${controls.server.value.trim().replace(/^\w+:\/\//, "")}` };
        for (const [option, control] of Object.entries(controls)) {
            const keepsSecret = SECRETS.includes(option) && !control.value && !control.disabled && (option !== "password" || controls.user.value);
            if (!["schedule", "way", "server"].includes(option) && !keepsSecret)
                wanted[option] = control.disabled ? "" : control.value.trim();
        }
        // A spreadsheet in this language reads a point as a date or as thousands.
        if (!old || wanted.format !== (given.format ?? "csv"))
            Object.assign(wanted, { decimal: wanted.format === "csv" && language !== "en" ? "," : "", separator: "" });
        const name = controls.schedule.value.trim();
        await sendGuarded(old ? "PATCH" : "POST", pathOf(name), Object.fromEntries(Object.entries(wanted).filter(([option, value]) => value !== (old?.options[option] ?? ""))));
        done(name);
    };
    const nodesOf = (/** @type {boolean} */ isSeldom) => Object.keys(nodes).filter((name) => SELDOM.includes(name) === isSeldom).map((name) => nodes[name]);
    openDialog({ title: old ? t("editMeter", old.name) : t("addSchedule"), submit: t("save") },
        [...nodesOf(false), el("details", {}, el("summary", {}, t("moreOptions")), el("div", { class: "stack" }, ...nodesOf(true)))], save)
        .addEventListener("input", follow, true);
    follow();
}

/**
 * @param {Schedule} schedule
 * @param {import("./types.js").Status} status
 */
function itemOf({ name, options }, { outlets }) {
    const outlet = outlets.find((one) => one.kind === "report" && one.name === name);
    const [, next] = outlet?.state.match(/^next is (\S+),/) ?? [];
    return itemWith(name, options.destination.startsWith("/") ? ["sendNow", "delete"] : ["sendNow", "edit", "delete"],
        el("h3", {}, `${name} · ${named("every", options.every)} · ${named("format", options.format ?? "csv")}`),
        el("code", { class: "quiet" }, [options.destination, options.mail_to].filter(Boolean).join(" → ")),
        outlet && el("p", { class: "small" }, !outlet.working ? badge("bad", t("notDelivered")) : next ? badge("good", t("nextReport", next)) : badge("warn", t("waitsForClock"))));
}

/** @param {AbortSignal} signal */
export function schedulesCard(signal) {
    /** @type {Schedule[]} */
    let all = [];
    const list = loading();
    const outcome = outcomePlace();
    const update = keepFresh(signal, 5000, async () => {
        const [schedules, status] = await Promise.all([get("schedules"), get("status")]);
        all = schedules;
        refresh(list, ...itemList(all.map((schedule) => itemOf(schedule, status)), t("addSchedule")));
    });
    const saved = () => update().then(() => fill(outcome, notice("good", t("scheduleSaved"))));
    delegate(list, outcome, {
        add: () => editSchedule(undefined, saved),
        edit: (name) => editSchedule(all.find((one) => one.name === name), saved),
        delete: (name) => openDialog({ title: t("deleteMeter", name), submit: t("delete"), destroys: true }, [], () => send("DELETE", pathOf(name)).then(update)),
        sendNow: (name) => {
            fill(outcome, notice("", t("sending")));
            return send("POST", `${pathOf(name)}/send`).then((sent) => fill(outcome, notice("good", t("delivered", sent.file, sent.destination)),
                sent.summary[0].startsWith("Rows: 0;") && quiet(t("deliveredEmpty"))),
                (error) => fill(outcome, errorNotice(`${t("testFailed")} ${error.message}`)));
        },
    });
    return card(t("schedules"), quiet(t("schedulesHelp")), list, outcome);
}
