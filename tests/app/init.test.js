import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { PACKAGES } from "../../app/packages.ts";
import { planManifest } from "../../app/scaffold/manifest.ts";
import { members } from "../../scripts/workspace.js";
import { browserTest, withPage } from "../support/browser.js";
import { until } from "../support/loopback.js";
import { runtime, scriptCommand } from "../support/runtime.js";
import { checkout, crax, run, start, withFolder } from "./support.js";

const read = (...path) => readFileSync(join(...path), "utf8");

/** Stands in for an install, which the installation checks make for real. */
function linkPackages(site) {
  if (runtime === "deno") return;
  mkdirSync(join(site, "node_modules/@crax"), { recursive: true });
  symlinkSync(checkout, join(site, "node_modules/@crax/crax"));
  symlinkSync(join(checkout, "node_modules/zod"), join(site, "node_modules/zod"));
}

async function succeed(command, options) {
  const { code, output, errors } = await run(command, options);
  assert.equal(code, 0, output + errors);
  return output;
}

async function writeNote(page, url) {
  const problems = [];
  page.on(
    "console",
    (message) => /Security|404/.test(message.text()) && problems.push(message.text()),
  );
  await page.goto(url);
  await page.click("text=Log in >> nth=0");
  await page.fill("[name=login]", "editor");
  await page.fill("[name=password]", "a long password");
  await page.click("main button");
  await page.fill("[name=text]", " ");
  await page.click("text=Add");
  assert.equal(await page.textContent(".errors"), "This field is required");
  await page.fill("[name=text]", "Fish & <chips>");
  await page.click("text=Add");
  assert.equal(await page.textContent("article"), "Fish & <chips> by editor");
  await page.click("nav >> text=Admin");
  await page.goto(new URL("note/", page.url()).href);
  assert.match(await page.textContent("main"), /Fish & <chips>/);
  await page.goto(url);
  await page.click("text=Log out editor");
  await page.waitForSelector("a:text('Log in')");
  assert.deepEqual(problems, []);
}

test(
  "a new project passes its test, takes a new app and works in a browser",
  browserTest,
  () =>
    withFolder({}, async (folder) => {
      assert.equal((await crax(["init", "my site"], { cwd: folder })).code, 0);
      const cwd = join(folder, "my site");
      assert.match(read(cwd, ".env"), /^SECRET_KEY=[\w-]{43}\n$/);
      assert.equal(statSync(join(cwd, ".env")).mode & 0o777, 0o600);
      linkPackages(cwd);
      const inProject = (...args) =>
        succeed(scriptCommand(join(checkout, "app/cli.ts"), ...args), {
          cwd,
          input: "a long password",
        });
      const testArgs =
        { deno: ["test", "-A"], bun: ["test", "--timeout=60000"], node: ["--test"] }[runtime];
      await Promise.all([
        succeed([process.execPath, testArgs], { cwd }),
        inProject("makemigrations", "--check"),
        inProject("startapp", "order_lines"),
      ]);

      const edit = (name, from, to) =>
        writeFileSync(join(cwd, name), read(cwd, name).replace(from, to));
      edit("crax.config.ts", '["notes"]', '["notes", "order_lines"]');
      edit(
        "app.ts",
        /$/,
        'import lines from "./order_lines/routes.ts"; app.mount("/lines", lines);',
      );
      assert.match(await inProject("makemigrations"), /create table order_lines_item/);
      await inProject("migrate");
      await inProject("createsuperuser", "--username", "editor", "--password-stdin");

      const server = start(scriptCommand("main.ts"), { cwd, env: { PORT: "0" } });
      try {
        const [url] = await until(() => /http:\S+/.exec(server.output), 60_000);
        await withPage((page) => writeNote(page, url));
        assert.match(await (await fetch(url + "/lines")).text(), /<h1>order_lines/);
        assert.deepEqual(await (await fetch(url + "/api/notes")).json(), [
          { id: 1, text: "Fish & <chips>", author: { username: "editor" } },
        ]);
        assert.equal((await fetch(url + "/docs/openapi.json")).status, 404);
        // On Deno only the project's own task runs with the project's imports.
        const document = runtime === "deno"
          ? await succeed([process.execPath, ["task", "--quiet", "crax", "openapi"]], { cwd })
          : await inProject("openapi");
        assert.deepEqual(Object.keys(JSON.parse(document).paths), ["/api/notes"]);
      } finally {
        server.child.kill();
        await server.ended;
      }
    }),
);

