// The built program, and Debian's Chromium on its page.
import axe from "axe-core";
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const PROGRAM = process.env.WMBUS_BRIDGE ?? fileURLToPath(new URL("../../build/bin/wmbus-bridge", import.meta.url));

export const PASSWORD = "cellar door 7";
export const LAUNDRY_KEY = "00000000C0FFEE42";
export const DEMO_KEY = Buffer.from("demo building 01").toString("hex");
export const DESKTOP = { width: 1280, height: 860 };
export const PHONE = { width: 360, height: 740 };

export class Appliance {
    folder = mkdtempSync(join(tmpdir(), "wmbus-bridge-page-"));
    state = ["--state", join(this.folder, "state")];

    start(...options) {
        return this.run("--serial-number", "00012345", "--slave", "tcp:127.0.0.1:0", "--web", `tcp:127.0.0.1:${this.url?.split(":")[2] ?? 0}`, ...options);
    }

    async run(...options) {
        this.process = spawn(PROGRAM, ["run", ...this.state, ...options], { stdio: ["ignore", "pipe", "ignore"], env: { ...process.env, ...this.environment } });
        [this.url] = String(await once(this.process.stdout, "data")).match(/https?:[^\s,]+/) ?? [];
        return this;
    }

    command(...words) {
        return execFileSync(PROGRAM, [...words, ...words[0] === "read" ? [] : this.state], { input: PASSWORD, stdio: "pipe", encoding: "utf8", maxBuffer: 1 << 28 });
    }

    async stop() {
        if (this.process.exitCode === null && this.process.kill())
            await once(this.process, "exit");
    }

    async discard() {
        await this.stop();
        rmSync(this.folder, { recursive: true });
    }
}

/** An environment in which the clocks follow a rule of libfaketime. */
export function withFakeTime(rule) {
    const library = readdirSync("/usr/lib").map((folder) => `/usr/lib/${folder}/faketime/libfaketimeMT.so.1`).find(existsSync);
    return { LD_PRELOAD: library, FAKETIME: rule };
}

export async function freePort() {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    const { port } = probe.address();
    await once(probe.close(), "close");
    return port;
}

/** What a user does on the page that `current` gives. */
export function stepsOn(current) {
    return {
        sees: (text) => current().getByText(text).locator("visible=true").first().waitFor(),
        press: (name, within = current()) => within.getByRole("button", { name, exact: true }).click(),
        follow: (name) => current().getByRole("link", { name }).first().click(),
        type: (label, text) => current().getByLabel(label, { exact: true }).locator("visible=true").last().fill(String(text)),
        async downloaded(action) {
            const [download] = await Promise.all([current().waitForEvent("download"), action()]);
            return readFileSync(await download.path());
        },
    };
}

export function launchBrowser() {
    return chromium.launch({ executablePath: "/usr/bin/chromium" });
}

/** `page.complaints` gathers script errors, breaches of the content policy, and requests to any other host. */
export async function openPage(browser, appliance, options = {}) {
    const page = await browser.newPage({ viewport: DESKTOP, locale: "en-GB", ...options });
    page.setDefaultTimeout(Number(process.env.PAGE_PATIENCE_MS ?? 30_000));
    page.complaints = [];
    page.on("pageerror", (error) => page.complaints.push(error.stack));
    page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && page.complaints.push(line.text()));
    page.on("request", (request) => request.url().includes(appliance.url) || page.complaints.push(request.url()));
    await page.goto(appliance.url);
    return page;
}

export async function logIn(page, password = PASSWORD) {
    await page.locator("input[type=password]").last().fill(password);
    await page.keyboard.press("Enter");
    await page.locator("nav a").first().waitFor();
}

export async function assertAccessible(page, what) {
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate(() => window.axe.run());
    assert.deepEqual(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`), [], what);
}

/** Names the demo's meters as an installer would. */
export function demoList(key = "") {
    const rooms = { 1: "cold water", 2: "warm water", 3: "heating", 4: "living room" };
    const rows = Object.entries(rooms).flatMap(([digit, room]) =>
        [1, 2, 3, 4, 5, 6, 7, 8].map((flat) => `${digit}000000${flat};Flat ${flat}, ${room};${key}`));
    return ["Radio no.;Location;AES key", ...rows, `50000001;Stairwell and lift;${key}`, `50000002;Heat pump;${key}`,
        `60000001;Laundry;${LAUNDRY_KEY}`].join("\r\n");
}
