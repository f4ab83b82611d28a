// A building, from empty to fully read, in the browser alone. Each step starts where the last has ended.
import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { Appliance, DEMO_KEY, LAUNDRY_KEY, PASSWORD, demoList, launchBrowser, logIn, openPage, stepsOn } from "./rig.js";

const MARKUP = `<img src=x onerror=alert(1)></td><b>"&amp;'`;

describe("commissioning", () => {
    let box, browser, page;
    const { sees, press, type, downloaded } = stepsOn(() => page);
    const open = (name) => page.getByRole("navigation").getByRole("link", { name }).click();
    const meterOf = (id) => JSON.parse(box.command("meters", "show", id, "--json"));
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

    it("takes only the password that the command line has set", async () => {
        await sees("This unit has no password yet");
        assert.equal(await page.getByRole("link").count(), 0);
        box.command("web", "password");
        await page.reload();
        await page.getByLabel("Password").fill("not the password");
        await press("Log in");
        await sees("The password is wrong.");
        await logIn(page);
        await sees("No meters yet");
    });

    it("imports a dropped list after its columns were corrected", async () => {
        await open("Commissioning");
        const list = demoList().replace(LAUNDRY_KEY, "").split("\r\n").map((row, index) => `${row};${index ? 77000000 + 7 * index : "Zzz"}`)
            .join("\n").replace("Radio no.", "Yyy");
        const dataTransfer = await page.evaluateHandle((text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "delivery.csv"));
            return transfer;
        }, list);
        await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
        await sees(/delivery.csv: More than one column could be meant/);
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
        await page.getByRole("listitem").filter({ hasText: "without a working key" }).getByRole("link", { name: "Laundry" }).click();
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
        assert.match(String(await downloaded(() => press("M-Bus template"))), /^water,\d+,\d+,"06 13",int48,volume,m³,0.001,/m);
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
        await sees("00012345, this unit");
        await type("This page's password", PASSWORD);
        await press("Restore", dialog);
        await sees("Restored. Meters: 38.");
        assert.equal(meterOf("Laundry").key_state, "opens");
    });

    it("changes settings, and names one that is refused", async () => {
        await open("Settings");
        await page.getByLabel("Secondary address").fill("123");
        await press("Save");
        await sees("The value '123' is not allowed");
        await press("Discard");
        await page.getByLabel("Record layout").selectOption("Fixed");
        await press("Save");
        await sees("Saved.");
        assert.match(box.command("settings", "get", "record-layout"), /fixed/);
    });

    it("shows an import's old and new values, and leaves out a row that is unticked", async () => {
        await open("Commissioning");
        const buffer = Buffer.from("meter id;name;x\n10000001;Attic;KAM\n10000002;Basement;\n");
        await page.locator("input[type=file]").first().setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer });
        await sees("Name: Flat 2, cold water → Basement");
        await page.getByLabel("Take Attic").uncheck();
        await sees("Changed: 1");
                        await Promise.all([page.waitForResponse(/skip=10000001\.KAM/), page.getByLabel(/^(Manufacturer|Maker)$/).selectOption("3")]);

        await sees("Changed: 1");

        await press("Import");
        await sees("The list is imported.");
        assert.deepEqual(["10000001", "10000002"].map((id) => meterOf(id).name), ["Flat 1, cold water", "Basement"]);
    });

    it("corrects a mistyped id, which keeps its key and its slot", async () => {
        box.command("meters", "delete", "Laundry");
        box.command("meters", "add", "60000010", "--name", "Wash house", "--key", LAUNDRY_KEY);
        const { slot } = meterOf("Wash house");
        await openMeter("Wash house");
        await press("Correct the id");
        await type("The right id", "60000001");
        await press("Save");
        await page.locator(".figure", { hasText: "m³" }).waitFor();
        assert.deepEqual([meterOf("60000001").name, meterOf("60000001").slot], ["Wash house", slot]);
    });

    it("locks, exports and deletes the meters that are selected, and none that the search hides", async () => {
        await open("Meters");
        await type("Search", "flat");
        await press("Select");
        await sees("Meters: 30 of 38");
        await press("All or none");
        await type("Search", "flat 3");
        await sees("Selected: 4");
        await press("Lock");
        await sees("Meters changed: 4");
        assert.deepEqual(["30000003", "30000004"].map((id) => meterOf(id).locked), [true, false]);
        await page.getByLabel("Flat 3, heating").uncheck();
        assert.deepEqual(String(await downloaded(() => press("Export"))).match(/Flat \d, \w+/g).sort(), ["Flat 3, cold", "Flat 3, living", "Flat 3, warm"]);
        await press("Delete");
        await press("Delete", page.getByRole("dialog"));
        await sees("Meters: 1 of 35");
    });

    it("keeps what was typed when a dialog closes, and when a restart ends the login", async () => {
        box.command("meters", "set", "30000003", "--key", DEMO_KEY);
        await openMeter("Flat 3, heating");
        await press("Edit");
        await type("Name", "Studio");
        await page.getByText("More options").click();
        await page.getByLabel("Remove its key").check();
        await page.keyboard.press("Escape");
        await press("Edit");
        await sees("What you typed earlier is filled in.");
        await box.stop();
        await page.getByText("The appliance does not answer").waitFor();
        await box.start();
        await sees("Your login has ended.");
        assert.equal(await page.getByText("Flat 3, heating").locator("visible=true").count(), 0);
        await logIn(page);
        await press("Save");
        await page.getByRole("heading", { name: "Studio" }).waitFor();
        assert.equal(meterOf("Studio").has_key, true);
    });
});
