import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readPage } from "../../../scripts/docs/page.js";
import { root } from "../../../scripts/workspace.js";
import { writeFiles } from "./folders.js";
import { run } from "./programs.js";

const FILE_NAME = /^(?:\/\/|\{\{#) ([\w/.-]+\.(?:ts|vto))\b/;

function applyDiff(cwd, diff) {
  const [header, ...lines] = diff.trimEnd().split("\n");
  const name = header.slice("--- ".length);
  const without = (sign) =>
    lines.filter((line) => !line.startsWith(sign)).map((line) => line.slice(1)).join("\n");
  const parts = readFileSync(join(cwd, name), "utf8").split(without("+"));
  assert.equal(parts.length, 2, `${name} must have these lines once:\n${without("+")}`);
  writeFiles(cwd, { [name]: parts.join(without("-")) });
}

/** Does to a new project what the tutorial says: its files, its edits and its `crax` commands. */
export async function followTutorial(place, runner) {
  for (const { language, code } of readPage(join(root, "docs/tutorial.md")).blocks) {
    if (language === "diff") applyDiff(place.cwd, code);
    else if (language !== "sh") writeFiles(place.cwd, { [FILE_NAME.exec(code)[1]]: code });
    else {
      for (const line of code.match(/^crax .*/gm) ?? []) {
        await run(["sh", "-c", `${runner} ${line}`], place);
      }
    }
  }
}
