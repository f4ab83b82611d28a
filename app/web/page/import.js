// A key list: drop it, see what would change, correct the columns, confirm.
import { ApiError, send } from "./api.js";
import { el, fill } from "./dom.js";
import { badge, numberText } from "./format.js";
import { named, t } from "./language.js";
import { vocabulary } from "./vocabulary.js";
import { actionButton, button, card, choice, errorNotice, field, fileButton, form, notice, outcomePlace, quiet, table, tick } from "./widgets.js";

/** @typedef {import("./types.js").Column} Column */
/** @typedef {import("./types.js").ImportReport} ImportReport */
/** @typedef {import("./types.js").ImportedMeter} ImportedMeter */

const LARGEST_MIB = 16;
const MOST_ROWS = 500;
const USES = ["id", "key", "name", "manufacturer", "primary"];

/**
 * The appliance words its advice for the command line.
 * @param {string} message
 */
function forThePage(message) {
    return message.replace(/--(\w+)-column/g, (_, use) => `“${named("column", use)}”`)
        .replace("--encoding", `“${t("encoding")}”`);
}

/** @param {ImportedMeter} meter */
function keyStateOf(meter) {
    if (meter.keeps_key)
        return "kept";
    return !meter.has_key && ["not-heard", "untested"].includes(meter.key_state) ? "none" : meter.key_state;
}

/** @param {ImportedMeter} meter */
function changeText({ change, fields }) {
    const parts = change === "new" ? [] : fields.map((part) => vocabulary.fields.find((one) => one.reported_as === part && one.kind !== "flag")?.label ?? t("moreOptions"));
    return named("change", change) + (parts.length > 0 ? ` (${parts.join(", ")})` : "");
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

/** @param {ImportReport} report */
function previewOf(report) {
    const needsLook = (/** @type {ImportedMeter} */ meter) => Number(meter.keeps_key || meter.key_state === "wrong" || meter.change === "key-replaced");
    const meters = [...report.meters].sort((left, right) => needsLook(right) - needsLook(left)).slice(0, MOST_ROWS);
    return [
        el("h3", {}, t("wouldChange")), ...summaryOf(report),
        ...report.warnings.map((warning) => notice("warn", forThePage(warning))),
        table(t("wouldChange"), [[t("meter"), ""], [t("change"), ""], [t("key"), ""]],
            meters.map((meter) => [meter.meter, changeText(meter), keyVerdict(keyStateOf(meter))])),
        report.meters.length > MOST_ROWS && quiet(t("andMore", numberText(report.meters.length - MOST_ROWS))),
        ...report.notes.map((note) => el("p", { class: "quiet small" }, forThePage(note))),
    ];
}

/** One file, from its first trial until it is imported or put aside. */
class Trial {
    /** What the user has corrected. @type {Record<string, string>} */
    choices = {};
    password = "";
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
     * @returns {Promise<ImportReport>}
     */
    async send(isDryRun) {
        if (this.file.size > LARGEST_MIB << 20)
            throw new Error(t("fileTooLarge", LARGEST_MIB));
        // Read once, so that what is imported is what was shown, even if the file is saved anew meanwhile.
        this.content ??= new Blob([await this.file.arrayBuffer()]);
        const query = new URLSearchParams({ ...this.choices, name: this.file.name, dry_run: String(isDryRun), force: String(this.force.box.checked) });
        return send("POST", `import?${query}`, this.content, { "X-List-Password": encodeURIComponent(this.password) });
    }

    async preview() {
        const asked = ++this.lastAsked;
        const cancel = button(t("cancel"), () => this.done(null));
        fill(this.result, quiet(t("readingFile")));
        const report = await this.send(true).catch((/** @type {Error} */ error) => error);
        if (asked !== this.lastAsked)
            return;
        if (report instanceof Error) {
            this.showColumns(report instanceof ApiError ? report.body.columns ?? [] : []);
            fill(this.result, errorNotice(forThePage(report.message)), /encrypted|password is/.test(report.message) && this.passwordForm(), el("div", {}, cancel));
            return;
        }
        this.showColumns(report.columns);
        const outcome = outcomePlace();
        const confirm = actionButton(t("importThem"), outcome, async () => this.done(await this.send(false)), "primary");
        fill(this.result, ...previewOf(report), report.notes.some((note) => note.includes("--encoding")) && this.encodingField(),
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
        return field(t("encoding"), input);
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
            columns.length > 0 && el("div", { class: "tiles" }, ...selects.map((select, index) => field(named("column", USES[index]), select))));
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
        const done = report && el("div", { class: "stack tight", role: "status" }, notice("good", t("imported")), ...summaryOf(report),
            el("p", {}, el("a", { href: "#/meters?show=" }, t("seeMeters"))));
        const hadFocus = place.contains(document.activeElement);
        fill(place, done, zone);
        if (hadFocus)
            zone.querySelector("button")?.focus();
    }

    offer(null);
    return card(t("keyList"), quiet(t("keyListHelp")), place);
}
