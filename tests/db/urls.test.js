import assert from "node:assert/strict";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import { connect, DatabaseConfigError, model } from "@crax/db";
import { parseDatabase } from "../../db/connections/settings.ts";
import { isServerSetting } from "../../db/connections/urls/postgres-settings.ts";
import { throwawayDatabase } from "../support/databases.js";
import { service } from "../support/services.js";
import { using } from "./each-engine.js";

const Page = model("Page", {});
const postgres = service("postgres");

function assertReads(url, expected) {
  const settings = parseDatabase("default", url);
  const found = Object.fromEntries(Object.keys(expected).map((key) => [key, settings[key]]));
  assert.deepEqual(found, expected, inspect(url));
}

test("PostgreSQL URLs are read as libpq reads them", () => {
  const socket = "/cloudsql/shop:europe-west1:main";
  const cases = {
    [`postgres://u:p@/app?host=${socket}`]: { host: socket, user: "u", password: "p" },
    [`postgres://u@localhost:5433/app?host=${socket}`]: { host: socket, port: 5433 },
    "postgresql://%2Frun%2Fpostgresql/app": { host: "/run/postgresql", name: "app" },
    "postgres://[::1]:5433/my%20app": { host: "::1", port: 5433, name: "my app" },
    "postgres://a.test:1,b.test/app": { port: 1, fallbacks: [{ host: "b.test", port: undefined }] },
    "postgres:///app?host=a.test,b.test&port=7": { fallbacks: [{ host: "b.test", port: 7 }] },
    "postgres://a.test/app?hostaddr=127.0.0.1": { host: "127.0.0.1" },
    "postgres://a.test?dbname=app&user=me@corp&password=a+b": {
      host: "a.test",
      user: "me@corp",
      password: "a+b",
    },
    "postgres://u:a@b#c:d@a.test/app": { user: "u", password: "a@b#c:d", host: "a.test" },
    "postgres://u:a?b@a.test/app": { password: "a?b", host: "a.test" },
    "postgres://shop@a.test": { name: "shop" },
  };
  for (const [url, expected] of Object.entries(cases)) assertReads(url, expected);
});

test("the parameters of Prisma and of hosted databases become settings", () => {
  const base = "postgresql://postgres.ref:pw@pooler.test:6543/postgres";
  const cases = {
    "pgbouncer=true&connection_limit=1&pool_timeout=20&schema=public": {
      prepare: false,
      maxSize: 1,
      timeout: 20_000,
      driverParameters: {},
    },
    "sslmode=require&supa=base-pooler.x": { driverParameters: { sslmode: "require" } },
    "sslmode=no-verify&pool_timeout=0": {
      driverParameters: { sslmode: "require" },
      timeout: 10_000,
    },
    "channel_binding=require&options=endpoint%3Dep-1": {
      driverParameters: { channel_binding: "require", options: "endpoint=ep-1" },
    },
    "schema=My%22Shop": { driverParameters: { search_path: '"My""Shop"' } },
  };
  for (const [query, expected] of Object.entries(cases)) assertReads(`${base}?${query}`, expected);
  assertReads({ url: `${base}?connection_limit=1`, options: { maxSize: 3 } }, { maxSize: 3 });
  assertReads("mysql://u:p@localhost/app?socket=(/cloudsql/a:b:c)&connection_limit=2", {
    host: "/cloudsql/a:b:c",
    maxSize: 2,
  });
  assertReads("mysql://u:p@/app?unix_socket=/run/db.sock&charset=utf8mb4", {
    host: "/run/db.sock",
  });
});

test("a password of any characters survives percent-encoding", () => {
  const characters = [..."a1:/?#[]@!$&'()*+,;=% \\é"];
  let seed = 7;
  const pick = () => characters[(seed = seed * 48271 % 2147483647) % characters.length];
  for (let round = 0; round < 300; round++) {
    const password = Array.from({ length: 8 }, pick).join("");
    const encoded = encodeURIComponent(password);
    assertReads(`mysql://u:${encoded}@a.test/app`, { password, host: "a.test", name: "app" });
    assertReads(`postgres://a.test/app?password=${encoded}`, { password, host: "a.test" });
  }
});

