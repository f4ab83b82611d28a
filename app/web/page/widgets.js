// The parts that every view is made of.
import { ApiError, send } from "./api.js";
import { el, fill } from "./dom.js";
import { t } from "./language.js";

/** @typedef {import("./dom.js").Child} Child */

let lastId = 0;

export function newId() {
    return `part-${++lastId}`;
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
    return el("section", { class: "card stack" }, el("h2", {}, title), ...children);
}

/** @param {Child[]} children */
export function quiet(...children) {
    return el("p", { class: "quiet" }, ...children);
}

/** A place whose content comes later. */
export function loading() {
    return el("div", { class: "stack" }, quiet(t("loading")));
}

/**
 * @param {string} tone "good", "warn", "bad", or empty.
 * @param {string} text
 */
export function notice(tone, text) {
    // The appliance's messages start in lower case. The name of a file or a setting stays as it is.
    const sentence = text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase());
    return el("p", { class: `notice ${tone}`, role: tone === "bad" && "alert" }, sentence);
}

/** @param {unknown} error */
export function errorNotice(error) {
    return notice("bad", error instanceof Error ? error.message : String(error));
}

/** Where the result of an action is told, to screen readers too. */
export function outcomePlace() {
    return el("div", { class: "stack outcome", "aria-live": "polite" });
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Child} [help]
 */
export function field(label, control, help) {
    control.id = newId();
    if (help)
        control.setAttribute("aria-describedby", `${control.id}-help`);
    return el("div", { class: "field" }, el("label", { for: control.id }, label), control,
        help && el("small", { class: "quiet", id: `${control.id}-help` }, help));
}

/**
 * @param {string} label
 * @param {boolean} checked
 */
export function tick(label, checked) {
    const box = el("input", { type: "checkbox", checked });
    return { box, node: el("label", { class: "tick" }, box, label) };
}

/**
 * @param {[string, string][]} options Values and their labels.
 * @param {string} chosen
 * @param {import("./dom.js").Attributes} attributes
 */
export function choice(options, chosen, attributes = {}) {
    return el("select", attributes, ...options.map(([value, label]) => el("option", { value, selected: value === chosen }, label)));
}

/** @param {[string, Child][]} pairs Those without a value are left out. */
export function facts(pairs) {
    return el("dl", { class: "facts" },
        ...pairs.flatMap(([name, value]) => value ? [el("dt", {}, name), el("dd", {}, value)] : []));
}

/**
 * @param {string} label For screen readers.
 * @param {[string, string][]} columns Headings and the class of their cells.
 * @param {Child[][]} rows
 */
export function table(label, columns, rows) {
    return el("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": label },
        el("table", {},
            el("thead", {}, el("tr", {}, ...columns.map(([heading, style]) => el("th", { class: style, scope: "col" }, heading)))),
            el("tbody", {}, ...rows.map((cells) =>
                el("tr", {}, ...cells.map((cell, index) => el("td", { class: columns[index][1] }, cell)))))));
}

/**
 * Runs an action once at a time, and tells its failure. The button keeps the focus, which a disabled one would lose.
 * @param {HTMLElement} trigger
 * @param {HTMLElement} outcome
 * @param {() => Promise<unknown>} action
 */
export async function attempt(trigger, outcome, action) {
    if (trigger.hasAttribute("aria-disabled"))
        return;
    trigger.setAttribute("aria-disabled", "true");
    fill(outcome);
    try {
        await action();
    } catch (error) {
        fill(outcome, errorNotice(error));
    } finally {
        trigger.removeAttribute("aria-disabled");
    }
}

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {string} style
 */
export function button(label, click, style = "") {
    return el("button", { type: "button", class: style, click }, label);
}

/**
 * @param {string} label
 * @param {HTMLElement} outcome
 * @param {() => Promise<unknown>} action
 * @param {string} style
 */
export function actionButton(label, outcome, action, style = "") {
    const made = button(label, () => attempt(made, outcome, action), style);
    return made;
}

/**
 * @param {string} submitLabel
 * @param {(outcome: HTMLElement) => Promise<unknown>} action
 * @param {(submit: HTMLButtonElement, outcome: HTMLElement) => Child[]} layOut
 */
export function form(submitLabel, action, layOut) {
    const outcome = outcomePlace();
    const submit = el("button", { class: "primary" }, submitLabel);
    const made = el("form", { class: "stack" }, ...layOut(submit, outcome));
    made.addEventListener("submit", (event) => {
        event.preventDefault();
        attempt(submit, outcome, () => action(outcome));
    });
    return made;
}

/**
 * A form over the page, which closes once its action has succeeded.
 * @param {{title: string, submit: string, destroys?: boolean}} words
 * @param {Child[]} children
 * @param {() => Promise<unknown>} action
 */
export function openDialog(words, children, action) {
    const title = el("h2", { id: newId() }, words.title);
    const dialog = el("dialog", { "aria-labelledby": title.id });
    dialog.addEventListener("close", () => dialog.remove());
    dialog.append(form(words.submit, () => action().then(() => dialog.close()), (submit, outcome) => {
        submit.className = words.destroys ? "danger" : "primary";
        return [title, ...children, outcome, el("div", { class: "row actions" }, button(t("cancel"), () => dialog.close()), submit)];
    }));
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
}

/**
 * Sends a change. If that would cost a key that works, it is sent again only once the user has agreed.
 * @param {string} method
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 */
export async function sendGuarded(method, path, body) {
    try {
        return await send(method, path, body);
    } catch (error) {
        if (!(error instanceof ApiError && error.body.needs_force))
            throw error;
    }
    const words = { title: t("loseKey"), submit: t("replace"), destroys: true };
    const dialog = openDialog(words, [notice("warn", t("loseKeyWarning"))], async () => dialog.returnValue = "agreed");
    await new Promise((closed) => dialog.addEventListener("close", closed));
    if (dialog.returnValue !== "agreed")
        throw new Error(t("keyNotReplaced"));
    return send(method, `${path}?force=true`, body);
}

/**
 * @param {string} label
 * @param {(file: File) => unknown} take
 * @param {string} style
 */
export function fileButton(label, take, style = "") {
    const input = el("input", { type: "file", hidden: true });
    input.addEventListener("change", () => {
        const file = input.files?.[0];
        input.value = "";
        if (file)
            take(file);
    });
    return el("span", {}, button(label, () => input.click(), style), input);
}
