// What is done with many meters at once.
import { ask, saveFile, send } from "./api.js";
import { openDialog } from "./dialogs.js";
import { el, fill, refresh } from "./dom.js";
import { numberText } from "./format.js";
import { t } from "./language.js";
import { MOST_AT_ONCE } from "./meter_list.js";
import { actionButton, button, notice, outcomePlace, tick, warningsOf } from "./widgets.js";

export class Selection {
    /** @type {Set<string>} */
    chosen = new Set();
    outcome = outcomePlace();
    count = el("strong", { class: "grow", role: "status" });

    /**
     * @param {() => string[]} matching
     * @param {() => unknown} changed
     */
    constructor(matching, changed) {
        this.changed = changed;
        const chooseAll = () => {
            const all = matching();
            this.chosen = new Set(all.every((address) => this.chosen.has(address)) ? [] : all);
            this.show();
            changed();
        };
        this.actions = el("div", { class: "row" },
            actionButton(t("export"), this.outcome, () => this.export()),
            actionButton(t("lock"), this.outcome, () => this.change("PATCH", { locked: true }), "for-admin"),
            actionButton(t("unlock"), this.outcome, () => this.change("PATCH", { locked: false }), "for-admin"),
            button(t("delete"), () => this.delete(), "danger for-admin"));
        this.bar = el("div", { class: "card stack savebar", hidden: true }, this.outcome,
            el("div", { class: "row" }, this.count, button(t("selectAll"), chooseAll), this.actions));
        this.show();
    }

    show() {
        refresh(this.count, t("selectedCount", numberText(this.chosen.size)));
        this.actions.hidden = this.chosen.size === 0;
    }

    /** @param {string} address */
    toggle(address) {
        if (!this.chosen.delete(address))
            this.chosen.add(address);
        this.show();
    }

    /**
     * Nothing that is out of sight stays chosen, to be deleted unseen.
     * @param {string[]} matching
     */
    keepOnly(matching) {
        this.chosen = new Set(matching.filter((address) => this.chosen.has(address)));
        this.show();
    }

    /** So that no one call holds up a wired master. */
    batches() {
        const all = [...this.chosen];
        return Array.from({ length: Math.ceil(all.length / MOST_AT_ONCE) }, (_, index) => all.slice(index * MOST_AT_ONCE, (index + 1) * MOST_AT_ONCE));
    }

    async export() {
        const parts = [];
        let name = "";
        for (const meters of this.batches()) {
            const { headers, content } = await ask("GET", `export?only=${meters.join(",")}`);
            const bytes = new Uint8Array(await content.arrayBuffer());
            parts.push(parts.length === 0 ? bytes : bytes.slice(bytes.indexOf("\n".charCodeAt(0)) + 1));
            name = headers.get("Content-Disposition")?.split('"')[1] ?? "";
        }
        saveFile(new Blob(parts, { type: "text/csv" }), name);
    }

    /**
     * @param {string} method
     * @param {object} fields
     */
    async change(method, fields) {
        let done = 0;
        const warnings = [];
        try {
            for (const meters of this.batches()) {
                warnings.push(...warningsOf(await send(method, "meters", { meters, ...fields })));
                done += meters.length;
            }
        } finally {
            fill(this.outcome, done > 0 && notice("good", t(method === "DELETE" ? "deletedCount" : "changedCount", numberText(done))), ...warnings.slice(0, 5));
            this.changed();
        }
    }

    delete() {
        const forgets = tick(t("forgetDays"), false);
        openDialog({ title: t("deleteMeters", numberText(this.chosen.size)), submit: t("delete"), destroys: true },
            [notice("warn", t("deletedWithThem")), forgets.node], () => this.change("DELETE", { forget: forgets.box.checked }));
    }
}
