// Radios, ports and destinations, each with its state and a test.
import { get, send } from "./api.js";
import { clockCard } from "./clock.js";
import { editConnection, partsOf, typeText } from "./connection_form.js";
import { openDialog } from "./dialogs.js";
import { el, fill, refresh } from "./dom.js";
import { badge, numberText } from "./format.js";
import { messageText, named, t } from "./language.js";
import { keepFresh } from "./live.js";
import { schedulesCard } from "./schedules.js";
import { delegate, itemWith, itemList, notice, outcomePlace, quiet } from "./widgets.js";

/** @typedef {import("./types.js").Connection} Connection */

const LONGEST_TEST_MS = 20_000;
const ONLY_ONE = ["master", "broker"];

/** @param {Connection} connection */
function verdictOn({ kind, state, count, coded_problem: problem }) {
    if (state === "working")
        return named(count > 0 ? "workingWell" : "workingIdle", kind, t("working")).replace("{0}", numberText(count));
    return state === "starting" ? t("stillStarting") : messageText(problem);
}

/** @param {Connection} connection */
function itemOf(connection) {
    const { kind, entry, state, locked } = connection;
    const tone = { working: "good", starting: "", failing: "bad", unused: "bad" }[state];
    return itemWith(entry, locked ? ["test"] : ["test", "edit", "delete"],
        el("div", { class: "row" }, el("h3", {}, typeText(kind, partsOf(entry).type)), locked && el("small", { class: "tag" }, t("lockedByFile"))),
        el("code", { class: "quiet" }, entry), el("p", { class: "small" }, badge(tone, verdictOn(connection))));
}

/**
 * Tries it anew if it fails, and waits until it has come up or not.
 * @param {string} kind
 * @param {string} entry
 * @param {HTMLElement} outcome
 */
async function test(kind, entry, outcome) {
    fill(outcome, notice("", t("testing")));
    const among = (/** @type {Connection[]} */ all) => all.find((one) => one.kind === kind && one.entry === entry);
    let found = among(await send("POST", "connections/test", { kind, entry }));
    // One that is refused may be connected for a moment.
    for (const end = Date.now() + LONGEST_TEST_MS; Date.now() < end;) {
        await new Promise((done) => setTimeout(done, 700));
        found = among(await get("connections"));
        if (found?.state !== "starting")
            break;
    }
    fill(outcome, found && notice(found.state === "working" ? "good" : "bad", `${t(found.state === "working" ? "testPassed" : "testFailed")} ${verdictOn(found)}`));
}

/**
 * @param {AbortSignal} signal
 * @param {string[]} kinds
 */
export function connectionCards(signal, kinds) {
    /** @type {Connection[]} */
    let all = [];
    const lists = kinds.map(() => el("div", { class: "stack" }, quiet(t("loading"))));
    const update = keepFresh(signal, 2000, async () => {
        all = await get("connections");
        kinds.forEach((kind, index) => {
            const own = all.filter((one) => one.kind === kind);
            refresh(lists[index], ...itemList(own.map(itemOf), !(ONLY_ONE.includes(kind) && own.length > 0) && named("addConnection", kind)));
        });
    });
    return kinds.map((kind, index) => {
        const outcome = outcomePlace();
        const tested = (/** @type {string} */ entry) => test(kind, entry, outcome).then(update);
        const saved = (/** @type {string} */ entry) => Promise.all([update(), tested(entry)]).catch((error) => fill(outcome, notice("bad", error.message)));
        delegate(lists[index], outcome, {
            test: tested,
            add: () => editConnection(kind, undefined, saved),
            edit: (entry) => editConnection(kind, all.find((one) => one.kind === kind && one.entry === entry), saved),
            delete: (entry) => openDialog({ title: t("deleteMeter", entry.split(",")[0]), submit: t("delete"), destroys: true }, [quiet(t("closesAtOnce"))],
                () => send("DELETE", "connections", { kind, entry }).then(update)),
        });
        return el("section", { class: "card stack" }, el("h2", {}, named("connection", kind)), quiet(named("connectionHelp", kind)), lists[index], outcome);
    });
}

/** @type {import("./main.js").View} */
export function showConnections(root, signal) {
    const clock = clockCard();
    const [radio, slave, modbus, broker, forward, master] = connectionCards(signal, ["radio", "slave", "modbus", "broker", "forward", "master"]);
    fill(root, el("h1", {}, t("connections")), radio, slave, modbus, broker, schedulesCard(signal), forward, master, clock.node);
    keepFresh(signal, 10_000, async () => clock.show(await get("status")));
}
