// A key list: drop it, see what would change, correct the columns, confirm.
import { ApiError, send } from "./api.js";
import { el, fill } from "./dom.js";
import { badge, numberText } from "./format.js";
import { messageText, named, t } from "./language.js";
import { fieldLabel } from "./vocabulary.js";
import { actionButton, button, card, choice, errorNotice, field, fileButton, form, notice, outcomePlace, quiet, table, tick } from "./widgets.js";

/** @typedef {import("./types.js").Column} Column */
/** @typedef {import("./types.js").ImportReport} ImportReport */
/** @typedef {import("./types.js").ImportedMeter} ImportedMeter */

const LARGEST_MIB = 16;
const MOST_ROWS = 500;
const USES = ["id", "key", "name", "manufacturer", "primary"];

/**
 * With the place in the file that it is about.
 * @param {import("./types.js").Coded} message
 */
function placedText(message) {
    const place = message.place.replace(/\b(line|row|sheet|column)\b/g, (word) => named("place", word));
    return (place && `${place}: `) + messageText(message);
}

/** @param {ImportedMeter} meter */
function keyStateOf(meter) {
    if (meter.keeps_key)
        return "kept";
    return !meter.has_key && ["not-heard", "untested"].includes(meter.key_state) ? "none" : meter.key_state;
}

/** @param {ImportedMeter} meter */
function changeCell({ change, fields, changes }) {
    const shown = (/** @type {unknown} */ value) => typeof value === "boolean" ? t(value ? "yes" : "no") : String(value ?? "") || "–";
    const lines = Object.entries(changes).filter(([name]) => change !== "new" || name !== "name")
        .map(([name, [before, after]]) => `${fieldLabel(name)}: ${change === "new" ? "" : `${shown(before)} → `}${shown(after)}`);
    return el("div", {}, named("change", change), ...[...lines, change === "changed" && fields.includes("key") && t("getsKey")]
        .map((line) => line && el("small", { class: "quiet line" }, line)));
}

/** @param {string} state */
function keyVerdict(state) {
    return badge({ opens: "good", "not-needed": "good", wrong: "bad", missing: "warn", kept: "warn" }[state] ?? "", named("importedKey", state));
}

/** @param {ImportReport} report */
function summaryOf({ meters }) {
    const count = (/** @type {(meter: ImportedMeter) => boolean} */ test) => meters.filter(test).length;
    const changes = ["new", "changed", "key-replaced", "unchanged"].map((change) => [named("change", change), count((meter) => meter.change === change)]);
    const keys = new Set(meters.map(keyStateOf));
    return [
        el("p", {}, el("strong", {}, t("meterCount", numberText(meters.length))), " – ",
            changes.filter(([, number]) => number).map(([label, number]) => `${label}: ${numberText(number)}`).join(", ")),
        el("ul", { class: "plain" }, ...[...keys].map((state) => el("li", {}, keyVerdict(state),
            `: ${numberText(count((meter) => keyStateOf(meter) === state))}`))),
    ];
}

/**
 * @param {ImportReport} report
 * @param {Set<string>} skipped
 * @param {(entry: string, isTaken: boolean) => void} chosen
 */
function rowsOf(report, skipped, chosen) {
    const needsLook = (/** @type {ImportedMeter} */ meter) =>
        4 * Number(skipped.has(meter.entry)) + 2 * Number(meter.keeps_key || meter.key_state === "wrong" || meter.change === "key-replaced") + Number(meter.change === "changed");
    const meters = [...report.meters].sort((left, right) => needsLook(right) - needsLook(left)).slice(0, MOST_ROWS);
    const boxOf = (/** @type {ImportedMeter} */ { meter, entry, name }) => el("input", {
        type: "checkbox", checked: !skipped.has(entry), "aria-label": t("takeRow", name || meter), change: ({ target }) => chosen(entry, target.checked) });
    return [
        table(t("wouldChange"), [["✓", "narrowest"], [t("meter"), ""], [t("change"), ""], [t("key"), "wide"]], meters.map((meter) => [
            boxOf(meter), el("div", {}, meter.name, el("small", { class: "quiet line" }, meter.meter.slice(0, 12))),
            el("div", {}, changeCell(meter), el("small", { class: "only-phone" }, keyVerdict(keyStateOf(meter)))), keyVerdict(keyStateOf(meter))])),
        report.meters.length > MOST_ROWS && quiet(t("andMore", numberText(report.meters.length - MOST_ROWS))),
    ];
}

