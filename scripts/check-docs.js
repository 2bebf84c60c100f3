// Checks the links and examples of the manual, or of the given pages: `deno task check:docs [page]`.
// A ts block is type-checked and run; `ts no_run` is only type-checked; `ts ignore` is left alone.
import { existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { runFailures, typeErrors, writeExamples, writeProject } from "./docs/examples.js";
import { brokenLinks } from "./docs/links.js";
import { readPage } from "./docs/page.js";
import { packages, root } from "./workspace.js";

function wholeManual() {
  const inside = (folder) => readdirSync(join(root, folder)).map((name) => join(folder, name));
  const folders = [...packages.map(({ folder }) => folder), "bench", ...inside("examples")];
  const pages = readdirSync(join(root, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md")).sort();
  return [
    ...folders.map((folder) => join(root, folder, "README.md")).filter((path) => existsSync(path)),
    ...pages.map((name) => join(root, "docs", name)),
  ];
}

const named = process.argv.slice(2).map((path) => resolve(path));
const pages = (named.length > 0 ? named : wholeManual()).map(readPage);
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "crax-docs-")));
try {
  writeProject(scratch);
  const examples = pages.flatMap((page, index) => writeExamples(page, join(scratch, `${index}`)));
  const runnable = examples.filter(({ flags }) => !flags.includes("no_run"));
  const faults = [
    ...pages.flatMap(brokenLinks),
    ...await typeErrors(examples, scratch),
    ...await runFailures(runnable),
  ];
  for (const fault of faults) console.error(fault);
  console.log(
    `Pages: ${pages.length}, examples type-checked: ${examples.length}, run: ${runnable.length}, ` +
      `faults: ${faults.length}`,
  );
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
