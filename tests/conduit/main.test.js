import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { engines, throwawayDatabase } from "../support/databases.js";
import { scriptCommand } from "../support/runtime.js";
import { test } from "../support/slow.js";
import { inRepository, withProcess } from "./process.js";
import { bodyOf, PASSWORD, titlesIn } from "./site.js";

for (const { engine, options } of engines) {
  const name = `${engine}: main.ts migrates and serves from DATABASE_URL${
    engine === "sqlite" ? ", and logins survive a restart" : ""
  }`;
  test(name, { ...options, timeout: 120_000 }, async () => {
    const database = await throwawayDatabase(engine);
    const user = { username: "reader", email: "reader@example.com", password: PASSWORD };
    const headers = { "content-type": "application/json" };
    const post = (url, json) => fetch(url, { method: "POST", headers, body: JSON.stringify(json) });
    let cookie;
    try {
      const first = await withProcess(database.url, async (url) => {
        assert.match(url, /^http:\/\/127\.0\.0\.1:\d+$/);
        assert.equal(titlesIn(await bodyOf(fetch(url))).length, 6);
        assert.match(await bodyOf(fetch(`${url}/static/site.css`)), /--accent/);

        const { token } = (await bodyOf(post(`${url}/api/users`, { user }), 201)).user;
        headers.authorization = `Token ${token}`;
        const article = { title: "Mine", description: "d", body: "b", tagList: ["web"] };
        await bodyOf(post(`${url}/api/articles`, { article }), 201);
        const list = await bodyOf(fetch(`${url}/api/articles?author=reader&tag=web`));
        assert.deepEqual(list.articles.map(({ title }) => title), ["Mine"]);

        const body = new URLSearchParams(user);
        const login = await fetch(`${url}/login`, { method: "POST", body, redirect: "manual" });
        await bodyOf(login, 303);
        [cookie] = login.headers.get("set-cookie").split(";");
      });
      assert.match(first, /Applied articles\/0001_initial/);
      if (engine !== "sqlite") return;

      const second = await withProcess(database.url, async (url) => {
        const page = await bodyOf(fetch(url, { headers: { cookie } }));
        assert.match(page, /aria-label="Your profile"/);
        assert.deepEqual([titlesIn(page).length, titlesIn(page)[0]], [7, "Mine"]);
        assert.equal((await bodyOf(fetch(`${url}/api/user`, { headers }))).user.username, "reader");
      });
      assert.doesNotMatch(second, /Applied/);
    } finally {
      await database.drop();
    }
  });
}

function crax(...args) {
  const config = inRepository("examples/conduit/crax.config.ts");
  const { status, stdout, stderr } = spawnSync(
    ...scriptCommand(inRepository("app/cli.ts"), "--config", config, ...args),
    { encoding: "utf8", env: { ...process.env, DATABASE_URL: "sqlite::memory:" } },
  );
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

test("the migrations match the models", () => {
  assert.match(crax("makemigrations", "--check"), /No changes/i);
});

test("`crax routes` lists the application without serving it", () => {
  assert.match(crax("routes"), /\/api\/articles\/feed/);
});

test("Conduit imports only Crax, Zod and node: modules", () => {
  const folder = inRepository("examples/conduit");
  const imported = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => [...readFileSync(`${folder}/${name}`, "utf8").matchAll(/ from "(.+)";/g)])
    .map(([, specifier]) => specifier)
    .filter((specifier) => !/^(\.|node:)/.test(specifier));
  assert.deepEqual([...new Set(imported)].sort(), ["@crax/crax", "zod"]);
});
