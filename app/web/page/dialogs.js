// Forms over the page, and the questions that a change can bring.
import { ApiError, send, withPassword } from "./api.js";
import { el } from "./dom.js";
import { t } from "./language.js";
import { button, field, form, newId, notice, quiet } from "./widgets.js";

/** What was typed and not saved: by the form's view and title, and the control's place in it. @type {Map<string, Map<number, string | boolean>>} */
export const drafts = new Map();

/**
 * Fills in what was typed the last time, and notes what is typed now. No password is kept, and no choice that destroys.
 * @param {HTMLFormElement} made
 * @param {string} title
 */
export function keepTyped(made, title) {
    const key = `${location.hash} ${title}`;
    const controls = /** @type {HTMLInputElement[]} */ ([...made.querySelectorAll("input:not([type=password], .destroys), select, textarea")]);
    const partOf = (/** @type {HTMLInputElement} */ control) => control.type === "checkbox" ? "checked" : "value";
    const typed = drafts.get(key) ?? new Map();
    controls.forEach((control, index) => {
        if (!typed.has(index))
            return;
        Object.assign(control, { [partOf(control)]: typed.get(index) });
        control.closest("details")?.setAttribute("open", "");
    });
    const hint = el("div", { class: "notice row apart", hidden: typed.size === 0 }, t("typedEarlier"), el("button", { type: "reset" }, t("discard")));
    made.addEventListener("input", ({ target }) => {
        const index = controls.findIndex((control) => control === target);
        if (index >= 0)
            drafts.set(key, typed.set(index, controls[index][partOf(controls[index])]));
    });
    made.addEventListener("reset", () => {
        typed.clear();
        hint.hidden = true;
        // The controls are reset after this event.
        setTimeout(() => made.dispatchEvent(new Event("input")));
    });
    return { hint, forget: () => drafts.delete(key) };
}

/**
 * It closes once its action has succeeded.
 * @param {{title: string, submit: string, destroys?: boolean}} words
 * @param {import("./dom.js").Child[]} children
 * @param {() => Promise<unknown>} action
 */
export function openDialog(words, children, action) {
    const title = el("h2", { id: newId() }, words.title);
    const dialog = el("dialog", { "aria-labelledby": title.id });
    dialog.addEventListener("close", () => dialog.remove());
    const act = async () => {
        await action();
        kept?.forget();
        dialog.close("done");
    };
    const made = form(words.submit, act, (submit, outcome) => {
        submit.className = words.destroys ? "danger" : "primary";
        return [title, ...children, outcome, el("div", { class: "row actions" }, button(t("cancel"), () => dialog.close()), submit)];
    });
    // Whoever is about to destroy something chooses afresh.
    const kept = words.destroys ? null : keepTyped(made, words.title);
    title.after(kept?.hint ?? "");
    dialog.append(made);
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
}

/**
 * Fails, if the user does not go through with it.
 * @param {Parameters<typeof openDialog>} question
 */
async function askUser(...question) {
    const dialog = openDialog(...question);
    await new Promise((closed) => dialog.addEventListener("close", closed));
    if (dialog.returnValue !== "done")
        throw new Error(t("nothingChanged"));
}

export function passwordInput(autocomplete = "current-password") {
    return el("input", { type: "password", required: true, autocomplete });
}

/**
 * Sends a change. If it would cost something, or needs the password once more, the user is asked, and it is sent again.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function sendGuarded(method, path, body) {
    try {
        return await send(method, path, body);
    } catch (error) {
        if (error instanceof ApiError && error.body.code === "needs-password")
            return sendConfirmed(method, path, body);
        if (!(error instanceof ApiError && error.body.needs_force))
            throw error;
        const [title, submit] = error.body.code === "loses-key" ? [t("loseKey"), t("replaceKey")] : [t("areYouSure"), t("goOn")];
        await askUser({ title, submit, destroys: true }, [notice("warn", error.message)], async () => {});
    }
    return send(method, `${path}${path.includes("?") ? "&" : "?"}force=true`, body);
}

/** @type {typeof sendGuarded} */
async function sendConfirmed(method, path, body) {
    const password = passwordInput();
    let reply;
    await askUser({ title: t("passwordAgain"), submit: t("goOn") }, [quiet(t("passwordAgainHelp")), field(t("pagesPassword"), password)],
        async () => reply = await send(method, path, body, withPassword(password.value)));
    return reply;
}