/** @param {ImportReport} report */
function warningsIn(report) {
    return report.coded_warnings.map((warning) => notice("warn", placedText(warning)));
}

/** One file, from its first trial until it is imported or put aside. */
class Trial {
    /** What the user has corrected. @type {Record<string, string>} */
    choices = {};
    password = "";
    /** The entries that the user has unticked. @type {Set<string>} */
    skipped = new Set();
    /** @type {?Blob} */
    content = null;
    lastAsked = 0;
    columns = el("div", { class: "stack" });
    result = el("div", { class: "stack", "aria-live": "polite" });
    force = tick(t("forceKeys"), false);

    /**
     * @param {File} file
     * @param {HTMLElement} place
     * @param {(report: ?ImportReport) => void} done
     */
    constructor(file, place, done) {
        this.file = file;
        this.done = done;
        this.force.box.addEventListener("change", () => this.preview());
        fill(place, el("p", {}, el("strong", {}, file.name)), this.columns, this.result);
        this.preview();
    }

    /**
     * @param {boolean} isDryRun
     * @param {Iterable<string>} skipped
     * @returns {Promise<ImportReport>}
     */
    async send(isDryRun, skipped = this.skipped) {
        if (this.file.size > LARGEST_MIB << 20)
            throw new Error(t("fileTooLarge", LARGEST_MIB));
        // Read once, so that what is imported is what was shown, even if the file is saved anew meanwhile.
        this.content ??= new Blob([await this.file.arrayBuffer()]);
        const query = new URLSearchParams({ ...this.choices, name: this.file.name, dry_run: String(isDryRun), details: String(isDryRun),
            skip: [...skipped].join(","), force: String(this.force.box.checked) });
        return send("POST", `import?${query}`, this.content, { "X-List-Password": encodeURIComponent(this.password) });
    }

        /**
     * With other columns, a row may name its meter more or less exactly than before.
     * @param {string[]} entries
     */
    keepSkipping(entries) {
        const idOf = (/** @type {string} */ entry) => entry.split(".")[0];
        const present = new Set(entries);
        const renamed = new Set([...this.skipped].filter((entry) => !present.has(entry)).map(idOf));
        const gone = entries.filter((entry) => renamed.has(idOf(entry)));
        const followed = new Set(gone.map(idOf));
        this.skipped = new Set([...[...this.skipped].filter((entry) => present.has(entry) || !followed.has(idOf(entry))), ...gone]);
    }

    async preview() {
        const asked = ++this.lastAsked;
        const cancel = button(t("cancel"), () => this.done(null));
        fill(this.result, quiet(t("readingFile")));
        const report = await this.send(true, []).catch((/** @type {Error} */ error) => error);
        if (asked !== this.lastAsked)
            return;
        if (report instanceof Error) {
            const refusal = report instanceof ApiError ? report.body : {};
            this.showColumns(refusal.columns ?? []);
            fill(this.result, errorNotice(refusal.code ? placedText({ ...refusal, text: refusal.error }) : report),
                ["list-needs-password", "list-password-wrong"].includes(refusal.code) && this.passwordForm(), el("div", {}, cancel));
            return;
        }
        this.showColumns(report.columns);
                this.keepSkipping(report.meters.map((meter) => meter.entry));
        const outcome = outcomePlace();
        const confirm = actionButton(t("importThem"), outcome, async () => this.done(await this.send(false)), "primary");
        const summary = el("div", { class: "stack" }, ...summaryOf(report), ...warningsIn(report));
        const sumUp = async () => {
            const mine = ++this.lastAsked;
            const rest = await this.send(true).catch((/** @type {Error} */ error) => error);
            if (mine === this.lastAsked)
                fill(summary, ...rest instanceof Error ? [errorNotice(rest)] : [...summaryOf(rest), ...warningsIn(rest)]);
        };
        const chosen = (/** @type {string} */ entry, /** @type {boolean} */ isTaken) => {
            this.skipped[isTaken ? "delete" : "add"](entry);
            sumUp();
        };
        if (this.skipped.size > 0)
            sumUp();
        fill(this.result, el("h3", {}, t("wouldChange")), summary, ...rowsOf(report, this.skipped, chosen),
            ...report.notes.filter((note) => /left out/.test(note)).map((note) => el("p", { class: "quiet small" }, messageText({ text: note, code: "", details: [], place: "" }))),
            report.notes.some((note) => note.includes("--encoding")) && this.encodingField(),
            (this.force.box.checked || report.meters.some((meter) => meter.keeps_key)) && this.force.node,
            outcome, el("div", { class: "row" }, confirm, cancel));
    }

