// The frame around the views, and which of them is shown.
import { get, send } from "./api.js";
import { showCommissioning } from "./commissioning.js";
import { el, fill } from "./dom.js";
import { LANGUAGES, language, t } from "./language.js";
import { offlineNotice } from "./live.js";
import { loginView, noPasswordView } from "./login.js";
import { showMeter } from "./meter.js";
import { showMeters } from "./meters.js";
import { showOverview } from "./overview.js";
import { showSettings } from "./settings.js";
import { loadVocabulary } from "./vocabulary.js";
import { button, choice, errorNotice } from "./widgets.js";

/** @typedef {(root: HTMLElement, signal: AbortSignal, query: URLSearchParams) => void} View */

/** @type {Record<string, [string, View]>} */
const VIEWS = {
    "": [t("overview"), showOverview],
    meters: [t("meters"), showMeters],
    commissioning: [t("commissioning"), showCommissioning],
    settings: [t("settings"), showSettings],
};

const main = el("main");
const navigation = el("nav", { hidden: true });
const logOut = button(t("logOut"), () => send("DELETE", "session").then(() => enter(), showFailure));
let leaving = new AbortController();

/** @param {boolean} isLoggedIn */
function clear(isLoggedIn) {
    leaving.abort();
    leaving = new AbortController();
    document.querySelector("dialog")?.close();
    navigation.hidden = logOut.hidden = !isLoggedIn;
    const root = el("div", { class: "stack" });
    fill(main, root);
    return root;
}

function showView() {
    const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
    const [asked, meter] = path.split("/");
    const section = Object.hasOwn(VIEWS, asked) ? asked : "";
    fill(navigation, ...Object.entries(VIEWS).map(([name, [label]]) =>
        el("a", { href: `#/${name}`, "aria-current": name === section && "page" }, label)));
    const [title, show] = VIEWS[section];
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
        el("h1", {}, "wmbus-bridge"), errorNotice(error), button(t("tryAgain"), () => enter())));
}

/** @param {boolean} hasExpired */
async function enter(hasExpired = false) {
    try {
        const session = await get("session");
        if (session.logged_in)
            return await loadVocabulary().then(showView);
        fill(clear(false), session.has_password ? loginView(hasExpired, () => enter()) : noPasswordView(() => enter()));
        main.querySelector("input")?.focus();
    } catch (error) {
        showFailure(error);
    }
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
addEventListener("hashchange", () => navigation.hidden || showView());
addEventListener("loggedout", () => {
    if (!navigation.hidden) {
        clear(false);
        enter(true);
    }
});
// A file that misses the drop zone must not take the page's place.
for (const kind of ["dragover", "drop"])
    addEventListener(kind, (event) => event.preventDefault());
enter();
