import { ApiError, send } from "./api.js";
import { el } from "./dom.js";
import { t } from "./language.js";
import { button, field, form, notice, quiet } from "./widgets.js";

export function passwordInput() {
    return el("input", { type: "password", required: true, autocomplete: "current-password" });
}

/**
 * For a call that is refused only for its password.
 * @param {unknown} error
 * @returns {never}
 */
export function rethrowAsWrongPassword(error) {
    throw error instanceof ApiError && error.status === 403 && error.message.includes("wrong") ? new Error(t("wrongPassword")) : error;
}

/**
 * @param {boolean} hasExpired
 * @param {() => void} done
 */
export function loginView(hasExpired, done) {
    const password = passwordInput();
    const logIn = async () => {
        password.select();
        await send("POST", "session", { password: password.value }).catch(rethrowAsWrongPassword);
        done();
    };
    return el("div", { class: "card narrow" }, form(t("logIn"), logIn, (submit, outcome) => [
        el("h1", {}, t("logIn")),
        hasExpired && notice("", t("loginEnded")),
        field(t("password"), password), outcome, submit,
        el("p", { class: "quiet small" }, t("forgotPassword"), el("br"), el("code", {}, "wmbus-bridge web password")),
    ]));
}

/** @param {() => void} retry */
export function noPasswordView(retry) {
    return el("div", { class: "card stack narrow" },
        el("h1", {}, t("noPassword")), quiet(t("noPasswordHelp")),
        el("p", { class: "notice" }, el("code", {}, "sudo wmbus-bridge web password")),
        button(t("tryAgain"), retry, "primary"));
}
