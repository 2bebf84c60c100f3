import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import process from "node:process";
import { findProgram } from "../../../tests/support/services.js";
import { run } from "../processes.js";
import { listing } from "./manual.js";

/** Has systemd read the page's units. They are not started. */
export async function validUnits({ folder }) {
  if (!findProgram("systemd-analyze") || !findProgram("curl")) {
    console.error("  skipped: checking the units needs systemd-analyze and curl");
    return;
  }
  for (const name of ["shop@.service", "shop-migrate.service"]) {
    await writeFile(join(folder, name), listing(name, { "/usr/bin/node": process.execPath }));
  }
  const units = ["shop@8001.service", "shop-migrate.service"].map((name) => join(folder, name));
  // A misspelt key is only a warning.
  assert.doesNotMatch(await run(["systemd-analyze", "verify", ...units]), /shop/);
  return "systemd-analyze accepts the units";
}
