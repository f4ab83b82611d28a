import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { MESSAGES } from "../../app/web/page/messages.js";
import { NAMES } from "../../app/web/page/names.js";
import { WORDS } from "../../app/web/page/words.js";
import { Appliance, DESKTOP, PHONE, assertAccessible, demoList, launchBrowser, logIn, openPage } from "./rig.js";

describe("the page", () => {
    let box, browser;
    before(async () => {
        box = await new Appliance().start("--radio", "demo,interval=2", "--install", "--capacity", "11000");
        box.command("web", "password");
        box.command("meters", "set", "10000001", "--name", "W".repeat(64));
        box.command("install", "stop");
        box.command("meters", "delete", "50000002");
        browser = await launchBrowser();
    });
    after(async () => {
        await browser.close();
        await box.discard();
    });

    for (const [locale, colorScheme, viewport, overview] of [
        ["en", "light", DESKTOP, "Overview"], ["de-DE", "dark", PHONE, "Übersicht"], ["sv", "light", PHONE, "Översikt"]]) {
        it(`is accessible and fits ${viewport.width} pixels: ${locale}, ${colorScheme}`, async () => {
            const page = await openPage(browser, box, { locale, colorScheme, viewport });
            const check = async (what, readyAt) => {
                await page.locator(readyAt).locator("visible=true").first().waitFor();
                await assertAccessible(page, what);
                assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width, what);
            };
            await check("login", "input");
            await logIn(page);
            await page.getByRole("heading", { name: overview }).waitFor();
            for (const [view, readyAt] of [["", "h3"], ["alarms", "td"], ["meters", "td .state"], ["meters/10000001", "svg .trace"], ["meters/60000001", "input.key"],
                ["billing?meter=10000001", "svg .column"], ["connections", ".tag"], ["guide", ".steps a"], ["antenna", "td meter"], ["handover", "td"],
                ["settings", ".setting"], ["commissioning", "td button"]]) {
                await page.goto(`${box.url}/#/${view}`);
                await check(view, readyAt);
            }
            await page.locator("input[type=file]").first().setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer: Buffer.from(demoList()) });
            await check("import", "h3 ~ .scroller");
            await page.locator(".pair section").last().locator("button").first().click();
            await check("dialog", "dialog input");
            assert.deepEqual(page.complaints, []);
            await page.close();
        });
    }

    it("holds only the rows in sight of 10,000, and can be walked by keyboard", async () => {
        const rows = Array.from({ length: 10_000 }, (_, index) => `${70000000 + 3 * index},Room ${index + 1}`);
        writeFileSync(join(box.folder, "many.csv"), ["meter id,name", ...rows].join("\n"));
        box.command("meters", "import", join(box.folder, "many.csv"));
        const page = await openPage(browser, box);
        await logIn(page);
        await page.goto(`${box.url}/#/meters`);
        await page.getByLabel("Search").fill("room");
        await page.getByLabel("State").selectOption("Not heard yet");
        await page.getByText(/Meters: 10.000 of 10.037/).waitFor();
        assert.ok(await page.locator("tbody tr").count() < 60);

        await page.getByRole("link", { name: "Room 1", exact: true }).focus();
        for (let presses = 0; presses < 60; ++presses)
            await page.keyboard.press("Tab", { delay: 25 });
        await page.keyboard.press("Enter");
        await page.getByRole("heading", { name: "Room 61" }).waitFor();
        await page.goBack();
        await page.getByRole("link", { name: "Room 61", exact: true }).waitFor();
        await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
        await page.getByRole("link", { name: "Room 10000" }).waitFor();
        await page.getByRole("button", { name: /^Meter/ }).click();
        await page.getByRole("link", { name: "Room 1", exact: true }).waitFor();
        assert.deepEqual(page.complaints, []);
    });

    it("has words for each code of a message, and each code fits a message of the source", () => {
        const root = new URL("../../", import.meta.url);
        const table = "app/json/message_codes.cpp";
        const textOf = (file) => readFileSync(new URL(file, root), "utf8").replace(/"\s*\n\s*"/g, "");
        const source = ["app", "config", "core"].flatMap((folder) => readdirSync(new URL(folder, root), { recursive: true }).map((file) => `${folder}/${file}`))
            .filter((file) => /\.(cpp|h)$/.test(file) && file !== table).map(textOf).join("\n");
        const rowsIn = (text) => [...text.matchAll(/^ {4}\{"(.*)", "(.*)"\},$/gm)];
        assert.deepEqual(new Set(rowsIn(textOf(table)).map(([, code]) => code)), new Set(Object.keys(MESSAGES)));
        const ours = rowsIn(textOf(table).split("// In the words of")[0]).map(([, , pattern]) => pattern);
        assert.deepEqual(ours.filter((pattern) => !pattern.split("{}").every((words) => source.includes(words))), []);
    });

    it("has the same places for values in each language", () => {
        for (const texts of [WORDS, MESSAGES, ...Object.values(NAMES)].flatMap(Object.values))
            assert.equal(new Set(texts.map((text) => String(text.match(/\{\d\}/g)?.sort()))).size, 1, texts[0]);
    });
});
