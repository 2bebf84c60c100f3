// Publishes every package to JSR: `deno task release v1.2.3 [options of deno publish]`.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { packages, root } from "./workspace.js";

function fail(message) {
  console.error(message);
  process.exit(1);
}

function publishAll(options) {
  for (const { name, folder } of packages) {
    const { status } = spawnSync("deno", ["publish", ...options], {
      cwd: join(root, folder),
      stdio: "inherit",
    });
    if (status !== 0) fail(`Cannot publish ${name}: deno publish failed`);
  }
}

const [tag, ...options] = process.argv.slice(2);
if (!tag?.startsWith("v")) fail("Cannot release: name the tag first, such as v1.2.3");

const mismatches = packages.flatMap(({ folder, deno, npm }) =>
  [["deno.json", deno], ["package.json", npm]]
    .filter(([, { version }]) => `v${version}` !== tag)
    .map(([file, { version }]) => `${join(folder, file)} says ${version}`)
);
if (mismatches.length > 0) fail(`Cannot release ${tag}: ${mismatches.join(", ")}`);

if (options.includes("--dry-run")) {
  publishAll(options);
} else {
  // A version cannot be withdrawn, so none goes out until all have passed their checks.
  publishAll(["--dry-run", "--quiet", ...options]);
  publishAll(["--no-check", ...options]);
}
