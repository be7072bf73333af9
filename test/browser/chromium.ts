import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const TIMEOUT_MS = 120_000;

export function launchChromium() {
  const folders = process.env.PATH.split(delimiter);
  const executablePath =
    process.env.CHROMIUM_BIN ??
    NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set CHROMIUM_BIN to its path.");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  return chromium.launch({ executablePath, args });
}

/** A page with a profile of its own, until the running test ends. `errors` has its uncaught ones. */
export async function openPage(browser, url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(TIMEOUT_MS);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, requests };
}
