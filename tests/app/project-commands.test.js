import assert from "node:assert/strict";
import { test } from "node:test";
import { Evaluator, isIncomplete } from "../../app/commands/evaluator.ts";
import { slowTest } from "../support/services.js";
import { CRAX, crax, withFolder } from "./support.js";

const slow = { ...slowTest, timeout: 240_000 };
const files = {
  "crax.config.mjs": `import process from "node:process";
    export default { apps: ["blog"], databases: { default: process.env.SITE ?? "sqlite:site.sqlite" },
      migrations: false, auth: { cost: { N: 1024, r: 8, p: 1 } },
      onShutdown: () => console.error("shut down") };`,
  "blog/models.mjs": `import { field, model } from "${CRAX}";
    export const Note = model("Note", { text: field.text() });`,
  "blog/commands/add.mjs": `import { defineCommand } from "${CRAX}";
    import { Note } from "../models.mjs";
    export default defineCommand({
      summary: "Add notes", args: "<text...>",
      flags: { times: { type: "number", default: 1 }, fail: {} },
      async run({ args, flags }) {
        await Note.query.insert({ text: args.join(" ").repeat(flags.times) });
        if (flags.fail) return 3;
      },
    });`,
  "blog/commands/_shared.mjs": "",
  "commands/broken.mjs": "throw new Error('Out of kettles')",
};

async function expect(result, code, pattern) {
  const { code: actual, output, errors } = await result;
  assert.equal(actual, code, errors);
  assert.match(output + errors, pattern);
  return output;
}

test("a project's commands, its shell and its data", slow, () =>
  withFolder(files, async (cwd) => {
    const run = (line, options) => crax(line.split(" "), { cwd, ...options });
    const other = { env: { SITE: "sqlite:other.sqlite" } };
    const [help] = await Promise.all([
      expect(run("--help"), 0, /broken +\(cannot be loaded.*add +Add notes/s),
      expect(run("ad"), 2, /Did you mean "add"/),
      expect(run("add a --times x"), 2, /--times needs a number/),
      expect(run("broken"), 1, /Out of kettles/),
      expect(run("db_create_all"), 0, /note/),
      expect(run("db_create_all", other), 0, /note/),
    ]);
    assert.doesNotMatch(help, /_shared/);
    await expect(run("add a b --times 2 --fail"), 3, /shut down/);
    const input =
      `const user = await createUser(User, { username: "editor", password: "long enough" },
        { cost: { N: 1024, r: 8, p: 1 } });
      await Session.query.insert({ id: "s", record: "{}", expires: new Date() });
      Note.query
        .all()
      user.missing.name
      console.log("not reached")`;
    const output = await expect(run("shell", { input }), 1, /text: ['"]a ba b['"].*TypeError/s);
    assert.doesNotMatch(output, /not reached/);

    const dump = await expect(run("dumpdata"), 0, /"editor","\$scrypt.*crax_session: 1 row/s);
    await expect(run("loaddata -", { ...other, input: dump }), 0, /Loaded 3 rows/);
    await expect(run("shell --eval User.query.count()", other), 0, /^1\n/);
  }));

test("the shell keeps what was declared, also after await and after an error", async () => {
  const shell = new Evaluator(new Map([["one", Promise.resolve(1)]]));
  await shell.evaluate("const { length } = [await one]; let total = 0");
  await shell.evaluate("function add(n) { return total += n }");
  await assert.rejects(shell.evaluate("const length = missing"), ReferenceError);
  await assert.rejects(shell.evaluate("1 +* 2"), SyntaxError);
  assert.deepEqual(await shell.evaluate("{ sum: add(length + await one) };"), { sum: 2 });
  await shell.evaluate("const length = 'again'");
  assert.deepEqual(await shell.evaluate("[length, total]"), ["again", 2]);
});

test("the shell waits for the rest of an open statement, and of no other", () => {
  for (
    const code of ["f({", "f(1", "f(1,", "`a", "/* a", "if (a) {", "await f(() => {\n g()", "a +"]
  ) {
    assert.ok(isIncomplete(code + "\n"), code);
  }
  for (const code of ["f()", "", "1 +* 2", "}", "f())", "'a", "{ a: 1, b: 2 }"]) {
    assert.ok(!isIncomplete(code + "\n"), code);
  }
});
