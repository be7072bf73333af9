import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";
import { findProgram } from "../support/programs-on-path.ts";

const TIMEOUT_MS = 120_000;

export function launchChromium() {
  const executablePath = findProgram(
    "CHROMIUM_BIN",
    "chromium",
    "chromium-browser",
    "google-chrome",
  );
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];
  return chromium.launch({ executablePath, args });
}

/** A page with a profile of its own, until the running test ends. `errors` has its uncaught ones. */
export async function openPage(browser, url, options = {}) {
  const context = await browser.newContext(options);
  onTestFinished(() => context.close());
  context.setDefaultTimeout(TIMEOUT_MS);
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const warnings = [];
  page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
  const requests = [];
  context.on("request", (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, errors, warnings, requests };
}
