// A unit whose config file has only `web`, from its first password to a delivered report, in the browser alone.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { after, afterEach, before, describe, it } from "node:test";
import { Appliance, DEMO_KEY, PASSWORD, demoList, freePort, launchBrowser, openPage, stepsOn, withFakeTime } from "./rig.js";

describe("a new unit", () => {
    let box, building, browser, page, air, server;
    const { sees, press, follow, type } = stepsOn(() => page);
    const choose = (label, option) => page.getByRole("dialog").getByLabel(label, { exact: true }).selectOption({ label: option });

    before(async () => {
        box = new Appliance();
        writeFileSync(join(box.folder, "bridge.toml"), 'web = "tcp:127.0.0.1:0,self-signed"');
        await box.run("--config", join(box.folder, "bridge.toml"));
        air = await freePort();
        browser = await launchBrowser();
        page = await openPage(browser, box, { ignoreHTTPSErrors: true, timezoneId: "Europe/Berlin" });
    });
    afterEach(() => assert.deepEqual(page.complaints, []));
    after(async () => {
        server?.close();
        await Promise.all([browser.close(), box.discard(), building?.discard()]);
    });

    it("takes its first password for the code on its panel", async () => {
        await type("Web code", "123 456 789");
        await type("New password", PASSWORD);
        await type("The same again", PASSWORD);
        await press("Set the password");
        await sees("The code is wrong.");
        await type("Web code", box.command("panel", "--press", "help,esc").match(/code +([\d ]{11})/)[1]);
        await press("Set the password");
        await page.getByRole("heading", { name: "Set-up guide" }).waitFor();
    });

    it("gets a radio, whose test says what is wrong with the first try, and its time zone", async () => {
        await press("Add a radio");
        await choose("Device", "Another device");
        await type("Its path", "/dev/ttyAbsent7");
        await press("Save and test");
        await sees("The test has failed. There is no such device.");
        await press("Edit im871a:/dev/ttyAbsent7");
        await choose("Kind", "Receivers on the network, by TCP");
        await type("Address to listen on", "127.0.0.1");
        await type("Port", air);
        await press("Save and test");
        await sees("The test has passed.");
        building = await new Appliance().run("--radio", "demo,interval=1", "--forward", `tcp:127.0.0.1:${air}`);
        await sees(/Telegrams heard: \d/);
        await press("Set the time zone");
        await sees("(Europe/Berlin)");
    });

    it("opens a port that a master then reads, after the key list", async () => {
        const bus = await freePort();
        await follow("Next: Master");
        await press("Add a port");
        await choose("Kind", "M-Bus over TCP");
        await type("Address to listen on", "127.0.0.1");
        await type("Port", bus);
        await press("Save and test");
        await sees("The test has passed.");
        await follow("Next: Key list");
        await page.locator("input[type=file]").setInputFiles({ name: "keys.csv", mimeType: "text/csv", buffer: Buffer.from(demoList(DEMO_KEY)) });
        await press("Import");
        await sees("The list is imported.");
        await follow("Next: Wait");
        await page.getByRole("link", { name: "35 With values" }).waitFor();
        assert.match(box.command("read", `tcp:127.0.0.1:${bus}`, "30000001"), /kWh/);
        await follow("Place the antenna");
        await page.getByRole("row", { name: "127.0.0.1 35 35 35" }).waitFor();
        await page.goBack();
    });

    it("prints a handover with every meter and its open findings", async () => {
        await follow("Next: Check");
        await sees("Meters with an alarm");
        await follow("Next: Handover");
        await follow("Handover report");
        await type("Building", "Mill Lane 7");
        await sees("with values: 35");
        const printed = execFileSync("pdftotext", ["-layout", "-", "-"], { input: await page.pdf({ format: "A4" }), encoding: "utf8" });
        assert.equal(printed.match(/\d{8}\.[A-Z]{3}\./g).length, 35);
        assert.match(printed, /Mill Lane 7[^]*Flat 7, cold water.*\n.*10000007.*Leak[^]*Customer: date and signature/);
        await page.goBack();
    });

    it("delivers a monthly report to a new host, for the password", async () => {
        const pem = join(box.folder, "server.pem");
        execFileSync("openssl", ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "90", "-subj", "/CN=billing",
            "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", `${pem}.key`, "-out", pem], { stdio: "ignore" });
        const received = [];
        server = createServer({ cert: readFileSync(pem), key: readFileSync(`${pem}.key`) },
            async (request, response) => {
                received.push(String(await buffer(request)));
                response.end();
                server.emit("taken");
            });
        await once(server.listen(0, "127.0.0.1"), "listening");

        await press("Add a report");
        await type("Name", "bill");
        await choose("Format", "CSV");
        await choose("Sent by", "HTTPS");
        await type("Server", `127.0.0.1:${server.address().port}/in`);
        await press("Save");
        await type("This page's password", PASSWORD);
        await press("Go on");
        await press("Send now bill");
        await sees("The server's certificate is not trusted");
        await press("Edit bill");
        await page.getByText("More options").click();
        await type("The server's certificate, or its authority's", readFileSync(pem));
        await press("Save");
        await type("This page's password", PASSWORD);
        await press("Go on");
        await sees("Saved.");
        await press("Send now bill");
        await sees(/_bill_\d{4}-\d\d\.csv was delivered/);
        await sees("It has no rows");

        await building.stop();
        await page.close();
        await box.stop();
        box.environment = withFakeTime("+40d x600"); // after a start it first listens for an hour
        await box.run("--config", join(box.folder, "bridge.toml"));
        while (received.length < 2)
            await once(server, "taken", { signal: AbortSignal.timeout(30_000) });
        assert.match(received[1], /"Flat 1, heating",30000001,/);
    });
});
