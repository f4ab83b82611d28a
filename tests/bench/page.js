// The meter table of 10,000 meters over a link of 1 Mbit/s: node tests/bench/page.js
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { Appliance, launchBrowser, logIn, openPage } from "../browser/rig.js";

const ids = Array.from({ length: 10_000 }, (_, index) => String((index + 1) * 48271 % 99_999_989).padStart(8, "0"));
const littleEndian = (digits) => digits.match(/../g).reverse().join("");
const box = new Appliance();
writeFileSync(join(box.folder, "air"), ids.map((id) => `14447452${littleEndian(id)}05077A010000000413${littleEndian(id)}\n`).join(""));
writeFileSync(join(box.folder, "list.csv"), ["meter id;name", ...ids.map((id, index) => `${id};House ${index % 97}, flat ${index}`)].join("\n"));
box.command("meters", "import", join(box.folder, "list.csv"));
await box.start("--radio", `hex:${join(box.folder, "air")}`);
box.command("web", "password");

let bytes = 0;
const counter = createServer((browserSide) => {
    const unitSide = connect(new URL(box.url).port, "127.0.0.1");
    for (const [from, to] of [[browserSide, unitSide], [unitSide, browserSide]])
        from.on("data", (data) => bytes += data.length).on("error", () => to.destroy()).pipe(to);
}).listen(0, "127.0.0.1");
await once(counter, "listening");
const url = `http://127.0.0.1:${counter.address().port}`;

const browser = await launchBrowser();
const page = await openPage(browser, { url });
await logIn(page);
await page.goto("about:blank");
const link = await page.context().newCDPSession(page);
await link.send("Network.enable");
await link.send("Network.emulateNetworkConditions", { offline: false, latency: 60, downloadThroughput: 125_000, uploadThroughput: 125_000 });
const start = performance.now();
await page.goto(`${url}/#/meters`);
await page.locator("td", { hasText: "m³" }).first().waitFor();
console.log(`First rows of 10,000 at 1 Mbit/s, with the page itself: ${((performance.now() - start) / 1000).toFixed(1)} s`);
for (const [view, minutes] of [["meters", 2], ["", 1]]) {
    await page.goto(`${url}/#/${view}`);
    bytes = 0;
    await page.waitForTimeout(minutes * 62_000);
    console.log(`  then, with ${view || "the overview"} open: ${Math.round(bytes / 1000 / (minutes * 62 / 60))} KB a minute, both ways`);
}
await browser.close();
counter.close();
await box.discard();
