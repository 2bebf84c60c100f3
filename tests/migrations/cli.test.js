import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { field, model } from "@crax/db";
import { databaseCommands } from "@crax/db/migrations";
import { scriptCommand } from "../support/runtime.js";
import { findProgram, skipWithout } from "../support/services.js";
import { test } from "../support/slow.js";
import { cli, onSqlite, Project, start } from "./project.js";

function writeProject(project, column) {
  project.write("package.json", '{ "type": "module" }');
  project.write(
    "crax.config.ts",
    `const name: string = "app.sqlite";
    export default { apps: ["blog"], databases: { default: { driver: "sqlite", name } }, debug: true };`,
  );
  project.write(
    "blog/models.ts",
    `import { field, model } from "${import.meta.resolve("@crax/db")}";
    export const Post = model("Post", { ${column}: field.text() });`,
  );
}

// Outside the checkout, Deno needs to be told where the package's dependencies are.
function command(...args) {
  const [program, words] = scriptCommand(cli, ...args);
  if (globalThis.Deno) words.splice(1, 0, "--config", join(cli, "../../deno.json"));
  return [program, words];
}

onSqlite("the command line works from the project's folder or with --config", async (project) => {
  writeProject(project, "title");
  const made = await start(...command("makemigrations"), { cwd: project.root }).done;
  assert.deepEqual(made, {
    code: 0,
    output: "Wrote blog/migrations/default/0001_initial.ts\n  create table post\n",
  });
  assert.ok(!existsSync(join(project.root, "app.sqlite")));
  const applied = await start(
    ...command("--config", join(project.root, "crax.config.ts"), "migrate"),
  ).done;
  assert.match(applied.output, /^Applied blog\/0001_initial \(\d+ ms\)\n$/);
  assert.ok(existsSync(join(project.root, "app.sqlite")));
  const piped = await start(...command("db_drop_all"), { cwd: project.root, input: "y\n" }).done;
  assert.match(piped.output, /Give --yes/);
  assert.equal(piped.code, 1);
});

const hasScript = process.platform === "linux" && findProgram("script");
test(
  "questions are asked at a real terminal",
  { ...skipWithout(hasScript, "needs the script program of util-linux"), timeout: 120_000 },
  () =>
    Project.use("sqlite", async (project) => {
      writeProject(project, "title");
      await project.ok("makemigrations", { config: undefined });
      writeProject(project, "views");
      const line = command("makemigrations").flat().map((word) => `'${word}'`).join(" ");
      const input = "n\ny\nblank\n";
      const { code, output } = await start("script", ["-qec", line, "/dev/null"], {
        cwd: project.root,
        input,
      }).done;
      assert.equal(code, 0, output);
      assert.match(output, /renamed to views\? \[y\/N\][^]*drop column post.title/);
      assert.match(project.read(`blog/migrations/default/${project.files()[1]}`), /value: "blank"/);
    }),
);

onSqlite("every command has help, and a wrong line gives exit code 2", async (project) => {
  const overview = await project.ok("--help", { program: "crax" });
  for (const name of Object.keys(databaseCommands)) {
    assert.ok(overview.includes(name));
    assert.match(await project.ok(`${name} -h`, { config: undefined }), /^Usage: [^]*--database/);
  }
  const mistakes = {
    nope: /Unknown command "nope"/,
    "migrate --nope": /Unknown option --nope/,
    "migrate -r": /-r needs a value/,
    "migrate -a --down": /-a needs a value/,
    "migrate --down=no": /takes no value/,
    "migrate blog": /Unexpected argument "blog"/,
    "migrate -a shop": /Cannot find app "shop": the config has blog/,
    "migrate -d users": /Cannot find database "users"/,
    "migrate --sql --fake": /cannot be combined/,
    "history -s two": /needs a whole number/,
  };
  for (const [line, pattern] of Object.entries(mistakes)) {
    await project.fails(line, pattern, { code: 2 });
  }
});

onSqlite("a faulty config is explained", async (project) => {
  const { databases } = project.config;
  await project.fails("migrate", /there is no .*crax.config.ts/, { config: undefined });
  await project.fails("migrate", /no "databases"/, { config: {} });
  await project.fails("makemigrations", /lists no "apps"/, { config: { databases } });
  await project.fails("migrate", /is not a folder/, { config: { databases, apps: ["blgo"] } });
  await project.fails("migrate", /two apps/, { config: { databases, apps: ["blog", "./blog"] } });
  project.models(model("Post", {}, { database: "users" }));
  await project.fails("makemigrations", /no database "users"/);
});

test(
  "written files pass deno fmt and deno lint",
  { timeout: 120_000, ...skipWithout(findProgram("deno"), "deno is not on PATH") },
  () =>
    Project.use("sqlite", async (project) => {
      const members = Array.from({ length: 30 }, (_, at) => `member ${at}`);
      const Post = model("Post", {
        "a name that is long enough to push its constraints past it": field.enum(members).unique(),
        quotes: field.text().default(`"a" "b" 'c' \u2028 \u00a0 日本語 ${"x".repeat(40)}`),
        parent_id: field.foreignKey(() => Post).nullable(),
        tiny: field.float().default(1e21),
      }, { checks: { sane: `"tiny" > 0 ${"and 1 = 1 ".repeat(12)}` } });
      project.models(Post);
      await project.ok(["makemigrations", "-m", "two\nlines */"]);
      await project.ok("makemigrations --empty");
      assert.equal(await project.ok("makemigrations"), "No changes detected");
      const cwd = join(project.root, "blog/migrations");
      for (const args of [["fmt", "--check"], ["fmt", "--check", "--line-width=120"], ["lint"]]) {
        const { code, output } = await start("deno", args, { cwd }).done;
        assert.equal(code, 0, output);
      }
    }),
);
