// The parts that every view is made of.
import { el, fill } from "./dom.js";
import { messageText, t } from "./language.js";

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

/** @param {{coded_warnings?: import("./types.js").Coded[]}} reply */
export function warningsOf(reply) {
    return (reply.coded_warnings ?? []).map((warning) => notice("warn", messageText(warning)));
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

/**
 * For controls that `refresh` makes, which cannot listen themselves: each has `data-action` and `data-subject`.
 * @param {HTMLElement} place
 * @param {HTMLElement} outcome
 * @param {Record<string, (subject: string) => unknown>} actions
 */
export function delegate(place, outcome, actions) {
    place.addEventListener("click", ({ target }) => {
        const { action = "", subject = "" } = target instanceof HTMLElement ? target.dataset : {};
        if (Object.hasOwn(actions, action))
            attempt(place, outcome, async () => actions[action](subject));
    });
}

/**
 * An item whose buttons are for `delegate`.
 * @param {string} subject
 * @param {("test" | "edit" | "delete" | "sendNow")[]} actions
 * @param {Child[]} children
 */
export function itemWith(subject, actions, ...children) {
    return el("li", { class: "row apart" }, el("div", { class: "grow" }, ...children), el("div", { class: "row" },
        ...actions.map((action) => el("button", { type: "button", "data-action": action, "data-subject": subject, "aria-label": `${t(action)} ${subject}` }, t(action)))));
}

/**
 * @param {HTMLElement[]} items
 * @param {string | false} adding The label of the button that adds one.
 */
export function itemList(items, adding) {
    return [items.length > 0 && el("ul", { class: "divided" }, ...items), adding && el("button", { type: "button", class: "own-width", "data-action": "add" }, adding)];
}
