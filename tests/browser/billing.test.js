// The property manager's month's end, after an exchange that the installer has entered.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { Appliance, PASSWORD, demoList, launchBrowser, logIn, openPage, stepsOn } from "./rig.js";

const MANAGER = "end of the month";

describe("billing", () => {
    let box, browser, page;
    const { sees, press, follow, type, downloaded } = stepsOn(() => page);
    const report = (...options) => JSON.parse(box.command("report", "--json", ...options));
    const now = new Date();
    const lastMonth = new Date(Date.UTC(now.getFullYear(), now.getMonth() - 1, 15));
    const month = lastMonth.toISOString().slice(0, 7);

    before(async () => {
        box = await new Appliance().start("--radio", "demo,interval=1");
        writeFileSync(join(box.folder, "list.csv"), `${demoList()}\r\n70000001;Flat 9, cold water;`);
        box.command("meters", "import", join(box.folder, "list.csv"));
        box.command("web", "password");
        browser = await launchBrowser();
        page = await openPage(browser, box);
        await logIn(page);
        await page.getByRole("link", { name: "35 With values" }).waitFor();
    });
    afterEach(() => assert.deepEqual(page.complaints, []));
    after(() => Promise.all([browser.close(), box.discard()]));

    it("takes an exchange with its day and both readings, and asks about one that does not fit", async () => {
        await page.goto(`${box.url}/#/meters/30000002`);
        await page.locator("svg .column").first().waitFor();
        const [{ end }] = report("--from", `${month}-01`, "--to", `${month}-15`, "--meter", "30000002");
        await press("Replace");
        await type("The new meter's id", "70000002");
        await type("Day of the exchange", `${month}-15`);
        await type("Old meter's final reading (kWh)", Math.round(end * 1000));
        await type("New meter's first reading (kWh)", "0,5");
        await press("Replace", page.getByRole("dialog"));
        await sees("Check the unit, and which reading is which.");
        await press("Cancel", page.getByRole("dialog", { name: "Are you sure?" }));
        await type("Old meter's final reading (kWh)", end);
        await press("Replace", page.getByRole("dialog"));
        await press("Go on"); // the simulated meter has counted on since that day
        await sees("It has not been heard yet.");
        await press("Correct the exchange");
        await type("Old meter's final reading", end + 1);
        await press("Save");
        await press("Go on");
        await page.getByRole("dialog", { name: "Correct the exchange" }).waitFor({ state: "hidden" });
        const [old] = report("--month", month, "--exact-name", "Flat 2, heating");
        assert.deepEqual([old.end, old.end_date, old.end_source], [end + 1, `${month}-15`, "typed"]);
    });

    it("undoes an exchange with a mistyped id", async () => {
        const rows = report("--month", month, "--meter", "30000003");
        await page.goto(`${box.url}/#/meters/30000003`);
        await page.locator("svg .column").first().waitFor();
        await press("Replace");
        await type("The new meter's id", "70000009");
        await type("Day of the exchange", `${month}-15`);
        await press("Replace", page.getByRole("dialog"));
        await sees("It has not been heard yet.");
        await press("Undo the exchange");
        await press("Undo the exchange", page.getByRole("dialog"));
        await sees(`its day was ${month}-15`);
        assert.deepEqual(report("--month", month, "--meter", "30000003"), rows);
    });

    it("gives the property manager a login that shows alarms first, and nothing to change", async () => {
        await follow("Settings");
        await press("Set it up");
        await type("Your present password", PASSWORD);
        await type("New password", MANAGER);
        await type("The same again", MANAGER);
        await press("Save", page.getByRole("dialog"));
        await sees("Change its password");
        await press("Log out");
        await page.getByRole("heading", { name: "Log in" }).waitFor();
        await logIn(page, MANAGER);
        assert.deepEqual(await page.locator("nav a").allInnerTexts(), ["Overview", "Meters", "Billing"]);
        await sees("Meters with an alarm");
        assert.match(await page.locator("main section").first().innerText(), /Flat 7, cold water\s+Leak since 20/);
        await follow("Alarm log");
        await page.getByRole("row", { name: /Flat 7, cold water Leak .* Goes on/ }).getByRole("link").click();
        await sees("By month");
        assert.equal(await page.locator("main button:visible").count(), 0);
    });

    it("shows a name's months as the report has them", async () => {
        await follow("By month");
        await page.getByRole("heading", { name: "Cold water · Volume (m³)" }).waitFor();
        await type("Name or meter", "Laundry");
        await page.getByLabel("Year", { exact: true }).selectOption(month.slice(0, 4));
        await press("Show");
        await page.getByRole("heading", { name: "Water · Volume (m³)", exact: true }).waitFor();
        const row = page.getByRole("row", { name: lastMonth.toLocaleDateString("en", { month: "long", timeZone: "UTC" }) });
        const [{ consumption }] = report("--month", month, "--exact-name", "Laundry");
        assert.equal(Number(await row.getByRole("cell").last().innerText()), consumption);
        await type("Name or meter", "Flat 2, heating");
        await press("Show");
        await row.getByRole("cell", { name: "incomplete" }).last().waitFor();
    });

    it("marks and explains a report's incomplete rows, and downloads it", async () => {
        await press("Show the report");
        await sees("Do not bill from these as they are.");
        await sees("No total of this meter was ever read");
        await page.getByLabel("Show only the incomplete rows").check();
        await page.getByRole("row", { name: /Flat 9, cold water.*No reading/ }).waitFor();
        assert.equal(await page.getByRole("row", { name: "Flat 1, heating" }).count(), 0);
        assert.equal(String(await downloaded(() => press("CSV file"))), box.command("report", "--month", month, "--format", "csv"));
        await type("First day", "2099-01-01");
        await type("Last day", "2099-01-31");
        assert.equal(await page.getByText("Do not bill").count(), 0);
        await press("Show the report");
        await sees("That period has not begun.");
    });
});
