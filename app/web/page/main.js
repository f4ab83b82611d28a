// The frame around the views, and which of them is shown.
import { showAlarmLog } from "./alarms.js";
import { showAntenna } from "./antenna.js";
import { get, send } from "./api.js";
import { showBilling } from "./billing.js";
import { showCommissioning } from "./commissioning.js";
import { showConnections } from "./connections.js";
import { drafts } from "./dialogs.js";
import { el, fill } from "./dom.js";
import { showGuide } from "./guide.js";
import { showHandover } from "./handover.js";
import { LANGUAGES, language, t } from "./language.js";
import { offlineNotice } from "./live.js";
import { firstPasswordForm, loginForm } from "./login.js";
import { showMeter } from "./meter.js";
import { showMeters } from "./meters.js";
import { showOverview } from "./overview.js";
import { session } from "./session.js";
import { showSettings } from "./settings.js";
import { loadVocabulary } from "./vocabulary.js";
import { button, choice, errorNotice } from "./widgets.js";

/** @typedef {(root: HTMLElement, signal: AbortSignal, query: URLSearchParams) => void} View */

/** One that is `under` another has no place in the navigation. @type {Record<string, {title: string, show: View, needsAdmin?: boolean, under?: string}>} */
const VIEWS = {
    "": { title: t("overview"), show: showOverview },
    alarms: { title: t("alarmLog"), show: showAlarmLog, under: "" },
    meters: { title: t("meters"), show: showMeters },
    billing: { title: t("billing"), show: showBilling },
    commissioning: { title: t("commissioning"), show: showCommissioning, needsAdmin: true },
    guide: { title: t("guide"), show: showGuide, needsAdmin: true, under: "commissioning" },
    antenna: { title: t("placeAntenna"), show: showAntenna, under: "commissioning" },
    handover: { title: t("handoverReport"), show: showHandover, under: "commissioning" },
    connections: { title: t("connections"), show: showConnections, needsAdmin: true },
    settings: { title: t("settings"), show: showSettings, needsAdmin: true },
};

const main = el("main");
const navigation = el("nav", { hidden: true });
const logOut = button(t("logOut"), () => send("DELETE", "session").then(enter, showFailure));
let leaving = new AbortController();

/** @param {boolean} isLoggedIn */
function clear(isLoggedIn) {
    leaving.abort();
    leaving = new AbortController();
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    if (!isLoggedIn)
        drafts.clear();
    navigation.hidden = logOut.hidden = !isLoggedIn;
    const root = el("div", { class: "stack" });
    fill(main, root);
    return root;
}

function showView() {
    const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
    const [asked, meter] = path.split("/");
    const allowed = Object.entries(VIEWS).filter(([, view]) => session.isAdmin || !view.needsAdmin);
    const [section, { title, show, under = section }] = allowed.find(([name]) => name === asked) ?? allowed[0];
    fill(navigation, ...allowed.filter(([, view]) => view.under === undefined).map(([name, view]) =>
        el("a", { href: `#/${name}`, "aria-current": name === under && "page" }, view.title)));
    document.title = `${title} · wmbus-bridge`;
    const root = clear(true);
    scrollTo(0, 0);
    if (section === "meters" && meter)
        showMeter(root, leaving.signal, decodeURIComponent(meter));
    else
        show(root, leaving.signal, new URLSearchParams(query));
    // So that a keyboard or a screen reader starts at the new view.
    const heading = root.querySelector("h1");
    heading?.setAttribute("tabindex", "-1");
    heading?.focus({ preventScroll: true });
}

/** @param {unknown} error */
function showFailure(error) {
    fill(clear(false), el("div", { class: "card stack narrow" },
        el("h1", {}, "wmbus-bridge"), errorNotice(error), button(t("tryAgain"), enter)));
}

async function enter() {
    try {
        /** @type {import("./types.js").Session} */
        const found = await get("session");
        Object.assign(session, { isAdmin: found.admin, hasViewer: found.has_viewer });
        document.body.classList.toggle("viewer", !found.admin);
        if (found.logged_in)
            return await loadVocabulary().then(showView);
        const begin = () => {
            history.replaceState(null, "", "#/guide");
            enter();
        };
        fill(clear(false), el("div", { class: "card narrow" }, found.has_password ? loginForm(false, enter) : firstPasswordForm(begin)));
        main.querySelector("input")?.focus();
    } catch (error) {
        showFailure(error);
    }
}

/** The view stays as it is, unseen, with all that was typed into it. */
async function logInAgain() {
    const dialog = el("dialog", { class: "login", "aria-label": t("logIn") });
    document.body.append(dialog);
    dialog.addEventListener("cancel", (event) => event.preventDefault());
    const loggedIn = new Promise((done) => {
        dialog.append(loginForm(true, done));
        dialog.addEventListener("close", () => done(null));
    });
    dialog.showModal();
    // After a factory reset there is no password to give.
    get("session").then((found) => found.has_password || dialog.close(), () => {});
    const found = await loggedIn;
    if (found?.admin === session.isAdmin)
        return dialog.remove();
    // What waits was asked for by someone else, and must not be sent.
    location.reload();
    return new Promise(() => {});
}

function themeButton() {
    const system = matchMedia("(prefers-color-scheme: dark)");
    const isDark = () => (localStorage.getItem("theme") ?? (system.matches ? "dark" : "light")) === "dark";
    const apply = () => {
        document.documentElement.dataset.theme = isDark() ? "dark" : "light";
        toggle.textContent = t(isDark() ? "light" : "dark");
    };
    const toggle = button("", () => {
        localStorage.setItem("theme", isDark() ? "light" : "dark");
        apply();
    });
    system.addEventListener("change", apply);
    apply();
    return toggle;
}

function languageChoice() {
    const select = choice(Object.entries(LANGUAGES), language, { "aria-label": t("language") });
    select.addEventListener("change", () => {
        localStorage.setItem("language", select.value);
        location.reload();
    });
    return select;
}

document.documentElement.lang = language;
logOut.hidden = true;
fill(document.body,
    el("header", { class: "bar" }, el("div", {},
        el("div", { class: "brand" }, el("img", { src: "icon.svg", alt: "", width: 28, height: 28 }), el("span", {}, "wmbus-bridge")),
        navigation,
        el("div", { class: "tools" }, languageChoice(), themeButton(), logOut))),
    offlineNotice, main);
addEventListener("hashchange", () => navigation.hidden || pendingLogin || showView());
/** All calls wait for one login. @type {?Promise<void>} */
let pendingLogin = null;
session.regain = () => pendingLogin ??= logInAgain().finally(() => pendingLogin = null);
// A file that misses the drop zone must not take the page's place.
for (const kind of ["dragover", "drop"])
    addEventListener(kind, (event) => event.preventDefault());
enter();
