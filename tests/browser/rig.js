// The built program, and Debian's Chromium on its page.
import axe from "axe-core";
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const PROGRAM = process.env.WMBUS_BRIDGE ?? fileURLToPath(new URL("../../build/bin/wmbus-bridge", import.meta.url));

export const PASSWORD = "cellar door 7";
export const LAUNDRY_KEY = "00000000C0FFEE42";
export const DESKTOP = { width: 1280, height: 860 };
export const PHONE = { width: 360, height: 740 };

export class Appliance {
    folder = mkdtempSync(join(tmpdir(), "wmbus-bridge-page-"));
    state = ["--state", join(this.folder, "state")];

    async start(...options) {
        this.process = spawn(PROGRAM, ["run", ...this.state, "--serial-number", "00012345", "--slave", "tcp:127.0.0.1:0",
            "--web", `tcp:127.0.0.1:${this.url?.split(":")[2] ?? 0}`, ...options], { stdio: ["ignore", "pipe", "ignore"] });
        [this.url] = String(await once(this.process.stdout, "data")).match(/http:[^\s,]+/);
        return this;
    }

    command(...words) {
        return execFileSync(PROGRAM, [...words, ...this.state], { input: PASSWORD, encoding: "utf8", maxBuffer: 1 << 28 });
    }

    async stop() {
        if (this.process.kill())
            await once(this.process, "exit");
    }

    async discard() {
        await this.stop();
        rmSync(this.folder, { recursive: true });
    }
}

export function launchBrowser() {
    return chromium.launch({ executablePath: "/usr/bin/chromium" });
}

/** `page.complaints` gathers script errors, breaches of the content policy, and requests to any other host. */
export async function openPage(browser, appliance, options = {}) {
    const page = await browser.newPage({ viewport: DESKTOP, locale: "en-GB", ...options });
    page.complaints = [];
    page.on("pageerror", (error) => page.complaints.push(error.stack));
    page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && page.complaints.push(line.text()));
    page.on("request", (request) => request.url().includes(appliance.url) || page.complaints.push(request.url()));
    await page.goto(appliance.url);
    return page;
}

export async function logIn(page) {
    await page.locator("input[type=password]").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await page.locator("nav a").first().waitFor();
}

export async function assertAccessible(page, what) {
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() => window.axe.run());
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`), [], what);
}

/** Names the demo's meters as an installer would. */
export function demoList() {
    const rooms = { 1: "cold water", 2: "warm water", 3: "heating", 4: "living room" };
    const rows = Object.entries(rooms).flatMap(([digit, room]) =>
        [1, 2, 3, 4, 5, 6, 7, 8].map((flat) => `${digit}000000${flat};Flat ${flat}, ${room};`));
    return ["Radio no.;Location;AES key", ...rows, "50000001;Stairwell and lift;", "50000002;Heat pump;",
        `60000001;Laundry;${LAUNDRY_KEY}`].join("\r\n");
}
