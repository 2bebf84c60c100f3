import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/workspace.js";
import { newFolder } from "./support/folders.js";
import { run } from "./support/programs.js";
import { followTutorial } from "./support/tutorial.js";

test("the tutorial ends in a project that is typed, migrated and passes both tests", async () => {
  const place = { cwd: newFolder() };
  await run(["deno", "run", "-A", join(root, "app/cli.ts"), "init"], place);
  await followTutorial(place, "deno task");
  await run(["deno", "task", "crax", "makemigrations", "--check"], place);
  await run(["deno", "task", "crax", "check"], place);
  assert.match(await run(["deno", "task", "test"], place), /\b2 passed/);
});