test("SQLite URLs take Windows paths and Prisma's form", async () => {
  const cases = {
    "sqlite:///C:/data/app.sqlite": "C:/data/app.sqlite",
    "sqlite:///c:\\data\\app.sqlite": "c:\\data\\app.sqlite",
    "sqlite://C:/data/app.sqlite": "C:/data/app.sqlite",
    "sqlite:C:\\100% data\\app.sqlite": "C:\\100% data\\app.sqlite",
    "sqlite:\\\\?\\C:\\app.sqlite": "\\\\?\\C:\\app.sqlite",
    "sqlite:\\\\server\\share\\app.sqlite": "\\\\server\\share\\app.sqlite",
    "sqlite:///srv/app.sqlite?mode=rwc": "/srv/app.sqlite",
    "file:///C:/My%20Data/app.sqlite": "C:/My Data/app.sqlite",
    "file:./dev.db?connection_limit=1": "./dev.db",
  };
  for (const [url, name] of Object.entries(cases)) assertReads(url, { engine: "sqlite", name });

  const folder = await mkdtemp(join(tmpdir(), "crax-url-"));
  const name = join(folder, "app.sqlite?mode=rwc");
  await writeFile(name, "");
  assertReads(`sqlite:${name}`, { name });
  await rm(folder, { recursive: true });
});

test("connect names a parameter that it cannot follow, and shows no password", async () => {
  const [pg, mysql] = ["postgres", "mysql"].map((scheme) => `${scheme}://u:hunter2@127.0.0.1/app`);
  const cases = [
    ...["service=x", "gssencmode=require", "sslmode=on", "ssl_mode=require", "sslpassword=hunter2"]
      .concat("no_such=1", "connection_limit=many", "client_encoding=LATIN1", "port=1,2")
      .map((query) => [pg, query]),
    ...["ssl-mode=on", "ssl-ca=/no/such.pem", "charset=latin1", "multipleStatements=true"]
      .map((query) => [mysql, query]),
    ["sqlite:app.sqlite", "mode=ro"],
  ].map(([base, query]) => [`${base}?${query}`, `"${query.split("=")[0]}" in "url"`]);
  cases.push(["postgres://u:1?hunter2=x@127.0.0.1/app", "malformed"]);
  for (const [url, text] of cases) {
    await assert.rejects(connect({ default: url }), (error) => {
      assert.ok(error.message.includes(text), error.message);
      return error instanceof DatabaseConfigError && !inspect(error).includes("hunter2");
    });
  }
});

test("a PostgreSQL URL's parameters reach the session", postgres.options, async () => {
  const { url, drop } = await throwawayDatabase("postgres");
  const show = (query, name) =>
    using(
      `${url}?${query}`,
      async () => Object.values(await Page.query.fetchOne(`show ${name}`))[0],
    );
  try {
    const quiet = "keepalives=1&keepalives_idle=30&gssencmode=disable&target_session_attrs=any";
    assert.equal(await show(`${quiet}&application_name=web@1`, "application_name"), "web@1");
    assert.equal(await show("options=-c+lock_timeout%3D5s", "lock_timeout"), "5s");
    assert.equal(await show("timezone=Etc/GMT+5", "timezone"), "Etc/GMT+5");
    await using(`${url}?schema=Shop`, async () => {
      await Page.query.execute('create schema "Shop" create table page (id integer)');
      assert.equal(await Page.query.count(), 0);
      const known = await Page.query.fetchAll(
        "select name from pg_settings where context in ('user', 'superuser', 'backend')",
      );
      assert.deepEqual(known.filter(({ name }) => !isServerSetting(name)), []);
    });
  } finally {
    await drop();
  }
});