    passwordForm() {
        const input = el("input", { type: "password", required: true, autocomplete: "off" });
        const retry = () => {
            this.password = input.value;
            return this.preview();
        };
        return form(t("tryAgain"), retry, (submit) => [el("div", { class: "row fields" }, field(t("filesPassword"), input), submit)]);
    }

    encodingField() {
        const input = el("input", { placeholder: "windows-1250" });
        input.addEventListener("change", () => {
            this.choices.encoding = input.value.trim();
            this.preview();
        });
        return field(t("encoding"), input, t("encodingHelp"));
    }

    /** @param {Column[]} columns */
    showColumns(columns) {
        const focused = [...this.columns.querySelectorAll("select")].findIndex((select) => select === document.activeElement);
        const labels = columns.map(({ heading, example }, index) => `${heading || t("columnNumber", index + 1)}${example && ` (${example})`}`);
        const isSettled = columns.some(({ use }) => use === "id");
        const selects = USES.map((use) => {
            const taken = columns.flatMap((column, index) => column.use === use ? [index] : []);
            /** @type {[string, string][]} */
            const options = labels.map((label, index) => [String(index + 1), label]);
            const found = taken.length > 0 ? taken.map((index) => labels[index]).join(" + ") : t(isSettled ? "noColumn" : "automatic");
            const chosen = this.choices[`${use}_column`] ?? "";
            options.unshift(["", chosen ? t("automatic") : found]);
            if (use !== "id" && (chosen || taken.length > 0 || !isSettled))
                options.push(["none", t("noColumn")]);
            const select = choice(options, chosen);
            select.addEventListener("change", () => {
                this.choices[`${use}_column`] = select.value;
                this.preview();
            });
            return select;
        });
        fill(this.columns, columns.length > 0 && el("h3", {}, t("columns")),
            columns.length > 0 && el("div", { class: "halves" }, ...selects.map((select, index) => field(named("column", USES[index]), select))));
        selects[focused]?.focus();
    }
}

export function importCard() {
    const place = el("div", { class: "stack" });
    const take = (/** @type {File} */ file) => new Trial(file, place, offer);

    /** @param {?ImportReport} report Of the import that was just made. */
    function offer(report) {
        const zone = el("div", { class: "drop stack tight" },
            el("p", {}, t("dropHere")), fileButton(t("chooseFile"), take, "primary"), el("p", { class: "quiet small" }, t("listKinds")));
        zone.addEventListener("dragover", () => zone.classList.add("over"));
        zone.addEventListener("dragleave", () => zone.classList.remove("over"));
        zone.addEventListener("drop", (event) => event.dataTransfer?.files[0] && take(event.dataTransfer.files[0]));
        const done = report && el("div", { class: "stack tight", role: "status" }, notice("good", t("imported")), ...summaryOf(report), ...warningsIn(report),
            el("p", {}, el("a", { href: "#/meters?show=" }, t("seeMeters"))));
        const hadFocus = place.contains(document.activeElement);
        fill(place, done, zone);
        if (hadFocus)
            zone.querySelector("button")?.focus();
    }

    offer(null);
    return card(t("keyList"), quiet(t("keyListHelp")), place);
}
