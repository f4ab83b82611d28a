// Logging in, and the passwords.
import { send, withPassword } from "./api.js";
import { openDialog, passwordInput } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { t } from "./language.js";
import { session } from "./session.js";
import { button, card, field, form, notice, outcomePlace, quiet } from "./widgets.js";

/**
 * @param {boolean} hasExpired
 * @param {(reply: import("./types.js").Session) => void} done
 */
export function loginForm(hasExpired, done) {
    const password = passwordInput();
    const logIn = async () => {
        password.select();
        done(await send("POST", "session", { password: password.value }));
    };
    return form(t("logIn"), logIn, (submit, outcome) => [
        el("h1", {}, t("logIn")),
        hasExpired && notice("", t("loginEnded")),
        field(t("password"), password), outcome, submit,
        el("p", { class: "quiet small" }, t("forgotPassword")),
    ]);
}

function newPassword() {
    const [first, again] = [passwordInput("new-password"), passwordInput("new-password")];
    return {
        nodes: [field(t("newPassword"), first, t("passwordRule")), field(t("sameAgain"), again)],
        value() {
            if (first.value !== again.value)
                throw new Error(t("passwordsDiffer"));
            return first.value;
        },
    };
}

/** @param {() => void} done */
export function firstPasswordForm(done) {
    const code = el("input", { required: true, inputmode: "numeric", autocomplete: "one-time-code", class: "key" });
    const password = newPassword();
    const set = async () => {
        await send("POST", "first-password", { code: code.value, password: password.value() });
        done();
    };
    return form(t("setPassword"), set, (submit, outcome) => [
        el("h1", {}, t("welcome")), quiet(t("firstPasswordHelp")), field(t("webCode"), code, t("webCodeHelp")), ...password.nodes, outcome, submit]);
}

export function passwordsCard() {
    const outcome = outcomePlace();
    const viewer = el("div", { class: "row" });
    /**
     * @param {string} title
     * @param {boolean} isViewers
     * @param {?ReturnType<typeof newPassword>} next Without one, it is removed.
     */
    const change = (title, isViewers, next) => {
        const present = passwordInput();
        openDialog({ title, submit: t(next ? "save" : "remove") }, [field(t("yourPassword"), present), ...next?.nodes ?? []], async () => {
            const reply = await send("PUT", "password", { password: next && next.value(), viewer: isViewers }, withPassword(present.value));
            session.hasViewer = reply.has_viewer;
            showViewer();
            fill(outcome, notice("good", t("saved")));
        });
    };
    const showViewer = () => fill(viewer,
        button(t(session.hasViewer ? "changeViewer" : "addViewer"), () => change(t("viewerLogin"), true, newPassword())),
        session.hasViewer && button(t("remove"), () => change(t("removeViewer"), true, null), "danger"));
    showViewer();
    return card(t("logins"), el("div", { class: "divided" },
        el("div", { class: "row apart" }, el("div", { class: "grow" }, el("h3", {}, t("installerLogin")), el("p", { class: "quiet small" }, t("installerLoginHelp"))),
            button(t("changePassword"), () => change(t("changePassword"), false, newPassword()))),
        el("div", { class: "row apart" }, el("div", { class: "grow" }, el("h3", {}, t("viewerLogin")), el("p", { class: "quiet small" }, t("viewerLoginHelp"))), viewer)),
    outcome);
}
