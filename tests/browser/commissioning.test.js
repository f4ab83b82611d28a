// A building, from empty to fully read, in the browser alone. Each step starts where the last has ended.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, describe, it } from "node:test";
import { Appliance, LAUNDRY_KEY, PASSWORD, demoList, launchBrowser, logIn, openPage } from "./rig.js";

const MARKUP = `<img src=x onerror=alert(1)></td><b>"&amp;'`;

describe("commissioning", () => {
    let box, browser, page;
    const sees = (text) => page.getByText(text).locator("visible=true").first().waitFor();
    const press = (name, within = page) => within.getByRole("button", { name, exact: true }).click();
    const open = (name) => page.getByRole("navigation").getByRole("link", { name }).click();
    const meterOf = (id) => JSON.parse(box.command("meters", "show", id, "--json"));
    const downloaded = async (action) => {
        const [download] = await Promise.all([page.waitForEvent("download"), action()]);
        return readFileSync(await download.path());
    };
    const openMeter = async (text) => {
        await open("Meters");
        await page.getByLabel("Search").fill(text);
        await page.getByRole("link", { name: text }).click();
    };

    before(async () => {
        box = await new Appliance().start("--radio", "demo,interval=1");
        browser = await launchBrowser();
        page = await openPage(browser, box);
    });
    afterEach(() => assert.deepEqual(page.complaints, []));
    after(async () => {
        await browser.close();
        await box.discard();
    });

    it("shows nothing but advice until a password is set, and takes only that one", async () => {
        await sees("No password is set");
        assert.equal(await page.getByRole("link").count(), 0);
        box.command("web", "password");
        await press("Try again");
        await page.getByLabel("Password").fill("not the password");
        await press("Log in");
        await sees("The password is wrong.");
        await logIn(page);
        await sees("No meters yet");
    });

    it("imports a dropped list after its columns were corrected", async () => {
        await page.getByRole("link", { name: "Add meters" }).click();
        const list = demoList().replace(LAUNDRY_KEY, "").split("\r\n").map((row, index) => `${row};${index ? 77000000 + 7 * index : "Zzz"}`)
            .join("\n").replace("Radio no.", "Yyy");
        const dataTransfer = await page.evaluateHandle((text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "delivery.csv"));
            return transfer;
        }, list);
        await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
        await sees(/delivery.csv: the id could be in .* choose with “Id”/);
        await page.getByLabel("Id", { exact: true }).selectOption({ label: "Yyy (10000001)" });
        await sees("New: 35");
        assert.equal(box.command("meters", "list"), "0 meters\n");
        await press("Import");
        await sees("The list is imported.");
        assert.equal(meterOf("30000002").name, "Flat 2, heating");
    });

    it("adds a meter that is heard with a click, and the rest by installation", async () => {
        await press("Add 51000001 TCH");
        await sees("Added");
        box.command("settings", "set", "install-filter", "any/03");
        await sees("Only any/03");
        await press("Start installation");
        await press("Stop installation");
        assert.match(box.command("settings", "get", "install-filter"), /any\/03/);
        box.command("settings", "set", "install-filter", "any");
        await page.getByText("Only any/03").waitFor({ state: "hidden" });
        await press("Start installation");
        await sees("Installed: 38");
        await press("Stop installation");
        await sees("Installation is off");
    });

    it("leads from a finding to its meter, tries a key while it is typed, and then shows the value", async () => {
        await open("Overview");
        await page.getByRole("listitem").filter({ hasText: "without a working key" }).getByRole("link", { name: "60000001" }).click();
        await page.getByLabel("Key", { exact: true }).fill("12".repeat(16));
        await sees("This key does not open the last telegram.");
        await page.getByLabel("Key", { exact: true }).fill(LAUNDRY_KEY);
        await sees("This key opens the last telegram.");
        await press("Save the key");
        await page.locator(".figure", { hasText: /^\d+\.\d{3}\sm³$/ }).waitFor();
        await page.locator("svg[aria-label='Daily consumption'] .column").nth(20).waitFor();
        assert.doesNotMatch(await page.content(), /C0FFEE42/i);
        await open("Overview");
        await page.getByRole("link", { name: "38 With values" }).waitFor();
    });

    it("asks before Edit replaces a key that works", async () => {
        await openMeter("Laundry");
        await press("Edit");
        const [edit, question] = [page.getByRole("dialog").first(), page.getByRole("dialog", { name: "Replace a key that works?" })];
        await edit.getByLabel("Key", { exact: true }).fill("12".repeat(16));
        await press("Save", edit);
        await press("Cancel", question);
        await sees("Nothing was changed.");
        assert.equal(meterOf("60000001").key_state, "opens");
        await press("Save", edit);
        await press("Replace", question);
        await edit.waitFor({ state: "hidden" });
        assert.equal(meterOf("60000001").key_state, "wrong");
        box.command("meters", "set", "60000001", "--key", LAUNDRY_KEY);
    });

    it("keeps a name full of markup as text", async () => {
        await openMeter("Flat 4, cold water");
        await press("Edit");
        await page.getByLabel("Name").fill(MARKUP);
        await page.keyboard.press("Enter");
        await page.getByRole("heading", { name: MARKUP }).waitFor();
        await openMeter(MARKUP);
        await open("Overview");
        await sees(MARKUP);
        assert.equal(await page.locator("main img, main b").count(), 0);
    });

    it("downloads the lists, and a backup only for the password; the backup undoes a replacement and a deletion", async () => {
        await open("Commissioning");
        assert.match(String(await downloaded(() => press("Handover list"))), /Laundry.*,water,good,/);
        assert.match(String(await downloaded(() => press("Modbus map"))), /int64,energy,kWh/);
        assert.match(String(await downloaded(() => press("Download"))), /Flat 1, heating.*,heat,good,20\d\d-\d\d-[23]\dT23:59/);
        await sees("Meters without a reading of that day");
        const dialog = page.getByRole("dialog");
        await press("Download a backup");
        await dialog.getByLabel("Password").fill("a guess");
        await press("Download", dialog);
        await sees("The password is wrong.");
        await dialog.getByLabel("Password").fill(PASSWORD);
        const backup = await downloaded(() => press("Download", dialog));

        await openMeter("Laundry");
        await press("Replace");
        await sees("Reports keep its daily readings");
        await dialog.getByLabel("The new meter's id").fill("60000002");
        await press("Replace", dialog);
        await sees("It has not been heard yet.");
        assert.equal(meterOf("60000002").name, "Laundry");
        await press("Delete");
        await press("Delete", dialog);
        await sees("No meter fits.");

        await open("Commissioning");
        await page.locator("input[type=file]").last().setInputFiles({ name: "b.backup", mimeType: "application/octet-stream", buffer: backup });
        await press("Restore", dialog);
        await sees("Restored. Meters: 38.");
        assert.equal(meterOf("Laundry").key_state, "opens");
    });

    it("changes settings, and names one that is refused", async () => {
        await open("Settings");
        await page.getByLabel("Secondary address").fill("123");
        await press("Save");
        await sees(/secondary-address cannot be '123'/i);
        await press("Discard");
        await page.getByLabel("Record layout").selectOption("Fixed");
        await press("Save");
        await sees("Saved.");
        assert.match(box.command("settings", "get", "record-layout"), /fixed/);
    });

    it("says when the appliance is gone, and asks for the password after its restart", async () => {
        await open("Meters");
        await box.stop();
        await sees("The appliance does not answer");
        await box.start();
        await sees("Your login has ended.");
    });
});
