// Running the command, and opening what it writes in Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

// The Node packages are installed beside the pages' scripts.
const require = createRequire(new URL("../../../report/web/", import.meta.url));
const { chromium } = require("playwright-core");

const folder = mkdtempSync(join(tmpdir(), "wayrank-pages-"));
let browser;
let count = 0;

function findChromium() {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((place) =>
      ["chromium", "chromium-browser", "google-chrome"].map((name) => join(place, name)),
    )
    .find(existsSync);

  return process.env.CHROMIUM ?? found ?? assert.fail("no Chromium on PATH; set CHROMIUM");
}

export async function startBrowser() {
  browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
    ],
  });
}

export async function stopBrowser() {
  await browser?.close();
  rmSync(folder, { recursive: true });
}

export function scratchFile(name, contents) {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

/** Runs `visit` on the file that the command writes, and then checks that nothing went wrong. */
export async function withPage(words, visit, { width = 1200, extension = "html" } = {}) {
  const path = join(folder, `${count++}.${extension}`);
  const url = pathToFileURL(path).href;
  const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
  const troubles = [];

  execFileSync(process.env.WAYRANK ?? "build/wayrank", [...words, "--output", path], {
    stdio: "pipe",
  });
  page.setDefaultTimeout(20000);
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.stack));
  page.on("dialog", (dialog) => troubles.push("a dialog") && dialog.dismiss());
  page.on("request", (request) => {
    if (request.url() !== url && !request.url().startsWith("data:")) {
      troubles.push(`a request for ${request.url()}`);
    }
  });

  try {
    await page.goto(url);
    await visit(page);
  } finally {
    await page.close();
    assert.deepEqual(troubles, []);
  }
}