test("init overwrites nothing, and adds only what .env and .gitignore lack", async () => {
  await withFolder({ "main.ts": "mine" }, async (cwd) => {
    const { code, errors } = await crax(["init"], { cwd });
    assert.deepEqual([code, readdirSync(cwd), read(cwd, "main.ts")], [1, ["main.ts"], "mine"]);
    assert.match(errors, /it has main.ts. Nothing was changed/);
  });
  await withFolder({ ".env": "SECRET_KEY=mine", ".gitignore": "dist\r\n.env" }, async (cwd) => {
    assert.equal((await crax(["init"], { cwd })).code, 0);
    assert.equal(read(cwd, ".env"), "SECRET_KEY=mine");
    assert.equal(read(cwd, ".gitignore"), "dist\r\n.env\n*.sqlite*\nnode_modules/\n");
  });
});

test("init writes nothing if it cannot add to .env", () =>
  withFolder({ ".env": Buffer.from("\uFEFFPORT=1", "utf16le") }, async (cwd) => {
    const { code, errors } = await crax(["init"], { cwd });
    assert.deepEqual([code, readdirSync(cwd)], [1, [".env"]]);
    assert.match(errors, /UTF-8/);
  }));

test("a Deno project opts in to request signals that fire only when the client leaves", async () => {
  const unstable = (files) =>
    withFolder(files, (folder) => JSON.parse(planManifest(folder, "deno").text).unstable);
  assert.deepEqual(await unstable({}), ["no-legacy-abort"]);
  const own = ["no-legacy-abort", "kv"];
  assert.deepEqual(await unstable({ "deno.json": JSON.stringify({ unstable: own }) }), own);
});

test("an existing manifest keeps what it has", async () => {
  const plan = (files, forRuntime) =>
    withFolder(files, (folder) => JSON.parse(planManifest(folder, forRuntime).text));
  const fromNpm = JSON.stringify({
    name: "mine",
    type: "commonjs",
    scripts: { start: "mine", test: 'echo "Error: no test specified" && exit 1' },
    dependencies: { "@crax/crax": "file:crax.tgz" },
  });
  const { name, type, scripts, dependencies } = await plan(
    { "package.json": "\uFEFF" + fromNpm },
    "node",
  );
  assert.deepEqual(
    [name, type, scripts.start, scripts.test, dependencies["@crax/crax"]],
    ["mine", "module", "mine", "node --test", "file:crax.tgz"],
  );
  await assert.rejects(
    plan({ "package.json": fromNpm, "index.js": "" }, "node"),
    /"type": "module"/,
  );
  await assert.rejects(plan({ "deno.jsonc": "{ // mine\n}" }, "deno"), /comments would be lost/);
  assert.deepEqual((await plan({}, "deno")).links, [checkout]);
  const linked = JSON.stringify({ links: [checkout + "/"] });
  assert.deepEqual((await plan({ "deno.json": linked }, "deno")).links, [checkout + "/"]);
});

test("a new project is told of every package and entry point", () => {
  const entryPoints = members.map(({ folder, npm }) => [
    folder,
    Object.keys(npm.exports).filter((path) => path !== ".").map((path) => path.slice(2)),
  ]);
  assert.deepEqual(PACKAGES, Object.fromEntries(entryPoints));
});

test("a package that a project installs itself gets no alias", async () => {
  const files = { "package.json": JSON.stringify({ dependencies: { "@crax/db": "mine" } }) };
  const { text, aliases } = await withFolder(files, (folder) => planManifest(folder, "node"));
  const { "@crax/db": db, "@crax/views": views } = JSON.parse(text).dependencies;
  assert.deepEqual([db, views, aliases.includes("db")], ["mine", "file:.crax/views", false]);
});
