import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/workspace.js";
import { filesIn, newFolder } from "./support/folders.js";
import { run } from "./support/programs.js";

const command = ["deno", "run", "-A", join(root, "scripts/check-docs.js"), "page.md"];
const block = (info, code) => `~~~${info}\n${code}\n~~~\n`;

test("a sound page passes, and its examples leave no files", async () => {
  const page = [
    "# The `serve()` call\n\n[Here](#the-serve-call) and [there](other.md#twice-1).\n",
    block("ts", 'Deno.writeTextFileSync("left.txt", "[not a link](nowhere.md)");'),
    block("ts no_run", 'throw new Error("Never run");'),
    block("ts ignore", "not TypeScript"),
    block("ts", "// notes/count.ts\nexport const count = 1;"),
    block("ts", 'import { count } from "./notes/count.ts";\nif (count !== 1) Deno.exit(1);'),
    block("ts", "// notes/count.ts\nexport const count = 2;"),
  ].join("");
  const cwd = newFolder({ "page.md": page, "other.md": "# Twice\n# Twice\n" });
  assert.match(await run(command, { cwd }), /type-checked: 5, run: 4, faults: 0/);
  assert.deepEqual(filesIn(cwd).sort(), ["other.md", "page.md"]);
});

test("each kind of fault is reported with its line", async () => {
  const page = [
    block("ts no_run", "export const count: number = 'one';"),
    block("ts", 'throw new Error("Out of date");'),
    "[File](missing.md)\n\n| [Heading](other.md#missing) |\n| - |\n",
  ].join("");
  const cwd = newFolder({ "page.md": page, "other.md": "# Present\n" });
  const output = await run(command, { cwd, status: 1 });
  assert.match(output, /TS2322[^]*page\.md:2:/);
  assert.match(output, /page\.md:4: Cannot run the example: .*Out of date/);
  assert.match(output, /page\.md:7: Cannot follow "missing\.md": there is no such file/);
  assert.match(output, /page\.md:9: Cannot follow "other\.md#missing": there is no such heading/);
});
