import process from "node:process";
import { findProgram, skipWithout, slowTest } from "./services.js";

const executablePath = process.env.CRAX_TEST_CHROMIUM ?? findProgram("chromium");

/** Options for a test that calls `withPage`. */
export const browserTest = {
  ...slowTest,
  ...skipWithout(executablePath, "chromium is not on PATH and CRAX_TEST_CHROMIUM is not set"),
  timeout: 120_000,
};

/** A headless Chromium, for the tests of a file to share and then close. */
export async function launchBrowser() {
  const { chromium } = await import("playwright-core");
  return await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Runs `use` with a Playwright page in a fresh headless Chromium. */
export async function withPage(use) {
  const browser = await launchBrowser();
  try {
    return await use(await (await browser.newContext()).newPage());
  } finally {
    await browser.close();
  }
}
