// Takes the README's picture: node tests/browser/screenshot.js docs/page.png
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Appliance, demoList, launchBrowser, logIn, openPage } from "./rig.js";

const box = await new Appliance().start("--radio", "demo", "--install");
const browser = await launchBrowser();
writeFileSync(join(box.folder, "list.csv"), demoList());
box.command("meters", "import", join(box.folder, "list.csv"));
box.command("web", "password");

const page = await openPage(browser, box, { viewport: { width: 1100, height: 780 } });
await logIn(page);
await page.goto(`${box.url}/#/meters/30000002`);
await page.locator("svg .trace").waitFor();
await page.screenshot({ path: process.argv[2] });
await browser.close();
await box.discard();
